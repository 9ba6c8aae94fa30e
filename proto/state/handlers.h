/* The parts of the state machine. Each handler takes the calls of its subject, as machine_apply
 * does, and gives OUTCOME_FOREIGN for the rest. */
#pragma once

#include <string.h>

#include "proto/state/objects.h"

GLenum apply_vertex(struct machine *machine, const struct call *call);
GLenum apply_transform(struct machine *machine, const struct call *call);
GLenum apply_lighting(struct machine *machine, const struct call *call);
GLenum apply_list(struct machine *machine, const struct call *call);
GLenum apply_capability(struct machine *machine, const struct call *call);
GLenum apply_rasterization(struct machine *machine, const struct call *call);
GLenum apply_fragment(struct machine *machine, const struct call *call);
GLenum apply_texture(struct machine *machine, const struct call *call);
GLenum apply_texture_unit(struct machine *machine, const struct call *call);
GLenum apply_texture_image(struct machine *machine, const struct call *call);
GLenum apply_texture_query(struct machine *machine, const struct call *call);
GLenum apply_framebuffer(struct machine *machine, const struct call *call);
GLenum apply_attachment(struct machine *machine, const struct call *call);
GLenum apply_renderbuffer(struct machine *machine, const struct call *call);
GLenum apply_pixels(struct machine *machine, const struct call *call);
GLenum apply_pixel_transfer(struct machine *machine, const struct call *call);
GLenum apply_raster_position(struct machine *machine, const struct call *call);
GLenum apply_evaluator(struct machine *machine, const struct call *call);
GLenum apply_render_mode(struct machine *machine, const struct call *call);
GLenum apply_attribute_stack(struct machine *machine, const struct call *call);
GLenum apply_query(struct machine *machine, const struct call *call);

/* The switch that glEnable sets for `cap`, and its part of the state. NULL if there is none. */
bool *capability_switch(struct machine *machine, GLenum cap, enum state_part *part);

/* The values of an implementation limit, or NULL. */
const float *limit_named(GLenum pname);

/* Answers glGet for one of the names that begin with GL_CURRENT_RASTER. */
GLenum get_raster_position(const struct machine *machine, const struct call *call, GLenum pname);

/* How many values glGetMap gives, or 0 for a wrong enum. */
unsigned evaluator_answer_size(const struct machine *machine, GLenum target, GLenum query);

/* As internal_format_of, for the formats that this machine offers. */
const struct internal_format *machine_format(const struct machine *machine, GLenum internal);

/* The error that a format and a type of pixels deserve. */
GLenum check_pixel_format(const struct machine *machine, GLenum format, GLenum type);

/* Copies the current colour into the material properties that follow it. */
void track_color(struct machine *machine);

/* Ends a handler that has changed a part of the state. */
static inline GLenum changed(struct machine *machine, enum state_part part)
{
    machine->changed |= part;
    return GL_NO_ERROR;
}

/* Sets an enum of the state if it is `valid`. */
static inline GLenum set_enum(struct machine *machine, enum state_part part, GLenum *field,
                              GLenum value, bool valid)
{
    if (!valid)
        return GL_INVALID_ENUM;
    *field = value;
    return changed(machine, part);
}

/* Sets a number of the state if it is `valid`. */
static inline GLenum set_float(struct machine *machine, enum state_part part, float *field,
                               float value, bool valid)
{
    if (!valid)
        return GL_INVALID_VALUE;
    *field = value;
    return changed(machine, part);
}

/* NaN gives 0. */
static inline double saturate(double value)
{
    return value > 0 ? MIN(value, 1) : 0;
}

static inline bool is_face(GLenum face)
{
    return face == GL_FRONT || face == GL_BACK || face == GL_FRONT_AND_BACK;
}

static inline bool face_has(GLenum face, enum side side)
{
    return face != (side == FRONT ? GL_BACK : GL_FRONT);
}

/* Writes the answer to a query whose last argument is its output. */
static inline GLenum answer(const struct call *call, enum value_type type, const void *values,
                            unsigned count, bool color)
{
    unsigned last = call_info(call)->param_count - 1U;
    for (unsigned i = 0; i < count; i++)
        value_store(call_info(call)->params[last].type, call->args[last].out, i,
                    value_load(type, values, i), color);
    return GL_NO_ERROR;
}

static inline GLenum answer_int(const struct call *call, GLint value)
{
    return answer(call, TYPE_INT, &value, 1, false);
}
