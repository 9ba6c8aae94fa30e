/* How points, lines and polygons become fragments, and fog. */
#include <endian.h>

#include "proto/state/handlers.h"
#include "proto/state/names.h"

static GLenum set_fog(struct machine *machine, const struct call *call)
{
    struct fog *fog = &machine->state.fog;
    GLenum name = call_last_enum(call);
    float values[4];
    if (!call_parameter(call, call->args[0].u == GL_FOG_COLOR, values))
        return GL_INVALID_ENUM;
    switch (call->args[0].u) {
    case GL_FOG_MODE:
        return set_enum(machine, PART_FOG, &fog->mode, name,
                        name == GL_LINEAR || name == GL_EXP || name == GL_EXP2);
    case GL_FOG_COORD_SRC:
        return set_enum(machine, PART_FOG, &fog->source, name,
                        name == GL_FOG_COORD || name == GL_FRAGMENT_DEPTH);
    case GL_FOG_DENSITY:
        return set_float(machine, PART_FOG, &fog->density, values[0], values[0] >= 0);
    case GL_FOG_START:
        return set_float(machine, PART_FOG, &fog->start, values[0], true);
    case GL_FOG_END:
        return set_float(machine, PART_FOG, &fog->end, values[0], true);
    case GL_FOG_INDEX:
        return set_float(machine, PART_FOG, &fog->index, values[0], true);
    case GL_FOG_COLOR:
        for (unsigned i = 0; i < 4; i++)
            fog->color[i] = (float)saturate(values[i]);
        return changed(machine, PART_FOG);
    default:
        return GL_INVALID_ENUM;
    }
}

static GLenum set_point_parameter(struct machine *machine, const struct call *call)
{
    struct point *point = &machine->state.point;
    GLenum origin = call_last_enum(call);
    float values[4];
    if (!call_parameter(call, false, values))
        return GL_INVALID_ENUM;
    switch (call->args[0].u) {
    case GL_POINT_SIZE_MIN:
        return set_float(machine, PART_POINT, &point->size_min, values[0], values[0] >= 0);
    case GL_POINT_SIZE_MAX:
        return set_float(machine, PART_POINT, &point->size_max, values[0], values[0] >= 0);
    case GL_POINT_FADE_THRESHOLD_SIZE:
        return set_float(machine, PART_POINT, &point->fade_threshold, values[0], values[0] >= 0);
    case GL_POINT_DISTANCE_ATTENUATION:
        memcpy(point->attenuation, values, sizeof point->attenuation);
        return changed(machine, PART_POINT);
    case GL_POINT_SPRITE_COORD_ORIGIN:
        return set_enum(machine, PART_POINT, &point->sprite_origin, origin,
                        origin == GL_LOWER_LEFT || origin == GL_UPPER_LEFT);
    default:
        return GL_INVALID_ENUM;
    }
}

static GLenum set_polygon_mode(struct machine *machine, GLenum face, GLenum mode)
{
    if (!is_face(face) || mode < GL_POINT || mode > GL_FILL)
        return GL_INVALID_ENUM;
    for (enum side side = FRONT; side <= BACK; side++)
        if (face_has(face, side))
            machine->state.polygon.mode[side] = mode;
    return changed(machine, PART_POLYGON);
}

static GLenum set_hint(struct machine *machine, GLenum target, GLenum mode)
{
    unsigned position = name_position(hint_names, HINT_COUNT, target);
    return set_enum(machine, PART_HINT, machine->state.hint + position, mode,
                    position < HINT_COUNT && mode >= GL_DONT_CARE && mode <= GL_NICEST);
}

static GLenum polygon_stipple(struct machine *machine, const struct call *call)
{
    uint32_t *rows = machine->state.polygon_stipple;
    for (size_t y = 0; y < 32; y++) {
        uint32_t row = htobe32(rows[y]);
        if (call->opcode == OP_GetPolygonStipple) {
            memcpy((char *)call->args[0].out + y * sizeof row, &row, sizeof row);
        } else {
            memcpy(&row, (const char *)call->args[0].in + y * sizeof row, sizeof row);
            rows[y] = be32toh(row);
        }
    }
    if (call->opcode == OP_GetPolygonStipple)
        return GL_NO_ERROR;
    return changed(machine, PART_STIPPLE);
}

GLenum apply_rasterization(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    struct gl_state *state = &machine->state;
    switch (call->opcode) {
    case OP_CullFace:
        return set_enum(machine, PART_POLYGON, &state->polygon.cull_face, args[0].u,
                        is_face(args[0].u));
    case OP_FrontFace:
        return set_enum(machine, PART_POLYGON, &state->polygon.front_face, args[0].u,
                        args[0].u == GL_CW || args[0].u == GL_CCW);
    case OP_PolygonMode:
        return set_polygon_mode(machine, args[0].u, args[1].u);
    case OP_PolygonOffset:
        state->polygon.offset_factor = args[0].f;
        state->polygon.offset_units = args[1].f;
        return changed(machine, PART_POLYGON);
    case OP_LineWidth:
        return set_float(machine, PART_LINE, &state->line.width, args[0].f, args[0].f > 0);
    case OP_LineStipple:
        state->line.stipple_repeat = CLAMP(args[0].i, 1, 256);
        state->line.stipple_pattern = args[1].i & 0xffff;
        return changed(machine, PART_LINE);
    case OP_PointSize:
        return set_float(machine, PART_POINT, &state->point.size, args[0].f, args[0].f > 0);
    case OP_PointParameterf:
    case OP_PointParameterfv:
    case OP_PointParameteri:
    case OP_PointParameteriv:
        return set_point_parameter(machine, call);
    case OP_Fogf:
    case OP_Fogfv:
    case OP_Fogi:
    case OP_Fogiv:
        return set_fog(machine, call);
    case OP_Hint:
        return set_hint(machine, args[0].u, args[1].u);
    case OP_PolygonStipple:
    case OP_GetPolygonStipple:
        return polygon_stipple(machine, call);
    case OP_SampleCoverage:
        state->multisample.coverage = (float)saturate(args[0].f);
        state->multisample.invert = (GLboolean)args[1].u;
        return changed(machine, PART_MULTISAMPLE);
    default:
        return OUTCOME_FOREIGN;
    }
}
