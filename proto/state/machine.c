#include "proto/state/machine.h"

#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/lists.h"

bool machine_init(struct machine *machine, const struct machine_owner *owner,
                  const struct machine *share, unsigned max_list_depth)
{
    *machine = (struct machine){
        .changed = PART_ALL,
        .primitive = NO_PRIMITIVE,
        .list.max_depth = max_list_depth,
        .objects = share ? share->objects : calloc(1, sizeof(struct objects)),
        .owner = owner,
    };
    if (!machine->objects)
        return false;
    machine->objects->users++;
    state_init(&machine->state);
    return true;
}

void machine_destroy(struct machine *machine)
{
    for (unsigned i = 0; i < ATTRIBUTE_STACK_DEPTH; i++)
        free(machine->attributes[i]);
    list_free(machine->list.open);
    if (--machine->objects->users == 0) {
        map_destroy(&machine->objects->lists, list_free);
        map_destroy(&machine->objects->textures, NULL);
        free(machine->objects);
    }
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
    if (visual->double_buffered != machine->visual.double_buffered)
        state->framebuffers.draw_buffer = state->framebuffers.read_buffer =
            visual->double_buffered ? GL_BACK : GL_FRONT;
    machine->visual = *visual;
    machine->had_surface = true;
    machine->changed |= PART_VIEWPORT | PART_FRAMEBUFFERS;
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
        apply_transform,   apply_vertex,          apply_list,     apply_lighting,
        apply_capability,  apply_raster,          apply_fragment, apply_texture,
        apply_framebuffer, apply_attribute_stack, apply_query,
    };
    GLenum outcome = machine_refusal(machine, call, OUTCOME_FOREIGN);
    for (size_t i = 0; i < COUNT_OF(handlers) && outcome == OUTCOME_FOREIGN; i++)
        outcome = handlers[i](machine, call);
    return outcome;
}
