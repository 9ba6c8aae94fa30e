/* Copies that may stretch: glBlitFramebuffer, and the making of mipmaps. */
#pragma once

#include "server/engines/engines.h"

struct blit {
    const struct target *from; /* Its first colour is the read buffer. */
    const struct target *to;
    GLint corners[2][4]; /* Of the source and of the result: x0, y0, x1 and y1. */
    GLbitfield buffers;
    GLenum filter;
};

/* It goes to Mesa if Mesa is drawing on the source. Of the state, only the scissor test counts. */
void engines_blit(struct engines *engines, const struct blit *blit, const struct gl_state *state);

/* Fills the levels above a face's base level, which the machine has defined. */
void engines_make_mipmaps(struct engines *engines, struct texture *texture, unsigned face);
