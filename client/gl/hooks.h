/* Where a context after OpenGL 2.1 differs. client/gl3 fills these in, and only the drop-in
 * libraries link that. Each hook needs the session's lock. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

#include "proto/calls/image.h"
#include "proto/state/machine.h"

struct buffer;

/* Any of the calls that draw from arrays. */
struct array_draw {
    GLenum mode;
    GLint first; /* Or with indices, the base vertex. */
    GLsizei count;
    GLsizei instances;
    bool indexed;
    GLenum index_type;
    const void *indices;
};

struct gl3_hooks {
    struct machine_owner mirror_owner;
    bool (*init)(fl_context *context); /* False if memory ran out. `destroy` follows either way. */
    void (*destroy)(fl_context *context);

    /* Answers a query without the server, if it can. */
    bool (*answer)(fl_context *context, const struct call *call);
    /* Takes note of the reply to any call. */
    void (*learn)(fl_context *context, const struct call *call, const Wire__Reply *reply);
    /* Answers glGetVertexAttrib for GL_CURRENT_VERTEX_ATTRIB. */
    void (*current_attribute)(const fl_context *context, GLuint index, enum value_type type,
                              void *out);
    const char *(*string)(const fl_context *context, GLenum name);
    /* As texture_image_layout. It leaves an empty image if it has raised an error itself. */
    GLenum (*texture_layout)(fl_context *context, const struct call *call,
                             struct image_layout *image);

    GLenum (*draw)(fl_context *context, const struct array_draw *draw);
    GLenum (*bind_vertex_array)(fl_context *context, GLuint name);
    /* Where the buffer of a target that OpenGL 2.1 lacks is held, or NULL. */
    struct buffer **(*buffer_binding)(fl_context *context, GLenum target);
    /* Unbinds a buffer that is being deleted from those, and from indexed targets. */
    void (*unbind_buffer)(fl_context *context, const struct buffer *buffer);
};
