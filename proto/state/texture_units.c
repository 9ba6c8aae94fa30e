/* Texture units: their environment and coordinate generation. */
#include "proto/state/handlers.h"
#include "proto/state/matrix.h"

static bool is_env_mode(GLenum mode)
{
    return mode == GL_MODULATE || mode == GL_DECAL || mode == GL_BLEND || mode == GL_REPLACE ||
           mode == GL_ADD || mode == GL_COMBINE;
}

static bool is_combine_mode(GLenum mode, bool alpha)
{
    if (mode == GL_DOT3_RGB || mode == GL_DOT3_RGBA || mode == GL_DOT3_RGB_EXT ||
        mode == GL_DOT3_RGBA_EXT)
        return !alpha;
    return mode == GL_REPLACE || mode == GL_MODULATE || mode == GL_ADD || mode == GL_ADD_SIGNED ||
           mode == GL_INTERPOLATE || mode == GL_SUBTRACT;
}

static bool is_combine_source(GLenum source)
{
    return source == GL_TEXTURE || (source >= GL_CONSTANT && source <= GL_PREVIOUS) ||
           source - GL_TEXTURE0 < TEXTURE_UNITS;
}

/* The enum that a name of GL_TEXTURE_ENV stands for, or NULL, and whether `value` may go there. */
static GLenum *env_enum(struct texture_unit *unit, GLenum pname, GLenum value, bool *valid)
{
    if (pname == GL_TEXTURE_ENV_MODE) {
        *valid = is_env_mode(value);
        return &unit->env_mode;
    }
    for (unsigned alpha = 0; alpha < 2; alpha++) {
        struct combine *combine = &unit->combine[alpha];
        unsigned source = pname - (alpha ? GL_SRC0_ALPHA : GL_SRC0_RGB);
        unsigned operand = pname - (alpha ? GL_OPERAND0_ALPHA : GL_OPERAND0_RGB);
        if (pname == GL_COMBINE_RGB + alpha) {
            *valid = is_combine_mode(value, alpha);
            return &combine->mode;
        }
        if (source < 3) {
            *valid = is_combine_source(value);
            return &combine->source[source];
        }
        if (operand < 3) {
            *valid =
                value >= (alpha ? GL_SRC_ALPHA : GL_SRC_COLOR) && value <= GL_ONE_MINUS_SRC_ALPHA;
            return &combine->operand[operand];
        }
    }
    return NULL;
}

/* The same for floats. */
static float *env_floats(struct texture_unit *unit, GLenum target, GLenum pname)
{
    if (target == GL_TEXTURE_FILTER_CONTROL && pname == GL_TEXTURE_LOD_BIAS)
        return &unit->lod_bias;
    if (target == GL_TEXTURE_ENV && (pname == GL_RGB_SCALE || pname == GL_ALPHA_SCALE))
        return &unit->combine[pname == GL_ALPHA_SCALE].scale;
    return target == GL_TEXTURE_ENV && pname == GL_TEXTURE_ENV_COLOR ? unit->env_color : NULL;
}

static GLenum set_env_floats(struct machine *machine, float *floats, const struct call *call)
{
    bool is_color = call->args[1].u == GL_TEXTURE_ENV_COLOR;
    float values[4];
    if (!call_parameter(call, is_color, values))
        return GL_INVALID_ENUM;
    if (!is_color)
        return set_float(machine, PART_UNIT, floats, values[0],
                         call->args[1].u == GL_TEXTURE_LOD_BIAS || values[0] == 1 ||
                             values[0] == 2 || values[0] == 4);
    for (unsigned i = 0; i < 4; i++)
        floats[i] = (float)saturate(values[i]);
    return changed(machine, PART_UNIT);
}

static GLenum coord_replace(struct machine *machine, const struct call *call)
{
    if (machine_active_unit(machine) >= TEXTURE_UNITS)
        return GL_INVALID_OPERATION;
    bool *replace = &machine->state.unit[machine_active_unit(machine)].coord_replace;
    if (call_info(call)->flags & CALL_ANSWERS)
        return answer_int(call, *replace);
    if (call_last_enum(call) > GL_TRUE)
        return GL_INVALID_VALUE;
    *replace = call_last_enum(call);
    return changed(machine, PART_UNIT);
}

