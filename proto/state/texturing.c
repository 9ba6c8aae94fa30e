/* Texture units: their bindings, environment and coordinate generation. The textures themselves,
 * and the settings of GL_COMBINE, are Mesa's. */
#include "proto/state/handlers.h"
#include "proto/state/matrix.h"
#include "proto/state/names.h"

static GLenum bind_texture(struct machine *machine, GLenum target_name, GLuint name)
{
    unsigned target = name_position(target_names, TARGET_COUNT, target_name);
    if (target == TARGET_COUNT)
        return GL_INVALID_ENUM;
    const GLenum *known = map_get(&machine->objects->textures, name);
    if ((known && *known != target_name) || name_is_reserved(name))
        return GL_INVALID_OPERATION;
    if (name && !map_put(&machine->objects->textures, name, (void *)&target_names[target]))
        return GL_OUT_OF_MEMORY;
    machine->bound[machine_active_unit(machine)][target] = name;
    return OUTCOME_SHARED;
}

static GLenum delete_textures(struct machine *machine, const struct call *call)
{
    for (unsigned i = 0; i < call->args[0].u; i++) {
        GLuint name = (GLuint)call_number(call, 1, i);
        const GLenum *target = map_take(&machine->objects->textures, name);
        for (unsigned unit = 0; target && unit < IMAGE_UNITS; unit++)
            if (machine->bound[unit][target - target_names] == name)
                machine->bound[unit][target - target_names] = 0;
    }
    return OUTCOME_SHARED;
}

static bool is_env_mode(GLenum mode)
{
    return mode == GL_MODULATE || mode == GL_DECAL || mode == GL_BLEND || mode == GL_REPLACE ||
           mode == GL_ADD || mode == GL_COMBINE;
}

static GLenum environment(struct machine *machine, const struct call *call)
{
    GLenum target = call->args[0].u;
    GLenum pname = call->args[1].u;
    bool is_mode = target == GL_TEXTURE_ENV && pname == GL_TEXTURE_ENV_MODE;
    bool is_color = target == GL_TEXTURE_ENV && pname == GL_TEXTURE_ENV_COLOR;
    bool is_bias = target == GL_TEXTURE_FILTER_CONTROL && pname == GL_TEXTURE_LOD_BIAS;
    if (!(is_mode || is_color || is_bias) || machine_active_unit(machine) >= TEXTURE_UNITS)
        return OUTCOME_FOREIGN;

    struct texture_unit *unit = &machine->state.unit[machine_active_unit(machine)];
    if (call_info(call)->flags & CALL_ANSWERS) {
        if (is_mode)
            return answer_int(call, (GLint)unit->env_mode);
        return answer(call, TYPE_FLOAT, is_color ? unit->env_color : &unit->lod_bias,
                      pname_count(pname), is_color);
    }
    if (is_mode)
        return set_enum(machine, PART_UNIT, &unit->env_mode, call_last_enum(call),
                        is_env_mode(call_last_enum(call)));
    float values[4];
    if (!call_parameter(call, is_color, values))
        return GL_INVALID_ENUM;
    if (is_bias)
        return set_float(machine, PART_UNIT, &unit->lod_bias, values[0], true);
    for (unsigned i = 0; i < 4; i++)
        unit->env_color[i] = (float)saturate(values[i]);
    return changed(machine, PART_UNIT);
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

GLenum apply_texture(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_ActiveTexture:
        return set_enum(machine, PART_SELECTORS, &machine->state.selectors.active_texture,
                        args[0].u, args[0].u - GL_TEXTURE0 < IMAGE_UNITS);
    case OP_BindTexture:
        return bind_texture(machine, args[0].u, args[1].u);
    case OP_DeleteTextures:
        return delete_textures(machine, call);
    case OP_IsTexture:
        machine->result = map_get(&machine->objects->textures, args[0].u) != NULL;
        return GL_NO_ERROR;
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
