/* glClear. Both engines give the same values, so where Mesa has a use for them, both clear, and no
 * pixel has to cross. */
#include "server/engines/journal.h"
#include "server/engines/mesa_side.h"
#include "server/mesa/functions.h"

/* The buffers that the clear changes, and those of them in which it sets every bit. */
struct clearing {
    struct box box;
    GLbitfield buffers;
    GLbitfield whole;
};

static struct clearing clearing_of(const struct command *command, GLbitfield buffers)
{
    const struct gl_state *state = &command->machine->state;
    const struct target *target = command->target;
    const bool *mask = state->color.mask;
    const GLuint stencil_mask = state->stencil.side[FRONT].write_mask & UINT8_MAX;
    bool has_alpha = false;
    FOR_EACH_COLOR (i, target)
        has_alpha |= target->color[i]->format->base != GL_RGB;

    buffers &= (mask[0] || mask[1] || mask[2] || mask[3] ? GL_COLOR_BUFFER_BIT : 0) |
               (target->depth && state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0) |
               (target->stencil && stencil_mask ? GL_STENCIL_BUFFER_BIT : 0);
    GLbitfield partial =
        (mask[0] && mask[1] && mask[2] && (mask[3] || !has_alpha) ? 0 : GL_COLOR_BUFFER_BIT) |
        (stencil_mask == UINT8_MAX ? 0 : GL_STENCIL_BUFFER_BIT);
    return (struct clearing){scissored(state, target->box), buffers, buffers & ~partial};
}

static bool wants_mesa(struct resource *resource)
{
    if (resource->drawn_by)
        resource->clears_in_mesa = resource->drawn_by & BIT(ENGINE_MESA);
    resource->drawn_by = 0;
    return resource->clears_in_mesa || resource->newer[ENGINE_MESA].buffers;
}

static void note(struct resource *resource, uint32_t layer, const struct clearing *clearing,
                 bool in_mesa)
{
    const GLbitfield own = resource_buffers(resource);
    struct region whole = region_of(clearing->box, layer, clearing->whole & own);
    resource_note(resource, ENGINE_NATIVE,
                  region_of(clearing->box, layer, in_mesa ? 0 : clearing->buffers & own));
    if (in_mesa) {
        resource_note_match(resource, ENGINE_NATIVE, whole);
        resource_note_match(resource, ENGINE_MESA, whole);
    }
    resource_note_fresh(resource, whole);
}

static void clear_in_mesa(struct engines *engines, const struct command *command,
                          GLbitfield buffers)
{
    attach_in_mesa(engines, GL_DRAW_FRAMEBUFFER, command->target);
    mesa_sync(&engines->mesa, &command->machine->state, 0);
    gl.Clear(buffers);
    engines_check_mesa(engines);
}

static void clear_natively(struct engines *engines, const struct command *command,
                           GLbitfield buffers)
{
    const struct target *target = command->target;
    for (unsigned i = 0; i < MAX(target->color_count, 1); i++) {
        struct native_setup setup = {.target = render_target_of(target, i),
                                     .state = &command->machine->state,
                                     .changed = engines->native_parts};
        GLbitfield own = buffers & ((setup.target.color ? GL_COLOR_BUFFER_BIT : 0) |
                                    (i == 0 ? DEPTH_STENCIL_BITS : 0));
        if (own) {
            engines->native_parts = 0;
            native_clear(engines->native, &setup, own);
        }
    }
}

/* For colour buffers that the native pipeline cannot draw on. */
static void clear_in_mesa_alone(struct engines *engines, const struct command *command,
                                const struct clearing *clearing, const char *reason)
{
    const struct effect effect = {clearing->box, clearing->box, 0, GL_COLOR_BUFFER_BIT};
    if (!mesa_may_draw(engines, reason))
        return;
    hand_to_mesa(command->target, &effect, reason);
    clear_in_mesa(engines, command, GL_COLOR_BUFFER_BIT);
}

void engines_clear(struct engines *engines, const struct command *command, GLbitfield buffers)
{
    struct target target = *command->target;
    struct clearing clearing = clearing_of(command, buffers);
    const char *obstacle = target_obstacle(&target);
    if (box_is_empty(clearing.box))
        return;
    if (obstacle && (clearing.buffers & GL_COLOR_BUFFER_BIT))
        clear_in_mesa_alone(engines, command, &clearing, obstacle);
    if (obstacle || !(clearing.buffers & GL_COLOR_BUFFER_BIT)) {
        clearing.buffers &= DEPTH_STENCIL_BITS;
        target.color_count = 0;
    }
    if (!clearing.buffers)
        return;

    struct resource *depth_stencil =
        clearing.buffers & DEPTH_STENCIL_BITS ? target.depth_stencil : NULL;
    bool in_mesa = depth_stencil && wants_mesa(depth_stencil);
    FOR_EACH_COLOR (i, &target)
        in_mesa |= wants_mesa(target.color[i]);
    if (engines->choice == ENGINE_MESA ? (in_mesa = mesa_may_draw(engines, "engine osmesa"))
                                       : in_mesa && engines_use_mesa(engines, "glClear"))
        clear_in_mesa(engines, command, clearing.buffers);
    clear_natively(engines,
                   obstacle ? &(struct command){.machine = command->machine, .target = &target}
                            : command,
                   clearing.buffers);

    FOR_EACH_COLOR (i, &target)
        note(target.color[i], target.layer[i], &clearing, in_mesa);
    if (depth_stencil) {
        note(depth_stencil, 0, &clearing, in_mesa);
        journal_add_clear(command, clearing.box, clearing.buffers & DEPTH_STENCIL_BITS);
    }
}
