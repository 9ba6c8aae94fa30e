/* The texels that a filter finds past the end of a level. */
#include "server/native/texture/footprint.h"

/* For each face: the axes along which its normal, s and t run, each plus 1 and with its sign. */
static const int face_axes[CUBE_FACES][3] = {{1, -3, -2}, {-1, 3, -2}, {2, 1, 3},
                                             {-2, 1, -3}, {3, 1, -2},  {-3, -1, -2}};

/* Takes a texel that lies one step past one edge of its face to the face beyond. */
static unsigned cross_edge(unsigned face, int32_t size, int32_t at[2])
{
    const int *axes = face_axes[face];
    unsigned crossed = at[0] >= 0 && at[0] < size;
    int normal = at[crossed] < 0 ? -axes[1 + crossed] : axes[1 + crossed];
    int along = axes[2 - crossed];
    int32_t place = at[!crossed];
    unsigned next = 0;
    while (face_axes[next][0] != normal)
        next++;
    for (unsigned i = 0; i < 2; i++) {
        int axis = face_axes[next][1 + i];
        at[i] = axis == along     ? place
                : axis == -along  ? size - 1 - place
                : axis == axes[0] ? size - 1
                                  : 0;
    }
    return next;
}

const uint32_t *stray_texel(const struct texture_stage *stage, unsigned key, int32_t x, int32_t y,
                            int32_t layer)
{
    const struct texture_binding *texture = stage->texture;
    unsigned level = key % FACE_STRIDE;
    int32_t at[2] = {x, y};
    int32_t size[2];
    unsigned outside = layer < 0;
    for (unsigned axis = 0; axis < 2; axis++) {
        size[axis] = MAX(texture->size[axis] >> level, 1);
        if (rim_of(stage, axis) != RIM_BEYOND && at[axis] == size[axis])
            at[axis] = 0;
        outside += at[axis] < 0 || at[axis] >= size[axis];
    }
    if (outside == 1 && texture->target == TARGET_CUBE_MAP && stage->seamless)
        key = cross_edge(key / FACE_STRIDE, size[0], at) * FACE_STRIDE + level;
    else if (outside)
        return NULL;
    size_t words = texture->base->info.format == IMAGE_RGBA32F ? 4 : 1;
    size_t row = (size_t)layer * (size_t)size[1] + (size_t)at[1];
    return texture->texels[key] + (row * (size_t)(size[0] + 1) + (size_t)at[0]) * words;
}
