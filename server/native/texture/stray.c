/* The texels that a filter finds past the end of a level. */
#include "server/native/texture/cube.h"
#include "server/native/texture/footprint.h"

const uint32_t *stray_texel(const struct texture_stage *stage, unsigned key, int32_t x, int32_t y,
                            int32_t layer)
{
    const struct texture_binding *texture = stage->texture;
    size_t words = texture->base->info.format == IMAGE_RGBA32F ? 4 : 1;
    if (texture->target == TARGET_CUBE_MAP && stage->seamless)
        return cube_texel(texture, key, x, y, words);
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
    if (outside)
        return NULL;
    size_t row = (size_t)layer * (size_t)size[1] + (size_t)at[1];
    return texture->texels[key] + (row * (size_t)(size[0] + 1) + (size_t)at[0]) * words;
}
