#include "client/gl/extents.h"

#include <stdlib.h>

#include "proto/state/names.h"

enum {
    LEVEL_COUNT = 15
};

/* The sides that were given to each level of a texture. */
struct levels {
    GLint sides[LEVEL_COUNT][3];
};

static uint64_t key_of(GLuint name, unsigned target)
{
    return name ? (uint64_t)name + TARGET_COUNT : target;
}

/* False for a proxy and for a wrong enum. */
static bool bound_key(const struct machine *mirror, GLenum name, uint64_t *key)
{
    bool face = name >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && name <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    unsigned target = face ? TARGET_CUBE_MAP : name_position(target_names, TARGET_COUNT, name);
    if (target < TARGET_COUNT)
        *key = key_of(mirror->bound[machine_active_unit(mirror)][target], target);
    return target < TARGET_COUNT;
}

/* The call has `dimensions` sides, from argument `first` on. */
static bool note_level(struct map *textures, const struct machine *mirror, const union arg *args,
                       unsigned first, unsigned dimensions)
{
    uint64_t key;
    if (args[1].u >= LEVEL_COUNT || !bound_key(mirror, args[0].u, &key))
        return true;
    struct levels *levels = map_get(textures, key);
    if (!levels) {
        levels = calloc(1, sizeof *levels);
        if (!levels || !map_put(textures, key, levels)) {
            free(levels);
            return false;
        }
    }
    GLint *sides = levels->sides[args[1].u];
    for (unsigned i = 0; i < 3; i++)
        sides[i] = MAX(sides[i], i < dimensions ? args[first + i].i : 1);
    return true;
}

void extents_of_level(const struct map *textures, const struct machine *mirror, GLenum target,
                      GLint level, GLint sides[3])
{
    uint64_t key;
    const struct levels *levels = bound_key(mirror, target, &key) ? map_get(textures, key) : NULL;
    /* GL makes mipmaps by halving the levels before. */
    for (unsigned i = 0; i < 3; i++) {
        sides[i] = 1;
        for (GLint at = 0; levels && at <= level && at < LEVEL_COUNT; at++)
            sides[i] = MAX(MAX(sides[i] / 2, 1), levels->sides[at][i]);
    }
}

static unsigned map_position(GLenum target)
{
    return target >= GL_MAP2_COLOR_4 ? EVALUATOR_MAPS + target - GL_MAP2_COLOR_4
                                     : target - GL_MAP1_COLOR_4;
}

static void note_map(struct extents *extents, GLenum target, GLint u_order, GLint v_order)
{
    if (!evaluator_components(target))
        return;
    GLint *order = extents->map_order[map_position(target)];
    order[0] = MAX(order[0], u_order);
    order[1] = MAX(order[1], v_order);
}

bool extents_allow_map(const struct extents *extents, GLenum target, const GLint order[2])
{
    if (!evaluator_components(target))
        return true;
    const GLint *most = extents->map_order[map_position(target)];
    return (GLuint)order[0] <= (GLuint)MAX(most[0], 1) &&
           (GLuint)order[1] <= (GLuint)MAX(most[1], 1);
}

static void note_pixel_map(struct extents *extents, GLenum map, GLint size)
{
    GLenum at = map - GL_PIXEL_MAP_I_TO_I;
    if (at < PIXEL_MAP_COUNT)
        extents->pixel_map_size[at] = MAX(extents->pixel_map_size[at], size);
}

bool extents_allow_pixel_map(const struct extents *extents, GLenum map, GLint size)
{
    GLenum at = map - GL_PIXEL_MAP_I_TO_I;
    return size >= 0 &&
           (size <= 1 || (at < PIXEL_MAP_COUNT && size <= extents->pixel_map_size[at]));
}

bool extents_note(struct extents *extents, struct map *textures, const struct machine *mirror,
                  const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_TexImage1D:
    case OP_CompressedTexImage1D:
        return note_level(textures, mirror, args, 3, 1);
    case OP_TexImage2D:
    case OP_CompressedTexImage2D:
        return note_level(textures, mirror, args, 3, 2);
    case OP_TexImage3D:
    case OP_CompressedTexImage3D:
        return note_level(textures, mirror, args, 3, 3);
    case OP_CopyTexImage1D:
        return note_level(textures, mirror, args, 5, 1);
    case OP_CopyTexImage2D:
        return note_level(textures, mirror, args, 5, 2);
    case OP_DeleteTextures:
        for (unsigned i = 0; i < args[0].u; i++)
            free(map_take(textures, key_of((GLuint)call_number(call, 1, i), TARGET_COUNT)));
        return true;
    case OP_Map1d:
    case OP_Map1f:
        note_map(extents, args[0].u, args[4].i, 1);
        return true;
    case OP_Map2d:
    case OP_Map2f:
        note_map(extents, args[0].u, args[4].i, args[8].i);
        return true;
    case OP_PixelMapfv:
    case OP_PixelMapuiv:
    case OP_PixelMapusv:
        note_pixel_map(extents, args[0].u, args[1].i);
        return true;
    default:
        return true;
    }
}
