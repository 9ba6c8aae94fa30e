#include "proto/state/machine.h"

#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"
#include "proto/state/lists.h"

bool machine_init(struct machine *machine, const struct machine_owner *owner,
                  const struct machine *share, unsigned max_list_depth)
{
    *machine = (struct machine){
        .changed = PART_ALL,
        .primitive = NO_PRIMITIVE,
        .list.max_depth = max_list_depth,
        .render = {.mode = GL_RENDER, .feedback_type = GL_2D},
        .later_extensions = true,
        .owner = owner,
    };
    state_init(&machine->state);
    return objects_join(machine, share);
}

void machine_destroy(struct machine *machine)
{
    for (unsigned i = 0; i < ATTRIBUTE_STACK_DEPTH; i++)
        free(machine->attributes[i]);
    list_free(machine->list.open);
    for (size_t i = 0; i < COUNT_OF(machine->evaluators); i++)
        free(machine->evaluators[i]);
    free(machine->pixel_maps);
    objects_leave(machine);
}

void machine_set_surface(struct machine *machine, const struct visual *visual, GLint width,
                         GLint height)
{
    struct gl_state *state = &machine->state;
    if (!machine->had_surface) {
        const GLint whole[4] = {0, 0, width, height};
        memcpy(state->viewport.box, whole, sizeof whole);
        memcpy(state->viewport.scissor, whole, sizeof whole);
    }
    if (visual->double_buffered != machine->visual.double_buffered) {
        struct framebuffers *surface = &state->framebuffers;
        memset(surface->draw_buffers, 0, sizeof surface->draw_buffers);
        surface->draw_buffers[0] = surface->read_buffer =
            visual->double_buffered ? GL_BACK : GL_FRONT;
    }
    machine->visual = *visual;
    machine->had_surface = true;
    machine->changed |= PART_VIEWPORT | PART_FRAMEBUFFERS;
}

void machine_set_read_surface(struct machine *machine, const struct visual *visual)
{
    machine->read_visual = *visual;
}

GLenum machine_output_size(const struct machine *machine, const struct call *call, size_t *size)
{
    *size = 0;
    if (call->opcode == OP_GetTexImage || call->opcode == OP_GetCompressedTexImage) {
        struct image_layout layout;
        GLenum error = texture_image_layout(machine, call, &layout);
        *size = error ? 0 : image_size(&layout);
        return error;
    }
    if (call->opcode >= OP_GetMapdv && call->opcode <= OP_GetMapiv) {
        *size = evaluator_answer_size(machine, call->args[0].u, call->args[1].u) *
                value_size(call_info(call)->params[2].type);
        return *size ? GL_NO_ERROR : GL_INVALID_ENUM;
    }
    if (call->opcode < OP_GetPixelMapfv || call->opcode > OP_GetPixelMapusv)
        return OUTCOME_FOREIGN;
    const struct pixel_map *map = machine_pixel_map(machine, call->args[0].u);
    if (!map)
        return GL_INVALID_ENUM;
    *size = map->size * value_size(call_info(call)->params[1].type);
    return GL_NO_ERROR;
}

void machine_submit(struct machine *machine, const struct call *call, const size_t *sizes)
{
    if (machine->list.open && !(call_info(call)->flags & CALL_UNLISTED) &&
        !call_is_for_proxy(call)) {
        list_add_call(machine, call, sizes);
        if (machine->list.mode == GL_COMPILE)
            return;
    }
    machine->owner->run(machine, call);
}

void machine_submit_draw(struct machine *machine, void *geometry)
{
    if (machine->list.open) {
        list_add_draw(machine, geometry);
        if (machine->list.mode == GL_COMPILE)
            return;
    }
    machine->owner->draw(machine, geometry);
}

GLenum machine_apply(struct machine *machine, const struct call *call)
{
    /* The most frequent subjects come first. */
    static GLenum (*const handlers[])(struct machine *, const struct call *) = {
        apply_transform,       apply_vertex,        apply_list,
        apply_lighting,        apply_capability,    apply_texture,
        apply_raster_position, apply_rasterization, apply_fragment,
        apply_texture_unit,    apply_query,         apply_attribute_stack,
        apply_pixels,          apply_texture_image, apply_framebuffer,
        apply_pixel_transfer,  apply_texture_query, apply_attachment,
        apply_renderbuffer,    apply_evaluator,     apply_render_mode,
    };
    GLenum outcome = machine_refusal(machine, call, OUTCOME_FOREIGN);
    for (size_t i = 0; i < COUNT_OF(handlers) && outcome == OUTCOME_FOREIGN; i++)
        outcome = handlers[i](machine, call);
    return outcome;
}
