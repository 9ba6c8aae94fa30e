/* Lights, the light model, and what materials follow. docs/lighting.md gives the rules. */
#include "proto/state/handlers.h"
#include "proto/state/matrix.h"

/* Where a light keeps a parameter, or NULL if either name is wrong. */
static float *light_field(struct gl_state *state, GLenum name, GLenum pname)
{
    if (name - GL_LIGHT0 >= LIGHT_COUNT)
        return NULL;
    struct light *light = &state->light[name - GL_LIGHT0];
    switch (pname) {
    case GL_AMBIENT:
        return light->ambient;
    case GL_DIFFUSE:
        return light->diffuse;
    case GL_SPECULAR:
        return light->specular;
    case GL_POSITION:
        return light->position;
    case GL_SPOT_DIRECTION:
        return light->spot_direction;
    case GL_SPOT_EXPONENT:
        return &light->spot_exponent;
    case GL_SPOT_CUTOFF:
        return &light->spot_cutoff;
    case GL_CONSTANT_ATTENUATION:
        return &light->constant_attenuation;
    case GL_LINEAR_ATTENUATION:
        return &light->linear_attenuation;
    case GL_QUADRATIC_ATTENUATION:
        return &light->quadratic_attenuation;
    default:
        return NULL;
    }
}

static bool is_light_color(GLenum pname)
{
    return pname == GL_AMBIENT || pname == GL_DIFFUSE || pname == GL_SPECULAR;
}

/* Each test is one that NaN fails. */
static bool scalar_in_range(GLenum pname, float value)
{
    if (pname == GL_SPOT_EXPONENT)
        return value >= 0 && value <= 128;
    if (pname == GL_SPOT_CUTOFF)
        return (value >= 0 && value <= 90) || value == 180;
    return value >= 0;
}

static GLenum set_light(struct machine *machine, const struct call *call)
{
    GLenum pname = call->args[1].u;
    float *field = light_field(&machine->state, call->args[0].u, pname);
    float values[4];
    if (!field || !call_parameter(call, is_light_color(pname), values))
        return GL_INVALID_ENUM;
    unsigned count = pname_count(pname);
    if (count == 1 && !scalar_in_range(pname, values[0]))
        return GL_INVALID_VALUE;

    /* With w at 0, only the modelview's upper-left 3x3 acts on the direction. */
    if (pname == GL_SPOT_DIRECTION)
        values[3] = 0;
    if (pname == GL_SPOT_DIRECTION || pname == GL_POSITION)
        matrix_transform(values, machine->state.modelview, values);
    memcpy(field, values, count * sizeof *values);
    return changed(machine, PART_LIGHT);
}

static GLenum get_light(struct machine *machine, const struct call *call)
{
    GLenum pname = call->args[1].u;
    const float *field = light_field(&machine->state, call->args[0].u, pname);
    if (!field)
        return GL_INVALID_ENUM;
    return answer(call, TYPE_FLOAT, field, pname_count(pname), is_light_color(pname));
}

static GLenum get_material(const struct gl_state *state, const struct call *call)
{
    GLenum face = call->args[0].u;
    GLenum pname = call->args[1].u;
    if (pname == GL_COLOR_INDEXES && (face == GL_FRONT || face == GL_BACK))
        return answer(call, TYPE_FLOAT, state->lighting.color_indexes[face == GL_BACK], 3, false);
    uint64_t slots = material_slots(face, pname);
    if (__builtin_popcountll(slots) != 1)
        return GL_INVALID_ENUM;
    return answer(call, TYPE_FLOAT, state_attribute(state, __builtin_ctzll(slots)),
                  pname_count(pname), pname != GL_SHININESS);
}

static GLenum set_light_model(struct machine *machine, const struct call *call)
{
    struct lighting *lighting = &machine->state.lighting;
    GLenum pname = call->args[0].u;
    GLenum control = call_last_enum(call);
    float values[4];
    if (!call_parameter(call, pname == GL_LIGHT_MODEL_AMBIENT, values))
        return GL_INVALID_ENUM;
    switch (pname) {
    case GL_LIGHT_MODEL_AMBIENT:
        memcpy(lighting->ambient, values, sizeof values);
        return changed(machine, PART_LIGHTING);
    case GL_LIGHT_MODEL_LOCAL_VIEWER:
        lighting->local_viewer = values[0] != 0;
        return changed(machine, PART_LIGHTING);
    case GL_LIGHT_MODEL_TWO_SIDE:
        lighting->two_side = values[0] != 0;
        return changed(machine, PART_LIGHTING);
    case GL_LIGHT_MODEL_COLOR_CONTROL:
        return set_enum(machine, PART_LIGHTING, &lighting->color_control, control,
                        control == GL_SINGLE_COLOR || control == GL_SEPARATE_SPECULAR_COLOR);
    default:
        return GL_INVALID_ENUM;
    }
}

static GLenum set_color_material(struct machine *machine, GLenum face, GLenum mode)
{
    if (!material_slots(face, mode) || mode == GL_SHININESS)
        return GL_INVALID_ENUM;
    machine->state.lighting.color_material_face = face;
    machine->state.lighting.color_material_mode = mode;
    track_color(machine);
    return changed(machine, PART_LIGHTING);
}

GLenum apply_lighting(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_Lightf:
    case OP_Lightfv:
    case OP_Lighti:
    case OP_Lightiv:
        return set_light(machine, call);
    case OP_GetLightfv:
    case OP_GetLightiv:
        return get_light(machine, call);
    case OP_GetMaterialfv:
    case OP_GetMaterialiv:
        return get_material(&machine->state, call);
    case OP_LightModelf:
    case OP_LightModelfv:
    case OP_LightModeli:
    case OP_LightModeliv:
        return set_light_model(machine, call);
    case OP_ColorMaterial:
        return set_color_material(machine, args[0].u, args[1].u);
    case OP_ShadeModel:
        return set_enum(machine, PART_LIGHTING, &machine->state.lighting.shade_model, args[0].u,
                        args[0].u == GL_FLAT || args[0].u == GL_SMOOTH);
    default:
        return OUTCOME_FOREIGN;
    }
}
