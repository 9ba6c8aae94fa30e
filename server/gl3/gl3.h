/* Contexts of OpenGL 3.3 and OpenGL ES 3.0. Mesa owns their state and objects, and gets each call
 * once that has been checked. Whatever the API, Mesa's own context is a compatibility one: OSMesa
 * has no ES, and only that profile can draw straight from the session's buffers.
 *
 * What cannot be done is noted as a failure of the engines. */
#pragma once

#include <gl.pb-c.h>

#include "proto/state/gl3.h"
#include "server/engines/resource.h"

struct gl3_context;
struct gl3_draw;
struct window;

/* What a session's contexts have in common. Set the first three members, and leave the rest zero.
 */
struct gl3 {
    struct engines *engines;
    struct map *buffers; /* The session's blobs, by id. */
    struct range_cache *ranges;
    struct gl3_group *groups;
};

/* `share` may be NULL. NULL if memory ran out, or Mesa cannot be used. */
struct gl3_context *gl3_context_new(struct gl3 *gl3, enum api api, struct gl3_context *share);

/* It takes NULL too. */
void gl3_context_free(struct gl3_context *context);

/* Puts a context in use, with the windows that are its default framebuffer. Either may be NULL. It
 * comes before each of the next three. */
bool gl3_enter(struct gl3_context *context, struct window *draw, struct window *read);

/* Makes a call whose pointers have been checked, and returns its GL error. */
GLenum gl3_call(struct gl3_context *context, const struct call *call, uint32_t *result);

/* The bytes that an output of SIZE_OF_OBJECT will get, or the call's GL error. */
GLenum gl3_output_size(struct gl3_context *context, const struct call *call, size_t *size);

/* Returns the GL error. */
GLenum gl3_draw(struct gl3_context *context, const struct gl3_draw *draw);

/* Ends a primitive that is open in Mesa, so that Mesa can do something else. */
void gl3_interrupt(struct gl3_context *context);

/* Checks a Draw, and makes a counted object of it. NULL if it is malformed or memory ran out. */
struct gl3_draw *gl3_draw_new(struct gl3 *gl3, enum api api, const Wire__Draw *wire);

/* These tell of bytes that are about to change in one of the session's buffers, and of its end. */
void gl3_note_upload(struct gl3 *gl3, uint32_t id, size_t from, size_t to);
void gl3_note_free(struct gl3 *gl3, uint32_t id);

/* A window lends a surface's buffers to these contexts. */
enum window_buffer {
    WINDOW_FRONT,
    WINDOW_BACK, /* NULL unless the surface is double-buffered. */
    WINDOW_DEPTH_STENCIL,
    WINDOW_BUFFERS,
};

/* It holds the resources, all but the first of which may be NULL. NULL if memory ran out. */
struct window *window_new(const struct visual *visual,
                          struct resource *const buffers[WINDOW_BUFFERS]);

/* The rest take NULL for a window too. */
void window_free(struct window *window);

/* Brings one of the resources up to date with what has been drawn, or all of them for NULL. */
void window_give_back(struct window *window, const struct resource *buffer);

/* Gives all back, for a context of OpenGL 2.1 to draw on. */
void window_yield(struct window *window);

/* Comes before a swap. True if the back resource lacks the back buffer's pixels. Then the swap is
 * done by pulling each row of tiles into the front resource's image. */
bool window_swap(struct window *window);
void window_pull_row(struct window *window, struct image *image, unsigned row);
