/* Pixel-store state. Images cross the wire tightly packed, so it never leaves the client. */
#pragma once

#include <farlight.h>

#include "proto/calls/image.h"
#include "proto/codec/pixels.h"

struct pixel_store {
    GLint swap_bytes;
    GLint lsb_first;
    GLint row_length;
    GLint skip_rows;
    GLint skip_pixels;
    GLint alignment;
    GLint skip_images;
    GLint image_height;
    struct buffer *buffer; /* Held. */
};

/* The setting with this name, or NULL. */
GLint *pixel_store_field(fl_context *context, GLenum pname);

/* How many of the program's bytes an image spans, from its pointer on. */
size_t image_reach(const struct image_layout *image, const struct pixel_store *store);

/* Copies a tightly packed image to where the program wants it. */
void image_scatter(const struct image_layout *image, const struct pixel_store *store,
                   const uint8_t *tight, uint8_t *memory);

/* Describes that place as one that a frame can be painted on. False if the format is not one. */
bool image_as_target(const struct image_layout *image, const struct pixel_store *store,
                     GLenum format, GLenum type, uint8_t *memory, struct pixel_target *target);

/* Points a call's input of pixels, if it has one, at tightly packed memory, or gives the GL error.
 */
GLenum images_resolve_inputs(fl_context *context, const struct call *call);
