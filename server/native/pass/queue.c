#include "server/native/pass/queue.h"

#include "server/native/setup/gradients.h"

/* The parts that no render state depends on. */
#define PARTS_IGNORED                                                                              \
    (PART_FRAMEBUFFERS | PART_SELECTORS | PART_HINT | PART_PIXEL_TRANSFER | PART_ACCUM_CLEAR)

void queue_forget_operations(struct queue *queue)
{
    for (const struct operation *operation = queue->first; operation; operation = operation->next)
        mesh_release(operation->mesh);
    queue->first = NULL;
    queue->primitive_count = 0;
}

void queue_release(struct queue *queue)
{
    queue_forget_operations(queue);
    scratch_release(&queue->scratch);
    queue->render = NULL;
}

static const struct render_state *find_render_state(struct queue *queue,
                                                    const struct native_setup *setup)
{
    if (queue->render && !(setup->changed & ~(PARTS_OF_A_DRAW | PARTS_IGNORED)) &&
        render_state_has_textures(queue->render, setup))
        return queue->render;
    struct render_state *render = scratch_take(&queue->scratch, sizeof *render);
    if (render)
        render_state_init(render, setup, queue->format);
    queue->render = render;
    return render;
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
    operation->order = order;
    operation->first_rank = (uint32_t)queue->primitive_count;
    operation->sequence = queue->first ? queue->last->sequence + (order != queue->last->order) : 0;
    *(queue->first ? &queue->last->next : &queue->first) = operation;
    queue->last = operation;
    queue->primitive_count += primitives;
    return operation;
}

bool queue_draw(struct queue *queue, const struct native_setup *setup, const struct draw *draw)
{
    const struct render_state *render = find_render_state(queue, setup);
    if (!render)
        return false;
    uint64_t primitives = 0;
    for (uint32_t i = 0; i < draw->run_count; i++)
        primitives += run_primitives(&draw->runs[i]);
    if (!primitives || !render->in_view)
        return true;

    enum order order = primitives < QUEUE_PRIMITIVES ? render->order : IN_ORDER;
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
    memcpy(operation->modelview, setup->state->modelview, sizeof operation->modelview);
    memcpy(operation->current, setup->state->current, sizeof operation->current);
    memcpy(operation->material, setup->state->material, sizeof operation->material);
    return true;
}

/* Queues a box whose varyings are all zero. */
static struct primitive *add_primitive(struct queue *queue, enum primitive_kind kind,
                                       struct box box)
{
    size_t size = sizeof(struct primitive) + queue->render->varying_count * sizeof(float4[3]);
    struct primitive *primitive = scratch_take(&queue->scratch, size);
    struct operation *operation = primitive ? add_operation(queue, 1, 0, IN_ORDER) : NULL;
    if (!operation)
        return NULL;
    memset(primitive, 0, size);
    primitive->render = queue->render;
    primitive->box = box;
    primitive->kind = kind;
    operation->primitive = primitive;
    return primitive;
}

bool queue_bitmap(struct queue *queue, const struct native_setup *setup,
                  const struct bitmap *bitmap)
{
    const struct render_state *render = find_render_state(queue, setup);
    if (!render)
        return false;
    struct box box =
        box_within(render->bounds, bitmap->x, bitmap->y, bitmap->width, bitmap->height);
    if (box_is_empty(box))
        return true;
    struct bitmap *copy = scratch_take(&queue->scratch, sizeof *copy);
    struct primitive *primitive = copy ? add_primitive(queue, PRIMITIVE_BITMAP, box) : NULL;
    if (!primitive)
        return false;
    *copy = *bitmap;
    primitive->bitmap = copy;
    primitive->gradients = (struct gradients){.first_depth = bitmap->depth, .first_inverse_w = 1};
    primitive->varyings[VARYING_COLOR][0] = load_four(bitmap->color);
    return true;
}

struct clearing clearing_of(const struct canvas_fill *fill, const struct canvas_format *format)
{
    uint32_t depth = (uint32_t)lrint(fmin(fmax(fill->depth, 0), 1) * MAX_DEPTH);
    return (struct clearing){
        .color = pixel_of(fill->color) | (format->opaque ? ALPHA_BITS : 0),
        .color_mask = UINT32_MAX,
        .depth = depth << STENCIL_BITS | fill->stencil,
        .depth_mask = UINT32_MAX,
    };
}

bool queue_clear(struct queue *queue, const struct native_setup *setup, GLbitfield buffers)
{
    const struct gl_state *state = setup->state;
    const struct render_state *render = find_render_state(queue, setup);
    if (!render)
        return false;
    if (box_is_empty(render->bounds))
        return true;
    struct primitive *primitive = add_primitive(queue, PRIMITIVE_CLEAR, render->bounds);
    if (!primitive)
        return false;

    struct canvas_fill fill = {.depth = state->depth.clear,
                               .stencil = (uint8_t)state->stencil.clear};
    memcpy(fill.color, state->color.clear, sizeof fill.color);
    struct clearing *clearing = &primitive->clearing;
    *clearing = clearing_of(&fill, queue->format);
    clearing->color_mask = buffers & GL_COLOR_BUFFER_BIT ? render->color_mask : 0;
    clearing->depth_mask = 0;
    if (buffers & GL_DEPTH_BUFFER_BIT && state->depth.mask && queue->format->depth)
        clearing->depth_mask |= ~(uint32_t)STENCIL_MASK;
    if (buffers & GL_STENCIL_BUFFER_BIT && queue->format->stencil)
        clearing->depth_mask |= state->stencil.side[FRONT].write_mask & STENCIL_MASK;
    return true;
}
