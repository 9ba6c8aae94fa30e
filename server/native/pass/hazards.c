/* Keeps the order between passes that draw on an image, those that sample it, and copies. */
#include "server/native/pass/pass.h"

/* A pass is run before it has more operations than this, or keeps more alive. */
#define QUEUE_BYTES (16 * MIB)
#define HELD_BYTES (128 * MIB)

void image_settle(struct image *image)
{
    copy_finish(image);
    pass_finish(image->writer);
}

void image_release_readers(struct image *image, const struct pass *except)
{
    if (image->copied_to)
        copy_finish(image->copied_to);
    for (uint32_t others; (others = image->readers & ~(except ? BIT(except->slot) : 0));)
        pass_finish(image->native->passes[__builtin_ctz(others)]);
}

static bool same_target(const struct render_target *a, const struct render_target *b)
{
    return a->color == b->color && a->depth_stencil == b->depth_stencil &&
           a->color_layer == b->color_layer && a->width == b->width && a->height == b->height &&
           a->depth == b->depth && a->stencil == b->stencil && a->window == b->window;
}

static bool is_full(const struct pass *pass)
{
    size_t disowned = counted_disowned_size();
    return pass->closed || pass->queue.scratch.size >= QUEUE_BYTES ||
           pass->queue.primitive_count >= QUEUE_PRIMITIVES ||
           pass->held_size + disowned - MIN(disowned, pass->disowned_before) >= HELD_BYTES;
}

void target_release_readers(const struct render_target *target)
{
    struct image *const images[] = {target->color, target->depth_stencil};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        if (images[i] && (images[i]->readers || images[i]->copied_to || images[i]->copy.from)) {
            image_release_readers(images[i], NULL);
            copy_finish(images[i]);
        }
    }
}

struct pass *target_find_pass(const struct render_target *target)
{
    struct pass *pass = (target->color ? target->color : target->depth_stencil)->writer;
    if (pass && same_target(&pass->target, target) && !is_full(pass))
        return pass;
    pass_finish(pass);
    if (target->depth_stencil)
        pass_finish(target->depth_stencil->writer);
    return NULL;
}

bool target_is_void(const struct render_target *target)
{
    return (!target->color && !target->depth_stencil) || !target->width || !target->height;
}
