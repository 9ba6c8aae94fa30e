/* Buffer objects. Their contents live on the client, so mapping one or reading it back costs no
 * round trip. The server gets a copy of those that are drawn from, when they are. */
#pragma once

#include "client/gl/context.h"

struct buffer {
    unsigned holders;
    GLuint name;
    uint8_t *data; /* Owned. */
    size_t size;
    GLenum usage;
    GLenum access;
    bool mapped;
    uint64_t version; /* As in struct array. */

    uint32_t remote;   /* The id of the server's copy, or 0. */
    size_t dirty_from; /* The bytes in which that is out of date. */
    size_t dirty_to;
    unsigned draws_since_write;
    uint8_t *sent; /* Owned, or NULL: what the server's copy holds, to send differences from. */
};

/* Points `holder` at a buffer, or at none, and lets go of the one that it had. */
void buffer_assign(struct front_end *front_end, struct buffer **holder, struct buffer *buffer);

/* If there is a buffer, turns an offset into a pointer to `size` bytes of it, or gives the GL
 * error. */
GLenum buffer_locate(fl_context *context, struct buffer *buffer, void **pointer, size_t size,
                     bool writing);

/* The id of the server's copy, brought up to date, for a draw that reads `used` bytes of it. It is
 * 0 for a large buffer that is being rewritten between small draws, which are better sent alone. */
uint32_t buffer_remote(fl_context *context, struct buffer *buffer, size_t used,
                       size_t element_size);
