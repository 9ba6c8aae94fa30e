/* A complete texture as it is sampled. */
#pragma once

#include "proto/state/objects.h"
#include "server/memory/counted.h"
#include "server/native/image.h"

/* Only its images' pixels ever change, so one pointer always stands for one texture. */
struct texture_view {
    struct counted counted;
    enum texture_target target;
    struct sampler sampler; /* Anisotropy is ignored. */
    unsigned level_count;   /* From the base level to the last that the filter can reach. */
    struct image *image[CUBE_FACES][TEXTURE_LEVELS]; /* Held. Only a cube map has six faces. */
};
