/* Texture objects: their names, bindings and parameters. */
#include "proto/state/textures.h"

#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"
#include "proto/state/names.h"

/* Its extension is not advertised, yet programs set it without asking. */
#define TEXTURE_MAX_ANISOTROPY 0x84FE

struct image_target image_target_of(GLenum name)
{
    static const GLenum proxy_names[TARGET_COUNT] = {
        GL_PROXY_TEXTURE_1D, GL_PROXY_TEXTURE_2D,       GL_PROXY_TEXTURE_RECTANGLE_ARB,
        GL_PROXY_TEXTURE_3D, GL_PROXY_TEXTURE_CUBE_MAP,
    };
    if (name - GL_TEXTURE_CUBE_MAP_POSITIVE_X < CUBE_FACES)
        return (struct image_target){TARGET_CUBE_MAP, name - GL_TEXTURE_CUBE_MAP_POSITIVE_X, false};
    enum texture_target target = name_position(target_names, TARGET_COUNT, name);
    if (target < TARGET_CUBE_MAP)
        return (struct image_target){target, 0, false};
    return (struct image_target){name_position(proxy_names, TARGET_COUNT, name), 0, true};
}

struct texture *machine_texture(const struct machine *machine, GLenum target, unsigned *face)
{
    struct image_target image = image_target_of(target);
    *face = image.face;
    return machine->bound[machine_active_unit(machine)]
                         [target == GL_TEXTURE_CUBE_MAP ? TARGET_CUBE_MAP : image.target];
}

const struct level *machine_level(const struct machine *machine, GLenum target, GLint level)
{
    struct image_target image = image_target_of(target);
    if (image.proxy || (GLuint)level >= target_level_count(image.target))
        return NULL;
    return &machine->bound[machine_active_unit(machine)][image.target]->level[image.face][level];
}

GLenum bind_texture(struct machine *machine, unsigned unit, enum texture_target target, GLuint name)
{
    struct objects *objects = machine->objects;
    struct texture *texture =
        name ? map_get(&objects->textures, name) : objects->default_textures[target];
    if (texture && texture->target != target)
        return GL_INVALID_OPERATION;
    if (!texture) {
        texture = texture_new(name, target);
        if (!texture || !map_put(&objects->textures, name, texture)) {
            hold_texture(machine, &texture, NULL);
            return machine_ran_out(machine);
        }
    }
    hold_texture(machine, &machine->bound[unit][target], texture);
    machine->units_used = MAX(machine->units_used, unit + 1);
    return GL_NO_ERROR;
}

/* Other contexts, and framebuffers that are not bound, keep the texture without its name. */
static void delete_texture(struct machine *machine, GLuint name)
{
    struct texture *texture = map_take(&machine->objects->textures, name);
    if (!texture)
        return;
    for (unsigned unit = 0; unit < machine->units_used; unit++)
        if (machine->bound[unit][texture->target] == texture)
            bind_texture(machine, unit, texture->target, 0);
    detach_from_bound(machine, texture);
    hold_texture(machine, &texture, NULL);
}

static void prioritize(struct machine *machine, GLuint name, double priority)
{
    struct texture *texture = map_get(&machine->objects->textures, name);
    if (texture)
        texture->sampler.priority = (float)saturate(priority);
}

/* The member of a sampler that holds an enum or a level, or NULL. */
static GLint *whole_parameter(struct sampler *sampler, GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_MIN_FILTER:
        return (GLint *)&sampler->min_filter;
    case GL_TEXTURE_MAG_FILTER:
        return (GLint *)&sampler->mag_filter;
    case GL_TEXTURE_WRAP_S:
    case GL_TEXTURE_WRAP_T:
        return (GLint *)&sampler->wrap[pname - GL_TEXTURE_WRAP_S];
    case GL_TEXTURE_WRAP_R:
        return (GLint *)&sampler->wrap[2];
    case GL_TEXTURE_COMPARE_MODE:
        return (GLint *)&sampler->compare_mode;
    case GL_TEXTURE_COMPARE_FUNC:
        return (GLint *)&sampler->compare_func;
    case GL_DEPTH_TEXTURE_MODE:
        return (GLint *)&sampler->depth_mode;
    case GL_TEXTURE_BASE_LEVEL:
        return &sampler->base_level;
    case GL_TEXTURE_MAX_LEVEL:
        return &sampler->max_level;
    default:
        return NULL;
    }
}

/* The same for floats. */
static float *float_parameter(struct sampler *sampler, GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_BORDER_COLOR:
        return sampler->border_color;
    case GL_TEXTURE_MIN_LOD:
        return &sampler->min_lod;
    case GL_TEXTURE_MAX_LOD:
        return &sampler->max_lod;
    case GL_TEXTURE_LOD_BIAS:
        return &sampler->lod_bias;
    case GL_TEXTURE_PRIORITY:
        return &sampler->priority;
    case TEXTURE_MAX_ANISOTROPY:
        return &sampler->max_anisotropy;
    default:
        return NULL;
    }
}

