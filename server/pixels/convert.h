/* Converts rows of pixels from one coding to another, with all that GL does to them on the way. */
#pragma once

#include "proto/state/machine.h"
#include "server/pixels/coding.h"

struct conversion {
    struct coding from;
    struct coding to;
    const struct machine *transfer; /* Whose pixel transfer applies, or NULL. */
    GLenum read_base;    /* If not 0, the base format of an image that a program reads back... */
    GLenum stored_base;  /* ...and of one that is stored to, which decides each channel's place. */
    bool sums_luminance; /* Luminance is R + G + B, as in glReadPixels, and not R. */
    bool keeps_range;    /* Colours may lie outside [0, 1]. */
};

/* Whether the pixels come out as they go in. */
bool conversion_is_copy(const struct conversion *how);

/* Converts `height` rows, which are `stride` bytes apart. */
void convert_rows(const struct conversion *how, size_t width, size_t height, void *out,
                  size_t out_stride, const void *in, size_t in_stride);
