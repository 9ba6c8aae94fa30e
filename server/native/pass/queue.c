#include "server/native/pass/queue.h"

#include "server/native/setup/gradients.h"
#include "server/native/state/opacity.h"

void queue_release(struct queue *queue)
{
    for (const struct operation *operation = queue->first; operation; operation = operation->next)
        mesh_release(operation->mesh);
    scratch_release(&queue->scratch);
    *queue = (struct queue){.scratch = queue->scratch, .meshes = queue->meshes};
}

static struct operation *add_operation(struct queue *queue, uint64_t primitives, unsigned arrays,
                                       enum order order)
{
    struct operation *operation =
        scratch_take(&queue->scratch, sizeof *operation + arrays * sizeof operation->arrays[0]);
    if (!operation)
        return NULL;
    operation->next = NULL;
    operation->render = queue->render;
    operation->primitive_count = primitives;
    operation->primitive = NULL;
    operation->mesh = NULL;
    operation->repeats = false;
    operation->order = order;
    /* Rank 0 is that of a pixel which no primitive has taken. */
    operation->first_rank = (uint32_t)queue->primitive_count + 1;
    operation->sequence = queue->first ? queue->last->sequence + (order != queue->last->order) : 0;
    *(queue->first ? &queue->last->next : &queue->first) = operation;
    queue->last = operation;
    if (!queue->next.operation)
        queue->next = (struct cursor){.operation = operation};
    queue->primitive_count += primitives;
    return operation;
}

bool queue_draw(struct queue *queue, const struct gl_state *state, const struct draw *draw)
{
    const struct render_state *render = queue->render;
    uint64_t primitives = 0;
    for (uint32_t i = 0; i < draw->run_count; i++)
        primitives += run_primitives(&draw->runs[i]);
    if (!primitives || box_is_empty(render->reach))
        return true;

    enum order order = render->order;
    if (order != render->opaque_order && draw_is_opaque(render, state, draw, primitives))
        order = render->opaque_order;
    if (primitives >= QUEUE_PRIMITIVES)
        order = IN_ORDER;
    struct operation *operation = add_operation(queue, primitives, draw_array_count(draw), order);
    if (!operation)
        return false;
    operation->draw = *draw;
    operation->draw.arrays = memcpy(operation->arrays, draw->arrays,
                                    draw_array_count(draw) * sizeof operation->arrays[0]);
    if (render->filled)
        operation->mesh = mesh_cache_find(queue->meshes, draw, primitives, order != IN_ORDER);
    if (operation->mesh) {
        operation->draw.runs = operation->mesh->runs;
        operation->draw.run_count = operation->mesh->count;
    }
    memcpy(operation->modelview, state->modelview, sizeof operation->modelview);
    memcpy(operation->current, state->current, sizeof operation->current);
    memcpy(operation->material, state->material, sizeof operation->material);
    return true;
}

/* Queues a box whose varyings are all zero. */
static struct primitive *add_primitive(struct queue *queue, enum primitive_kind kind,
                                       struct box box, unsigned varyings)
{
    size_t size = sizeof(struct primitive) + varyings * sizeof(float4[3]);
    struct primitive *primitive = scratch_take(&queue->scratch, size);
    struct operation *operation = primitive ? add_operation(queue, 1, 0, IN_ORDER) : NULL;
    if (!operation)
        return NULL;
    memset(primitive, 0, size);
    primitive->box = box;
    primitive->kind = kind;
    operation->primitive = primitive;
    return primitive;
}

static struct zoomed_pixels zoomed(const struct gl_state *state,
                                   const struct pixel_rectangle *pixels)
{
    if (pixels->kind == PIXELS_BITMAP)
        return (struct zoomed_pixels){pixels, {1, 1}};
    return (struct zoomed_pixels){pixels, {state->pixel_zoom[0], state->pixel_zoom[1]}};
}

/* The first pixel whose centre is not below a place. */
static int32_t pixel_from_place(double place)
{
    return (int32_t)fmin(fmax(ceil(place - 0.5), INT32_MIN), INT32_MAX);
}

struct box pixels_box(struct box bounds, const struct gl_state *state,
                      const struct pixel_rectangle *pixels)
{
    const struct zoomed_pixels view = zoomed(state, pixels);
    const double x = pixels->x + (double)pixels->width * view.zoom[0];
    const double y = pixels->y + (double)pixels->height * view.zoom[1];
    if (!isfinite(x) || !isfinite(y))
        return (struct box){0};
    return box_meet(bounds, (struct box){pixel_from_place(fmin(x, pixels->x)),
                                         pixel_from_place(fmin(y, pixels->y)),
                                         pixel_from_place(fmax(x, pixels->x)),
                                         pixel_from_place(fmax(y, pixels->y))});
}

bool queue_pixels(struct queue *queue, const struct gl_state *state,
                  const struct pixel_rectangle *pixels)
{
    const struct render_state *render = queue->render;
    const struct raster_position *raster = &state->raster;
    struct box box = pixels_box(render->bounds, state, pixels);
    if (box_is_empty(box))
        return true;
    struct primitive *primitive =
        add_primitive(queue, PRIMITIVE_PIXELS, box, render->varying_count);
    if (!primitive)
        return false;
    primitive->render = render;
    primitive->pixels = zoomed(state, pixels);
    primitive->gradients =
        (struct gradients){.first_depth = raster->window[2], .first_inverse_w = 1};
    primitive->varyings[VARYING_COLOR][0] = load_four(raster->color);
    for (unsigned i = 0; i < render->stage_count; i++)
        primitive->varyings[VARYING_STAGE + i][0] =
            load_four(raster->texcoord[render->stage[i].slot - SLOT_TEXCOORD]);
    if (render->extras) {
        primitive->varyings[render->extras][0] = load_four(raster->secondary_color);
        primitive->varyings[render->extras][0][3] = fabsf(raster->distance);
    }
    return true;
}

bool queue_clear(struct queue *queue, struct box box, const struct clearing *clearing)
{
    struct primitive *primitive = add_primitive(queue, PRIMITIVE_CLEAR, box, 0);
    if (primitive)
        primitive->clearing = *clearing;
    return primitive;
}
