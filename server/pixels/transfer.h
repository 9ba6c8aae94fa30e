/* Pixel transfer: the scales, biases and maps of section 3.6.5 of the OpenGL 2.1 specification. */
#pragma once

#include "proto/state/machine.h"
#include "server/pixels/coding.h"

/* Whether the machine's settings change pixels of a format. Colour indices always change. */
bool transfer_changes(const struct machine *machine, GLenum format);

/* Transfers pixels that came in `format`. Colour indices become colours. */
void transfer_pixels(const struct machine *machine, GLenum format, union wide_pixel *pixels,
                     size_t count);
