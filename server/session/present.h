/* Takes finished pictures to the stream. */
#pragma once

#include "server/session/surface.h"

void present_surface(struct surface *surface, const Wire__Present *request);

/* These answer the session's readback: with the lower left corner of an image of 8-bit colours, or
 * with packed rows. */
void present_image(struct session *session, struct image *image, uint32_t width, uint32_t height);
void present_rows(struct session *session, const uint32_t *pixels, uint32_t width, uint32_t height);
