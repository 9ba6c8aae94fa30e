/* glPushAttrib and glPopAttrib. Values come back as they were stored, so lights and planes are not
 * transformed a second time. */
#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/names.h"
#include "proto/state/textures.h"

struct saved_attributes {
    GLbitfield groups;
    struct gl_state state;
    /* The buffers of the framebuffer objects that were bound, if the state says that any were. */
    GLenum draw_buffers[MAX_DRAW_BUFFERS];
    GLenum read_buffer;
    unsigned unit_count; /* The last of these has the default textures, as all after it have. */
    struct saved_texture {
        GLuint name;
        struct sampler sampler;
    } textures[IMAGE_UNITS][TARGET_COUNT];
};

static const struct member {
    GLbitfield group;
    enum state_part part;
    struct state_span span;
} members[] = {
    {GL_ACCUM_BUFFER_BIT, PART_ACCUM_CLEAR, STATE_SPAN(accum_clear)},
    {GL_COLOR_BUFFER_BIT, PART_COLOR, STATE_SPAN(color)},
    {GL_COLOR_BUFFER_BIT, PART_FRAMEBUFFERS, STATE_SPAN(framebuffers.draw_buffers)},
    {GL_CURRENT_BIT, PART_RASTER, STATE_SPAN(raster)},
    {GL_CURRENT_BIT, PART_CURRENT, STATE_SPAN(current)},
    {GL_DEPTH_BUFFER_BIT, PART_DEPTH, STATE_SPAN(depth)},
    {GL_EVAL_BIT, PART_GRID, STATE_SPAN(grid)},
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

static void save_objects(const struct machine *machine, struct saved_attributes *saved)
{
    if (machine->draw_framebuffer)
        memcpy(saved->draw_buffers, machine->draw_framebuffer->draw_buffers,
               sizeof saved->draw_buffers);
    if (machine->read_framebuffer)
        saved->read_buffer = machine->read_framebuffer->read_buffer;
    saved->unit_count =
        saved->groups & GL_TEXTURE_BIT ? MIN(machine->units_used + 1, IMAGE_UNITS) : 0;
    for (unsigned unit = 0; unit < saved->unit_count; unit++) {
        for (enum texture_target target = 0; target < TARGET_COUNT; target++) {
            const struct texture *texture = machine->bound[unit][target];
            saved->textures[unit][target].name = texture->name;
            memcpy(&saved->textures[unit][target].sampler, &texture->sampler,
                   sizeof texture->sampler);
        }
    }
}

static GLenum push(struct machine *machine, GLbitfield groups)
{
    if (machine->attribute_depth == ATTRIBUTE_STACK_DEPTH)
        return GL_STACK_OVERFLOW;
    struct saved_attributes **saved = &machine->attributes[machine->attribute_depth];
    if (!*saved)
        *saved = malloc(sizeof **saved);
    if (!*saved)
        return machine_ran_out(machine);
    (*saved)->groups = groups;
    (*saved)->state = machine->state;
    save_objects(machine, *saved);
    machine->attribute_depth++;
    return GL_NO_ERROR;
}

/* Returns whether the field has changed. */
static bool restore(struct machine *machine, enum state_part part, void *field, const void *saved,
                    size_t size)
{
    if (memcmp(field, saved, size) == 0)
        return false;
    memcpy(field, saved, size);
    machine->changed |= part;
    return true;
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

/* They go to the framebuffer objects that are bound now. */
static void restore_buffers(struct machine *machine, const struct saved_attributes *saved)
{
    const struct framebuffers *then = &saved->state.framebuffers;
    if ((saved->groups & GL_COLOR_BUFFER_BIT) && then->draw && machine->draw_framebuffer)
        restore(machine, PART_FRAMEBUFFERS, machine->draw_framebuffer->draw_buffers,
                saved->draw_buffers, sizeof saved->draw_buffers);
    if ((saved->groups & GL_PIXEL_MODE_BIT) && then->read && machine->read_framebuffer)
        restore(machine, PART_FRAMEBUFFERS, &machine->read_framebuffer->read_buffer,
                &saved->read_buffer, sizeof saved->read_buffer);
}

/* A texture that was deleted meanwhile comes back as a new one, as it would from glBindTexture. */
static void restore_texture(struct machine *machine, unsigned unit, enum texture_target target,
                            const struct saved_texture *saved)
{
    if (machine->bound[unit][target]->name != saved->name &&
        outcome_is_error(bind_texture(machine, unit, target, saved->name))) {
        bind_texture(machine, unit, target, 0);
        return;
    }
    struct texture *texture = machine->bound[unit][target];
    texture->revision +=
        restore(machine, PART_UNIT, &texture->sampler, &saved->sampler, sizeof saved->sampler);
}

static void restore_textures(struct machine *machine, const struct saved_attributes *saved)
{
    for (unsigned i = 0; i < TEXTURE_UNITS; i++)
        restore(machine, PART_UNIT, &machine->state.unit[i], &saved->state.unit[i],
                offsetof(struct texture_unit, matrix));
    for (unsigned unit = 0; unit < MAX(saved->unit_count, machine->units_used); unit++)
        for (enum texture_target target = 0; target < TARGET_COUNT; target++)
            restore_texture(machine, unit, target,
                            &saved->textures[MIN(unit, saved->unit_count - 1)][target]);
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
    restore_buffers(machine, saved);
    for (unsigned i = 0; (saved->groups & GL_POINT_BIT) && i < TEXTURE_UNITS; i++)
        restore(machine, PART_UNIT, &machine->state.unit[i].coord_replace,
                &saved->state.unit[i].coord_replace, sizeof(bool));
    if (saved->groups & GL_TEXTURE_BIT)
        restore_textures(machine, saved);
    track_color(machine);
    return GL_NO_ERROR;
}

GLenum apply_attribute_stack(struct machine *machine, const struct call *call)
{
    if (call->opcode == OP_PushAttrib)
        return push(machine, call->args[0].u);
    return call->opcode == OP_PopAttrib ? pop(machine) : OUTCOME_FOREIGN;
}
