/* A surface, and which engine has its picture.
 *
 * A picture starts when every buffer has one value throughout, as after a full clear. From there
 * its commands go into the journal, which the native pipeline plays. At the first command that
 * needs Mesa, Mesa plays the journal instead and keeps the picture until the next one starts. So
 * the engine depends on the picture's own commands alone, and no picture has pixels of both. */
#pragma once

#include "server/mesa/target.h"
#include "server/session/journal.h"

struct surface {
    struct session *session;
    struct mesa_target target;   /* Its size and visual too. */
    struct render_target canvas; /* Its images are held. */

    struct canvas_fill cleared; /* Each buffer's value at its last whole clear... */
    GLbitfield written;         /* ...and those that have been drawn on since. */

    struct canvas_fill fill; /* What the picture started as. */
    struct journal journal;
    struct journal_cursor played; /* How far the canvas has got. */
    const char *fallback;         /* Why Mesa has the picture, or NULL. */
    bool expect_native;           /* The last picture was, so this one is played without waiting. */
    unsigned presents;            /* Of this picture. */
    unsigned copied; /* BIT(plane) for each of a native picture that Mesa has a copy of, to read. */
    unsigned peeks;  /* How often it has been given only a part since the last command. */

    /* Owned, or NULL until needed. With two buffers it is the front one, and otherwise scratch. */
    uint32_t *front;
    bool front_in_mesa; /* Mesa's PLANE_FRONT is up to date... */
    bool front_stale;   /* ...and is newer than `front`. */
    int16_t *accum;     /* Owned, or NULL while it is all zeros. */

    /* Since the last Present, for struct picture: */
    bool restarted;
    bool leans_on_past;
    bool captured;
};

/* It needs surface_resize before any other use. NULL if memory ran out. */
struct surface *surface_new(struct session *session, const struct visual *visual);

/* Takes a struct surface, or NULL. */
void surface_free(void *surface);

/* Those that follow fail the session if memory runs out. */

void surface_resize(struct surface *surface, GLsizei width, GLsizei height);

void surface_note_writes(struct surface *surface, GLbitfield buffers);

/* Notes a clear of `buffers`, which sets every bit of those in `whole`. True if a new picture
 * starts with it, and then it is done. */
bool surface_note_clear(struct surface *surface, const struct gl_state *state, GLbitfield buffers,
                        GLbitfield whole);

/* Adds a command to a native picture, as journal_add does, or returns why it cannot. */
const char *surface_journal(struct surface *surface, const struct command *command,
                            const struct gl_state *state, uint32_t parts);

/* Starts on what has been journaled, if it is likely to stay native. */
void surface_get_ahead(struct surface *surface);

/* Hands the canvas all of a native picture's commands. */
void surface_play(struct surface *surface);

/* Completes a native picture so far. */
bool surface_finish(struct surface *surface);

/* False, and the session fails, if its engine is ENGINE_NATIVE. */
bool surface_may_use_mesa(struct session *session, const char *reason);

/* Gives the picture to Mesa, and has the context draw on its `buffer`. */
bool surface_draw_in_mesa(struct surface *surface, struct context *context, GLenum buffer,
                          const char *reason);

/* Makes sure that Mesa has these planes in a group, whichever engine drew them: at least the part
 * in `box`, or all if that is NULL. */
bool surface_show_mesa(struct surface *surface, struct mesa_group *group, unsigned planes,
                       const GLint box[4]);

/* Reads a rectangle inside a colour plane into packed rows. */
bool surface_read(struct surface *surface, enum plane plane, const GLint box[4], uint32_t *pixels);

void surface_present(struct surface *surface, const Wire__Present *request);

/* These answer the session's readback: with a native picture, or with packed rows. */
void readback_send_canvas(struct surface *surface);
void readback_send_rows(struct session *session, const uint32_t *pixels, uint32_t width,
                        uint32_t height);

/* Whether a rectangle has pixels, all of which are the surface's. */
static inline bool surface_holds(const struct surface *surface, const GLint box[4])
{
    return box[0] >= 0 && box[1] >= 0 && box[2] > 0 && box[3] > 0 &&
           box[2] <= surface->target.width - box[0] && box[3] <= surface->target.height - box[1];
}

static inline size_t surface_area(const struct surface *surface)
{
    return (size_t)surface->target.width * (size_t)surface->target.height;
}
