/* Supersampling: a picture whose pixels are the means of squares in a larger one. */
#pragma once

#include "proto/base/bytes.h"
#include "server/stream/picture.h"

enum {
    SHRINK_MAX = 4
};

/* All zeros is an unused one. */
struct shrinker {
    struct picture source;
    unsigned factor;
    struct bytes tiles; /* The small picture's pixels, one tile after another. */
};

/* Replaces a picture, whose sides `factor` divides, with a view that is so many times smaller.
 * Each of its tiles is made from the source's as they are finished. False if memory ran out. */
bool shrinker_wrap(struct shrinker *shrinker, struct picture *picture, unsigned factor);

void shrinker_destroy(struct shrinker *shrinker);