static GLenum environment(struct machine *machine, const struct call *call)
{
    GLenum target = call->args[0].u, pname = call->args[1].u;
    if (target == GL_POINT_SPRITE && pname == GL_COORD_REPLACE)
        return coord_replace(machine, call);
    /* Programs reset the environment of every unit that a shader can sample, which Mesa ignores. */
    struct texture_unit ignored = {0};
    unsigned active = machine_active_unit(machine);
    struct texture_unit *unit = active < TEXTURE_UNITS ? &machine->state.unit[active] : &ignored;
    bool query = call_info(call)->flags & CALL_ANSWERS, valid = false;
    GLenum value = query ? GL_NONE : call_last_enum(call);
    GLenum *field = target == GL_TEXTURE_ENV ? env_enum(unit, pname, value, &valid) : NULL;
    if (field)
        return query ? answer_int(call, (GLint)*field)
                     : set_enum(machine, PART_UNIT, field, value, valid);
    float *floats = env_floats(unit, target, pname);
    if (!floats)
        return GL_INVALID_ENUM;
    if (query)
        return answer(call, TYPE_FLOAT, floats, pname_count(pname), pname == GL_TEXTURE_ENV_COLOR);
    return set_env_floats(machine, floats, call);
}

static bool is_gen_mode(GLenum mode, GLenum coord)
{
    if (mode == GL_SPHERE_MAP)
        return coord <= GL_T;
    if (mode == GL_REFLECTION_MAP || mode == GL_NORMAL_MAP)
        return coord <= GL_R;
    return mode == GL_EYE_LINEAR || mode == GL_OBJECT_LINEAR;
}

static GLenum generation(struct machine *machine, const struct call *call)
{
    GLenum coord = call->args[0].u;
    GLenum pname = call->args[1].u;
    if (machine_active_unit(machine) >= TEXTURE_UNITS)
        return GL_INVALID_OPERATION;
    if (coord < GL_S || coord > GL_Q || pname < GL_TEXTURE_GEN_MODE || pname > GL_EYE_PLANE)
        return GL_INVALID_ENUM;

    struct texgen *gen = &machine->state.unit[machine_active_unit(machine)].gen[coord - GL_S];
    bool query = call_info(call)->flags & CALL_ANSWERS;
    if (pname == GL_TEXTURE_GEN_MODE) {
        if (query)
            return answer_int(call, (GLint)gen->mode);
        return set_enum(machine, PART_UNIT, &gen->mode, call_last_enum(call),
                        is_gen_mode(call_last_enum(call), coord));
    }
    float *plane = pname == GL_EYE_PLANE ? gen->eye_plane : gen->object_plane;
    if (query)
        return answer(call, TYPE_FLOAT, plane, 4, false);
    if (!call_parameter(call, false, plane))
        return GL_INVALID_ENUM;
    if (pname == GL_EYE_PLANE)
        matrix_transform_plane(plane, machine->state.modelview, plane);
    return changed(machine, PART_UNIT);
}

GLenum apply_texture_unit(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_ActiveTexture:
        return set_enum(machine, PART_SELECTORS, &machine->state.selectors.active_texture,
                        args[0].u, args[0].u - GL_TEXTURE0 < IMAGE_UNITS);
    case OP_TexEnvf:
    case OP_TexEnvfv:
    case OP_TexEnvi:
    case OP_TexEnviv:
    case OP_GetTexEnvfv:
    case OP_GetTexEnviv:
        return environment(machine, call);
    case OP_TexGend:
    case OP_TexGendv:
    case OP_TexGenf:
    case OP_TexGenfv:
    case OP_TexGeni:
    case OP_TexGeniv:
    case OP_GetTexGendv:
    case OP_GetTexGenfv:
    case OP_GetTexGeniv:
        return generation(machine, call);
    default:
        return OUTCOME_FOREIGN;
    }
}
