/* A surface's buffers in Mesa. They are textures, so that any context can draw on them. Each is
 * made when it is first needed, and holds zeros then. */
#pragma once

#include "server/mesa/context.h"

/* Every plane has four bytes a pixel: RGBA, or 24 bits of depth above 8 of stencil. */
enum plane {
    PLANE_MAIN,  /* The back buffer, or the only one. */
    PLANE_FRONT, /* The front buffer, where there are two. */
    PLANE_DEPTH_STENCIL,
    PLANE_COUNT,
};

/* Set the first three members, and leave the rest zero. */
struct mesa_target {
    GLsizei width;
    GLsizei height;
    struct visual visual;

    struct mesa_group *group; /* Held: where the planes are, or NULL while there is none. */
    GLuint first_name;
    unsigned planes;  /* BIT(plane) for each that exists. */
    uint64_t storage; /* Changes whenever a plane is made, and is never the same for two targets. */
};

/* Frees the planes. The target can be used again. */
void mesa_target_clear(struct mesa_target *target);

/* The rest return false if memory ran out, and may leave another context in use. */

/* Writes packed rows into a rectangle inside a plane, which is then in `group`. */
bool mesa_target_write(struct mesa_target *target, struct mesa_group *group, enum plane plane,
                       const GLint box[4], const uint32_t *pixels);

/* Reads a rectangle inside a plane that exists into packed rows. */
bool mesa_target_read(struct mesa_target *target, enum plane plane, const GLint box[4],
                      uint32_t *pixels);

/* Has a context draw on, or read from, a target's `buffer` whenever it has no framebuffer object
 * bound. On success the context is in use. */
bool mesa_attach_draw(struct mesa_context *context, struct mesa_target *target, GLenum buffer);
bool mesa_attach_read(struct mesa_context *context, struct mesa_target *target, GLenum buffer);

/* BIT(plane) for each colour plane that a draw or read buffer's name takes in. */
static inline unsigned planes_named(const struct visual *visual, GLenum buffer)
{
    if (!visual->double_buffered)
        return buffer == GL_NONE ? 0 : BIT(PLANE_MAIN);
    return (buffer_has_back(buffer) ? BIT(PLANE_MAIN) : 0) |
           (buffer_has_front(buffer) ? BIT(PLANE_FRONT) : 0);
}
