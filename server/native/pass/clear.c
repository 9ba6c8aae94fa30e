/* glClear, which also ends the passes whose every result it overwrites. */
#include "server/native/pass/pass.h"
#include "server/native/simd/color.h"

static struct image *attachment(const struct render_target *target, enum buffer buffer)
{
    return buffer == BUFFER_COLOR ? target->color : target->depth_stencil;
}

static unsigned layer_of(const struct render_target *target, enum buffer buffer)
{
    return buffer == BUFFER_COLOR ? target->color_layer : 0;
}

/* A mask that takes in all of a buffer's bits has all bits of the word. */
static struct clearing clearing_of(const struct native_setup *setup, GLbitfield buffers)
{
    const struct gl_state *state = setup->state;
    const struct render_target *target = &setup->target;
    struct clearing clearing = {0};
    if (target->color && buffers & GL_COLOR_BUFFER_BIT) {
        clearing.value[BUFFER_COLOR] =
            pixel_of(state->color.clear) | absent_alpha(&target->color->info);
        clearing.mask[BUFFER_COLOR] = writable_color(setup);
    }
    if (!target->depth_stencil)
        return clearing;
    if (target->depth && buffers & GL_DEPTH_BUFFER_BIT && state->depth.mask) {
        double depth = fmin(fmax(state->depth.clear, 0), 1);
        clearing.value[BUFFER_DEPTH] = target->depth_stencil->info.format == IMAGE_DEPTH32F_STENCIL8
                                           ? (uint32_t)depth_word(splat((float)depth), true)[0]
                                           : (uint32_t)lrint(depth * MAX_DEPTH);
        clearing.mask[BUFFER_DEPTH] = UINT32_MAX;
    }
    if (target->stencil && buffers & GL_STENCIL_BUFFER_BIT) {
        uint32_t mask = state->stencil.side[FRONT].write_mask & STENCIL_MASK;
        clearing.value[BUFFER_STENCIL] = (uint32_t)state->stencil.clear & STENCIL_MASK;
        clearing.mask[BUFFER_STENCIL] = mask == STENCIL_MASK ? UINT32_MAX : mask;
    }
    return clearing;
}

static void clear_now(const struct render_target *target, enum buffer buffer, struct box box,
                      uint32_t value, uint32_t mask)
{
    struct image *image = attachment(target, buffer);
    if (mask && !box_is_empty(box))
        native_afford(image->native,
                      storage_clear(image, layer_of(target, buffer), buffer, box, value, mask));
}

static bool overwrites(const struct pass *pass, enum buffer buffer,
                       const struct render_target *target, struct box box,
                       const struct clearing *clearing)
{
    return clearing->mask[buffer] == UINT32_MAX &&
           attachment(&pass->target, buffer) == attachment(target, buffer) &&
           layer_of(&pass->target, buffer) == layer_of(target, buffer) &&
           box_holds(box, box_join(pass->written[buffer], pass->overwrite[buffer].box));
}

/* If this clear and earlier ones leave nothing of a pass's drawing, only those are carried out. */
static void drop_if_overwritten(struct pass *pass, const struct render_target *target,
                                struct box box, const struct clearing *clearing)
{
    if (!pass || pass->counts_samples)
        return;
    for (enum buffer i = 0; i < BUFFER_COUNT; i++)
        if (!box_is_empty(pass->written[i]) && !overwrites(pass, i, target, box, clearing))
            return;
    for (enum buffer i = 0; i < BUFFER_COUNT; i++)
        if (!overwrites(pass, i, target, box, clearing))
            clear_now(&pass->target, i, pass->overwrite[i].box, pass->overwrite[i].value,
                      UINT32_MAX);
    pass_drop(pass);
}

static void record(struct pass *pass, struct box box, const struct clearing *clearing)
{
    native_afford(pass->native, queue_clear(&pass->queue, box, clearing));
    for (enum buffer i = 0; i < BUFFER_COUNT; i++) {
        if (overwrites(pass, i, &pass->target, box, clearing)) {
            pass->overwrite[i] = (struct overwrite){box, clearing->value[i]};
            pass->written[i] = (struct box){0};
        } else if (clearing->mask[i]) {
            pass->written[i] = box_join(pass->written[i], box);
        }
    }
}

void native_clear(struct native *native, const struct native_setup *setup, GLbitfield buffers)
{
    const struct render_target *target = &setup->target;
    struct box box = scissored_bounds(setup);
    struct clearing clearing = clearing_of(setup, buffers);
    native->current = NULL;
    if (target_is_void(target) || box_is_empty(box))
        return;
    for (enum buffer i = 0; i < BUFFER_STENCIL; i++)
        if (clearing.mask[i])
            history_forget(&native->history, attachment(target, i));
    target_release_readers(target);
    if (target->color)
        drop_if_overwritten(target->color->writer, target, box, &clearing);
    if (target->depth_stencil)
        drop_if_overwritten(target->depth_stencil->writer, target, box, &clearing);

    struct pass *pass = target_find_pass(target);
    if (pass)
        record(pass, box, &clearing);
    for (enum buffer i = 0; !pass && i < BUFFER_COUNT; i++)
        clear_now(target, i, box, clearing.value[i], clearing.mask[i]);
}
