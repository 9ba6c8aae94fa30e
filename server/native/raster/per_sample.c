#include "server/native/raster/per_sample.h"

/* Moves the pixels of a box between two tiles, whose words lie so far apart. */
static void move_words(uint32_t *to, size_t to_step, const uint32_t *from, size_t from_step,
                       struct box box)
{
    for (int32_t y = box.bottom; y < box.top; y++)
        for (size_t at = place_in_tile(box.left, y), end = at + (size_t)(box.right - box.left);
             at < end; at++)
            to[at * to_step] = from[at * from_step];
}

void fill_each_sample(const struct kernels *kernels, const struct primitive *primitive,
                      const struct tile_target *target)
{
    _Alignas(CACHE_LINE) uint32_t words[BUFFER_COUNT][TILE_PIXELS + MAX_LANES];
    uint32_t *const buffers[BUFFER_COUNT] = {target->color, target->depth, target->stencil};
    struct tile_target single = {.color = words[BUFFER_COLOR],
                                 .depth = target->depth ? words[BUFFER_DEPTH] : NULL,
                                 .stencil = target->stencil ? words[BUFFER_STENCIL] : NULL,
                                 .passed = target->passed,
                                 .box = target->box};
    struct box box = box_meet(primitive->box, target->box);
    FOR_EACH_BIT (sample, primitive->render->sample_mask) {
        for (enum buffer i = 0; i < BUFFER_COUNT; i++)
            if (buffers[i])
                move_words(words[i], 1, buffers[i] + sample, SAMPLES, box);
        single.sample = sample;
        kernels->fill_primitive(primitive, &single);
        for (enum buffer i = 0; i < BUFFER_COUNT; i++)
            if (buffers[i])
                move_words(buffers[i] + sample, SAMPLES, words[i], 1, box);
    }
}
