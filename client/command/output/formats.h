/* The kinds of file that pictures are saved as. */
#pragma once

#include "client/command/output/png.h"

enum format {
    FORMAT_PNG,  /* Colours, or a mask as grey. */
    FORMAT_JPEG, /* Colours, over white if they have alpha. */
    FORMAT_NPY,  /* Depth or a mask, for NumPy. */
    FORMAT_PFM,  /* Depth, for OpenCV. */
};

/* Scratch memory for one thread. All zeros is a new one. */
struct encoder {
    struct png_encoder png; /* Its `file` has the last picture, in any format. */
    void *jpeg;             /* Owned. */
};

const char *format_extension(enum format format);

/* Encodes a picture, and may change its pixels. `quality` is JPEG's. Gives 0 or an errno value. The
 * same picture always gives the same bytes. */
int format_encode(struct encoder *encoder, enum format format, const struct picture *picture,
                  int quality);
void encoder_destroy(struct encoder *encoder);

/* Whether there is a file at the path, and it ends where one of its format does. */
bool format_is_whole(enum format format, const char *path);