static bool is_choice(GLenum pname, GLenum value, bool rectangle)
{
    bool plain_filter = value == GL_NEAREST || value == GL_LINEAR;
    switch (pname) {
    case GL_TEXTURE_MIN_FILTER:
        return plain_filter || (!rectangle && value >= GL_NEAREST_MIPMAP_NEAREST &&
                                value <= GL_LINEAR_MIPMAP_LINEAR);
    case GL_TEXTURE_MAG_FILTER:
        return plain_filter;
    case GL_TEXTURE_COMPARE_MODE:
        return value == GL_NONE || value == GL_COMPARE_R_TO_TEXTURE;
    case GL_TEXTURE_COMPARE_FUNC:
        return value >= GL_NEVER && value <= GL_ALWAYS;
    case GL_DEPTH_TEXTURE_MODE:
        return value == GL_LUMINANCE || value == GL_INTENSITY || value == GL_ALPHA ||
               value == GL_RED;
    default:
        return value == GL_CLAMP || value == GL_CLAMP_TO_EDGE || value == GL_CLAMP_TO_BORDER ||
               (!rectangle && (value == GL_REPEAT || value == GL_MIRRORED_REPEAT));
    }
}

static GLenum check_whole(GLenum pname, GLint value, bool rectangle)
{
    if (pname != GL_TEXTURE_BASE_LEVEL && pname != GL_TEXTURE_MAX_LEVEL)
        return is_choice(pname, (GLenum)value, rectangle) ? GL_NO_ERROR : GL_INVALID_ENUM;
    if (rectangle && value != 0)
        return pname == GL_TEXTURE_BASE_LEVEL ? GL_INVALID_OPERATION : GL_INVALID_VALUE;
    return value < 0 ? GL_INVALID_VALUE : GL_NO_ERROR;
}

static GLenum set_parameter(struct texture *texture, const struct call *call)
{
    GLenum pname = call->args[1].u;
    GLint *whole = whole_parameter(&texture->sampler, pname);
    float *floats = float_parameter(&texture->sampler, pname);
    float values[4];
    if (!call_parameter(call, pname == GL_TEXTURE_BORDER_COLOR, values))
        return GL_INVALID_ENUM;
    if (whole) {
        GLint value = (GLint)call_last_enum(call);
        if (value == *whole)
            return GL_NO_ERROR;
        GLenum error = check_whole(pname, value, texture->target == TARGET_RECTANGLE);
        if (error)
            return error;
        *whole = value;
    } else if (floats) {
        if (pname == TEXTURE_MAX_ANISOTROPY && !(values[0] >= 1))
            return GL_INVALID_VALUE;
        if (pname == GL_TEXTURE_PRIORITY)
            values[0] = (float)saturate(values[0]);
        if (memcmp(floats, values, pname_count(pname) * sizeof(float)) == 0)
            return GL_NO_ERROR;
        memcpy(floats, values, pname_count(pname) * sizeof(float));
    } else if (pname == GL_GENERATE_MIPMAP) {
        texture->sampler.generate_mipmap = values[0] != 0;
    } else {
        return GL_INVALID_ENUM;
    }
    texture->revision++;
    return GL_NO_ERROR;
}

static GLenum get_parameter(struct sampler sampler, const struct call *call)
{
    GLenum pname = call->args[1].u;
    for (unsigned i = 0; i < 4; i++)
        sampler.border_color[i] = (float)saturate(sampler.border_color[i]);
    const GLint *whole = whole_parameter(&sampler, pname);
    const float *floats = float_parameter(&sampler, pname);
    if (whole)
        return answer_int(call, *whole);
    if (floats)
        return answer(call, TYPE_FLOAT, floats, pname_count(pname),
                      pname == GL_TEXTURE_BORDER_COLOR || pname == GL_TEXTURE_PRIORITY);
    if (pname == GL_GENERATE_MIPMAP)
        return answer_int(call, sampler.generate_mipmap);
    return pname == GL_TEXTURE_RESIDENT ? answer_int(call, GL_TRUE) : GL_INVALID_ENUM;
}

/* The calls whose first argument is the target of a whole texture. */
static GLenum apply_to_target(struct machine *machine, const struct call *call)
{
    unsigned unit = machine_active_unit(machine);
    enum texture_target target = name_position(target_names, TARGET_COUNT, call->args[0].u);
    if (target == TARGET_COUNT)
        return GL_INVALID_ENUM;
    if (call->opcode == OP_BindTexture)
        return bind_texture(machine, unit, target, call->args[1].u);
    struct texture *texture = machine->bound[unit][target];
    return call_info(call)->flags & CALL_ANSWERS ? get_parameter(texture->sampler, call)
                                                 : set_parameter(texture, call);
}

GLenum apply_texture(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_BindTexture:
    case OP_TexParameterf:
    case OP_TexParameterfv:
    case OP_TexParameteri:
    case OP_TexParameteriv:
    case OP_GetTexParameterfv:
    case OP_GetTexParameteriv:
        return apply_to_target(machine, call);
    case OP_DeleteTextures:
        for (unsigned i = 0; i < args[0].u; i++)
            delete_texture(machine, (GLuint)call_number(call, 1, i));
        return GL_NO_ERROR;
    case OP_PrioritizeTextures:
        for (unsigned i = 0; i < args[0].u; i++)
            prioritize(machine, (GLuint)call_number(call, 1, i), call_number(call, 2, i));
        return GL_NO_ERROR;
    case OP_IsTexture:
        machine->result = map_get(&machine->objects->textures, args[0].u) != NULL;
        return GL_NO_ERROR;
    default:
        return OUTCOME_FOREIGN;
    }
}
