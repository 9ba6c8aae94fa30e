/* Stretches a picture, for blits and mipmaps. */
#pragma once

#include "proto/base/common.h"

/* Where a pixel of the result lies along one axis of the source: between two pixels. */
struct tap {
    uint32_t at[2];
    float share; /* Of the second. */
};

/* The tap at `place`, where the centre of pixel i is at i + 0.5, among `count` pixels. One that is
 * not `linear` takes the nearest alone. */
struct tap tap_at(double place, uint32_t count, bool linear);

enum blend {
    BLEND_NONE,   /* Pixels of any size, of which each tap takes its first. */
    BLEND_BYTES,  /* Four bytes. */
    BLEND_SRGB,   /* The same, with R, G and B blended as light. */
    BLEND_FLOATS, /* Four floats. */
};

struct resampling {
    enum blend blend;
    size_t pixel_size;
    const struct tap *columns;
    size_t width; /* Of the result. */
};

/* Makes a row from two rows of the source, of which the second has the given share. */
void resample_row(const struct resampling *how, void *out, const void *first, const void *second,
                  float share);
