/* The program's memory that a query fills, and the way of a reply into it. */
#pragma once

#include "client/gl/context.h"

/* Where one entry of a reply goes. */
struct output {
    void *memory;
    size_t size;
    bool may_be_short;
    bool is_image;
    struct image_layout image;
};

/* Finds the memory for an output whose size is set. Pixels may have it in a pixel buffer. This and
 * the next return the GL error. */
GLenum output_locate(fl_context *context, const struct call *call, unsigned index,
                     struct output *output);

/* Adds the outputs that the program wants to a list of `*count`. */
GLenum outputs_find(fl_context *context, const struct call *call, struct output *outputs,
                    size_t *count);

/* Fills the outputs, or fails the session if the reply does not fit them. */
void outputs_deliver(fl_context *context, const struct call *call, const Wire__Reply *reply,
                     const struct output *outputs, size_t count);
