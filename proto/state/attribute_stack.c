/* glPushAttrib and glPopAttrib. Values come back as they were stored, so lights and planes are not
 * transformed a second time. */
#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/names.h"

struct saved_attributes {
    GLbitfield groups;
    struct gl_state state;
    GLuint bound[IMAGE_UNITS][TARGET_COUNT];
};

static const struct member {
    GLbitfield group;
    enum state_part part;
    struct state_span span;
} members[] = {
    {GL_ACCUM_BUFFER_BIT, PART_ACCUM_CLEAR, STATE_SPAN(accum_clear)},
    {GL_COLOR_BUFFER_BIT, PART_COLOR, STATE_SPAN(color)},
    {GL_COLOR_BUFFER_BIT, PART_FRAMEBUFFERS, STATE_SPAN(framebuffers.draw_buffer)},
    {GL_COLOR_BUFFER_BIT, PART_FRAMEBUFFERS, STATE_SPAN(framebuffers.draw_buffers)},
    {GL_CURRENT_BIT, PART_RASTER, STATE_SPAN(raster)},
    {GL_CURRENT_BIT, PART_CURRENT, STATE_SPAN(current)},
    {GL_DEPTH_BUFFER_BIT, PART_DEPTH, STATE_SPAN(depth)},
    {GL_FOG_BIT, PART_FOG, STATE_SPAN(fog)},
    {GL_HINT_BIT, PART_HINT, STATE_SPAN(hint)},
    {GL_LIGHTING_BIT, PART_LIGHT, STATE_SPAN(light)},
    {GL_LIGHTING_BIT, PART_LIGHTING, STATE_SPAN(lighting)},
    {GL_LIGHTING_BIT, PART_MATERIAL, STATE_SPAN(material)},
    {GL_LINE_BIT, PART_LINE, STATE_SPAN(line)},
    {GL_LIST_BIT, PART_SELECTORS, STATE_SPAN(selectors.list_base)},
    {GL_MULTISAMPLE_BIT, PART_MULTISAMPLE, STATE_SPAN(multisample)},
    {GL_PIXEL_MODE_BIT, PART_PIXEL_TRANSFER, STATE_SPAN(pixel_zoom)},
    {GL_PIXEL_MODE_BIT, PART_PIXEL_TRANSFER, STATE_SPAN(pixel_transfer)},
    {GL_PIXEL_MODE_BIT, PART_FRAMEBUFFERS, STATE_SPAN(framebuffers.read_buffer)},
    {GL_POINT_BIT, PART_POINT, STATE_SPAN(point)},
    {GL_POLYGON_BIT, PART_POLYGON, STATE_SPAN(polygon)},
    {GL_POLYGON_STIPPLE_BIT, PART_STIPPLE, STATE_SPAN(polygon_stipple)},
    {GL_SCISSOR_BIT, PART_VIEWPORT, STATE_SPAN(viewport.scissor)},
    {GL_STENCIL_BUFFER_BIT, PART_STENCIL, STATE_SPAN(stencil)},
    {GL_TEXTURE_BIT, PART_SELECTORS, STATE_SPAN(selectors.active_texture)},
    {GL_TRANSFORM_BIT, PART_SELECTORS, STATE_SPAN(selectors.matrix_mode)},
    {GL_TRANSFORM_BIT, PART_CLIP_PLANE, STATE_SPAN(clip_plane)},
    {GL_TRANSFORM_BIT, PART_VIEWPORT, STATE_SPAN(viewport.clip_origin)},
    {GL_TRANSFORM_BIT, PART_VIEWPORT, STATE_SPAN(viewport.clip_depth)},
    {GL_VIEWPORT_BIT, PART_VIEWPORT, STATE_SPAN(viewport.box)},
    {GL_VIEWPORT_BIT, PART_VIEWPORT, STATE_SPAN(viewport.depth_range)},
};

static GLenum push(struct machine *machine, GLbitfield groups)
{
    if (machine->attribute_depth == ATTRIBUTE_STACK_DEPTH)
        return GL_STACK_OVERFLOW;
    struct saved_attributes **saved = &machine->attributes[machine->attribute_depth];
    if (!*saved)
        *saved = malloc(sizeof **saved);
    if (!*saved)
        return GL_OUT_OF_MEMORY;
    (*saved)->groups = groups;
    (*saved)->state = machine->state;
    memcpy((*saved)->bound, machine->bound, sizeof machine->bound);
    machine->attribute_depth++;
    return OUTCOME_SHARED;
}

static void restore(struct machine *machine, enum state_part part, void *field, const void *saved,
                    size_t size)
{
    if (memcmp(field, saved, size) != 0) {
        memcpy(field, saved, size);
        machine->changed |= part;
    }
}

static void restore_switches(struct machine *machine, const struct saved_attributes *saved)
{
    struct gl_state *state = &machine->state;
    for (enum capability cap = 0; cap < CAP_COUNT; cap++)
        if (saved->groups & (GL_ENABLE_BIT | capability_name(cap).group))
            restore(machine, PART_ENABLED, &state->enabled[cap], &saved->state.enabled[cap],
                    sizeof(bool));
    for (unsigned i = 0; (saved->groups & GL_ENABLE_BIT) && i < TEXTURE_UNITS; i++) {
        const struct texture_unit *unit = &saved->state.unit[i];
        restore(machine, PART_UNIT, state->unit[i].enabled, unit->enabled, sizeof unit->enabled);
        for (unsigned coord = 0; coord < 4; coord++)
            restore(machine, PART_UNIT, &state->unit[i].gen[coord].enabled,
                    &unit->gen[coord].enabled, sizeof(bool));
    }
}

/* A unit's matrix is no part of the group. A texture that was deleted meanwhile comes back as a new
 * one, as it would from glBindTexture. */
static void restore_textures(struct machine *machine, const struct saved_attributes *saved)
{
    for (unsigned i = 0; i < TEXTURE_UNITS; i++)
        restore(machine, PART_UNIT, &machine->state.unit[i], &saved->state.unit[i],
                offsetof(struct texture_unit, matrix));
    memcpy(machine->bound, saved->bound, sizeof machine->bound);
    struct map *names = &machine->objects->textures;
    for (unsigned unit = 0; unit < IMAGE_UNITS; unit++) {
        for (unsigned target = 0; target < TARGET_COUNT; target++) {
            GLuint name = saved->bound[unit][target];
            if (name && !map_get(names, name) &&
                !map_put(names, name, (void *)&target_names[target]))
                machine->breakdown = "out of memory for texture names";
        }
    }
}

static GLenum pop(struct machine *machine)
{
    if (machine->attribute_depth == 0)
        return GL_STACK_UNDERFLOW;
    const struct saved_attributes *saved = machine->attributes[--machine->attribute_depth];
    for (const struct member *member = members; member < members + COUNT_OF(members); member++)
        if (saved->groups & member->group)
            restore(machine, member->part, (char *)&machine->state + member->span.offset,
                    (const char *)&saved->state + member->span.offset, member->span.size);
    restore_switches(machine, saved);
    if (saved->groups & GL_TEXTURE_BIT)
        restore_textures(machine, saved);
    track_color(machine);
    machine->popped = saved->groups;
    return OUTCOME_SHARED;
}

GLenum apply_attribute_stack(struct machine *machine, const struct call *call)
{
    if (call->opcode == OP_PushAttrib)
        return push(machine, call->args[0].u);
    return call->opcode == OP_PopAttrib ? pop(machine) : OUTCOME_FOREIGN;
}
