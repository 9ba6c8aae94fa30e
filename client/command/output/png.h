/* Writes PNG files as fast as frames arrive: one filter, and ISA-L's deflate. */
#pragma once

#include "client/command/source.h"
#include "proto/base/bytes.h"

/* Scratch memory for one thread. All zeros is a new one. */
struct png_encoder {
    struct bytes file; /* The last picture that was encoded. */
    struct bytes rows;
    struct bytes tables;
};

/* A mask has its one or two bytes of grey at the start of each pixel. False if memory ran out.
 * The same picture always gives the same bytes. */
bool png_encode(struct png_encoder *encoder, const struct picture *picture);
void png_encoder_destroy(struct png_encoder *encoder);
