#include "server/native/pass/queue.h"

#include "server/native/setup/gradients.h"

/* The parts that no style depends on. */
#define PARTS_IGNORED                                                                              \
    (PART_FRAMEBUFFERS | PART_SELECTORS | PART_HINT | PART_PIXEL_TRANSFER | PART_ACCUM_CLEAR)

void queue_forget_commands(struct queue *queue)
{
    for (const struct command *command = queue->first; command; command = command->next)
        mesh_release(command->mesh);
    queue->first = NULL;
    queue->primitive_count = 0;
}

void queue_release(struct queue *queue)
{
    queue_forget_commands(queue);
    arena_release(&queue->arena);
    queue->style = NULL;
}

static const struct style *find_style(struct queue *queue, const struct native_setup *setup)
{
    if (queue->style && !(setup->changed & ~(PARTS_OF_A_DRAW | PARTS_IGNORED)) &&
        style_has_textures(queue->style, setup))
        return queue->style;
    struct style *style = arena_take(&queue->arena, sizeof *style);
    if (style)
        style_init(style, setup, queue->format);
    queue->style = style;
    return style;
}

static struct command *add_command(struct queue *queue, uint64_t primitives, unsigned arrays,
                                   enum order order)
{
    struct command *command =
        arena_take(&queue->arena, sizeof *command + arrays * sizeof command->arrays[0]);
    if (!command)
        return NULL;
    command->next = NULL;
    command->style = queue->style;
    command->primitive_count = primitives;
    command->shape = NULL;
    command->mesh = NULL;
    command->order = order;
    command->first_rank = (uint32_t)queue->primitive_count;
    command->stretch = queue->first ? queue->last->stretch + (order != queue->last->order) : 0;
    *(queue->first ? &queue->last->next : &queue->first) = command;
    queue->last = command;
    queue->primitive_count += primitives;
    return command;
}

bool queue_draw(struct queue *queue, const struct native_setup *setup, const struct draw *draw)
{
    const struct style *style = find_style(queue, setup);
    if (!style)
        return false;
    uint64_t primitives = 0;
    for (uint32_t i = 0; i < draw->run_count; i++)
        primitives += run_primitives(&draw->runs[i]);
    if (!primitives || !style->in_view)
        return true;

    enum order order = primitives < QUEUE_PRIMITIVES ? style->order : IN_ORDER;
    struct command *command = add_command(queue, primitives, draw_array_count(draw), order);
    if (!command)
        return false;
    command->draw = *draw;
    command->draw.arrays =
        memcpy(command->arrays, draw->arrays, draw_array_count(draw) * sizeof command->arrays[0]);
    if (style->filled)
        command->mesh = mesh_cache_find(queue->meshes, draw, primitives, order != IN_ORDER);
    if (command->mesh) {
        command->draw.runs = command->mesh->runs;
        command->draw.run_count = command->mesh->count;
    }
    memcpy(command->modelview, setup->state->modelview, sizeof command->modelview);
    memcpy(command->current, setup->state->current, sizeof command->current);
    memcpy(command->material, setup->state->material, sizeof command->material);
    return true;
}

/* Queues a box whose varyings are all zero. */
static struct shape *add_shape(struct queue *queue, enum shape_kind kind, struct box box)
{
    size_t size = sizeof(struct shape) + queue->style->varying_count * sizeof(float4[3]);
    struct shape *shape = arena_take(&queue->arena, size);
    struct command *command = shape ? add_command(queue, 1, 0, IN_ORDER) : NULL;
    if (!command)
        return NULL;
    memset(shape, 0, size);
    shape->style = queue->style;
    shape->box = box;
    shape->kind = kind;
    command->shape = shape;
    return shape;
}

bool queue_bitmap(struct queue *queue, const struct native_setup *setup,
                  const struct bitmap *bitmap)
{
    const struct style *style = find_style(queue, setup);
    if (!style)
        return false;
    struct box box = box_within(style->bounds, bitmap->x, bitmap->y, bitmap->width, bitmap->height);
    if (box_is_empty(box))
        return true;
    struct bitmap *copy = arena_take(&queue->arena, sizeof *copy);
    struct shape *shape = copy ? add_shape(queue, SHAPE_BITMAP, box) : NULL;
    if (!shape)
        return false;
    *copy = *bitmap;
    shape->bitmap = copy;
    shape->slopes = (struct slopes){.first_depth = bitmap->depth, .first_inverse_w = 1};
    shape->varyings[VARYING_COLOR][0] = load_four(bitmap->color);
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
    const struct style *style = find_style(queue, setup);
    if (!style)
        return false;
    if (box_is_empty(style->bounds))
        return true;
    struct shape *shape = add_shape(queue, SHAPE_CLEAR, style->bounds);
    if (!shape)
        return false;

    struct canvas_fill fill = {.depth = state->depth.clear,
                               .stencil = (uint8_t)state->stencil.clear};
    memcpy(fill.color, state->color.clear, sizeof fill.color);
    struct clearing *clearing = &shape->clearing;
    *clearing = clearing_of(&fill, queue->format);
    clearing->color_mask = buffers & GL_COLOR_BUFFER_BIT ? style->color_mask : 0;
    clearing->depth_mask = 0;
    if (buffers & GL_DEPTH_BUFFER_BIT && state->depth.mask && queue->format->depth)
        clearing->depth_mask |= ~(uint32_t)STENCIL_MASK;
    if (buffers & GL_STENCIL_BUFFER_BIT && queue->format->stencil)
        clearing->depth_mask |= state->stencil.side[FRONT].write_mask & STENCIL_MASK;
    return true;
}
