/* Buffer objects. Their contents live on the client, so mapping one or reading it back costs no
 * round trip, unless transform feedback has written it. The server gets a copy of those that are
 * drawn from, when they are. */
#pragma once

#include "client/gl/context.h"

struct mapping {
    GLbitfield access; /* As glMapBufferRange takes it, or 0 for no mapping. */
    size_t offset;
    size_t size;
};

struct buffer {
    unsigned holders;
    GLuint name;
    uint8_t *data; /* Owned. */
    size_t size;
    GLenum usage;
    GLenum access;
    struct mapping mapping;
    uint64_t version; /* As in struct array. */

    uint32_t remote;   /* The id of the server's copy, or 0. */
    bool anew;         /* That is to be made again, as zeros... */
    size_t dirty_from; /* ...and these bytes of it are out of date. */
    size_t dirty_to;
    unsigned draws_since_write;
    uint8_t *sent; /* Owned, or NULL: what the server's copy holds, to send differences from. */
    bool stale;    /* The server has written its copy. */

    bool attached; /* Shaders reach it without a draw naming it, so it is sent before any call. */
    bool listed;   /* It is in the list of outdated buffers. */
    struct buffer *next_outdated;
};

/* ---- buffers.c ---- */

/* Points `holder` at a buffer, or at none, and lets go of the one that it had. */
void buffer_assign(struct front_end *front_end, struct buffer **holder, struct buffer *buffer);

/* Gives a buffer new storage, as glBufferData does. False if memory ran out. */
bool buffer_specify(fl_context *context, struct buffer *buffer, size_t size, const void *data);

/* Writes bytes that lie inside the buffer. */
void buffer_write(fl_context *context, struct buffer *buffer, size_t offset, size_t size,
                  const void *data);

/* Notes a change to the contents of a buffer that is not stale. */
void buffer_note_write(fl_context *context, struct buffer *buffer, size_t offset, size_t size);

/* The contents, fetched first if they are stale. */
uint8_t *buffer_contents(fl_context *context, struct buffer *buffer);

/* Notes that the server writes its copy, which was up to date. */
void buffer_note_stale(struct buffer *buffer);

/* If there is a buffer, turns an offset into a pointer to `size` bytes of it, or gives the GL
 * error. */
GLenum buffer_locate(fl_context *context, struct buffer *buffer, void **pointer, size_t size,
                     bool writing);

/* The id of the server's copy, brought up to date. `element_size` is as in struct upload. */
uint32_t buffer_send(fl_context *context, struct buffer *buffer, size_t element_size);

/* The same for a draw that reads `used` bytes. It is 0 for a large buffer that is being rewritten
 * between small draws, which are better sent alone. */
uint32_t buffer_remote(fl_context *context, struct buffer *buffer, size_t used,
                       size_t element_size);

/* Sends the attached buffers that have changed. */
void buffers_send_outdated(fl_context *context);

/* ---- buffer_calls.c ---- */

/* The buffer of a name, which its first use makes, or NULL for 0. */
GLenum buffer_named(fl_context *context, GLuint name, struct buffer **buffer);

/* The buffer that is bound to a target. If there is none, it gives the GL error. */
GLenum buffer_bound(fl_context *context, GLenum target, struct buffer **buffer);

/* The error for reaching these bytes of a buffer. */
GLenum buffer_check_range(const struct buffer *buffer, GLintptr offset, GLsizeiptr size);

/* Maps a range that has been checked. */
void *buffer_map(fl_context *context, struct buffer *buffer, struct mapping mapping);

/* Answers glGetBufferParameter, or gives the GL error. */
GLenum buffer_parameter(fl_context *context, GLenum target, GLenum pname, int64_t *value);
