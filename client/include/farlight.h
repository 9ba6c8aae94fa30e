/* libfarlight: OpenGL 2.1 on a farlight server.
 *
 * A session is one connection. It holds contexts, which keep GL state, and surfaces, which keep
 * pixels. Once fl_make_current has bound them to a thread, every GL function works under the
 * prefix "fl", with GL's own signature and constants: glLightfv is flLightfv. Without a current
 * context they do nothing.
 *
 * Calls are batched, and wait for the server only when they need an answer that the library
 * cannot know. The library never exits, aborts, prints or touches signal handlers. When a session
 * fails, it stays failed: its calls do nothing, and fl_error says why.
 *
 * Any thread may use a session, and a context is current on one thread at a time. Callbacks run
 * in order on a thread of the library's, and must call nothing of it but fl_error and the
 * fl_frame_ functions. A child of fork finds its parent's sessions failed, and may open its own.
 */
#ifndef FARLIGHT_H
#define FARLIGHT_H

#include <stddef.h>
#include <stdint.h>

#include <farlight_gl.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct fl_session fl_session;
typedef struct fl_context fl_context;
typedef struct fl_surface fl_surface;
typedef struct fl_frame fl_frame;

/* What a function that can fail returns. Later releases may add failures. */
typedef enum fl_result {
    FL_OK = 0,
    FL_INVALID = 1,     /* A wrong argument, or a call at the wrong time. */
    FL_NO_MEMORY = 2,   /* In this process. */
    FL_UNREACHABLE = 3, /* No server answered, or it is full: another may serve. */
    FL_REFUSED = 4,     /* A wrong token, certificate or version. */
    FL_LOST = 5,        /* The server or the session's process went away: a new session may work. */
    FL_LIMIT = 6,       /* The session went past one of the server's limits. */
    FL_UNSUPPORTED = 7, /* A command needs Mesa: the engine is "native", or there is none. */
    FL_PROTOCOL = 8,    /* One end sent what the other cannot accept. */
    FL_IO = 9           /* A file could not be read or written. */
} fl_result;

/* The library's version, as in "1.1.0". */
const char *fl_version(void);

/* ---- Sessions ---- */

/* Makes a session that is not yet connected. NULL if memory ran out. */
fl_session *fl_session_new(void);

/* Ends a session and frees it, with its contexts and surfaces. NULL is allowed. */
void fl_session_free(fl_session *session);

/* Sets an option before fl_connect. One that is not set comes from the environment: "token-file"
 * from FARLIGHT_TOKEN_FILE, and so on. NULL unsets an option, and "" gives it its default whatever
 * the environment says.
 *
 *   server       HOST:PORT or [IPV6]:PORT. The default is 127.0.0.1:7420.
 *   token        The server's token.
 *   token-file   A file that holds it.
 *   tls          "auto" (the default: on unless the server is on loopback), "on" or "off".
 *   tls-ca       A file of certificates to trust in place of the system's. It turns "auto" on.
 *   engine       "auto" (the default), "native" or "osmesa".
 *   codec        "auto" (the default), "raw", "lz4", "zstd" or "jpeg".
 *   lighting     "vertex" (the default), or "pixel" to evaluate the equation at every pixel.
 *   record       A file to save the session's commands in.
 */
fl_result fl_set_option(fl_session *session, const char *name, const char *value);

fl_result fl_connect(fl_session *session);

/* FL_OK, or how the session failed. */
fl_result fl_status(fl_session *session);

/* One line that names the cause of the last failure, or "". It lasts until the next failure. */
const char *fl_error(fl_session *session);

/* Sends what is batched, and waits until the server has run it and every callback has returned. */
fl_result fl_wait(fl_session *session);

/* Writes the session's figures as one JSON object. It returns the length as snprintf does. */
size_t fl_stats(fl_session *session, char *text, size_t capacity);

/* ---- Contexts and surfaces ---- */

/* A surface has 8-bit RGBA colour, and these besides. */
enum {
    FL_DEPTH = 1,         /* 24 bits. */
    FL_STENCIL = 2,       /* 8 bits. */
    FL_ACCUM = 4,         /* 16 bits a channel. */
    FL_DOUBLE_BUFFER = 8, /* A back buffer, which asking for a frame copies to the front. */
    FL_OPAQUE = 16,       /* No alpha: it reads as 1. */
    FL_MULTISAMPLE = 32   /* 4 samples a pixel. A server of release 1.0 refuses it. */
};

/* `share` is NULL, or a context whose lists, buffers, textures and programs the new one shares.
 * NULL on failure. */
fl_context *fl_context_new(fl_session *session, fl_context *share);

/* The context must not be current on another thread. NULL is allowed. */
void fl_context_free(fl_context *context);

/* NULL on failure, as for a side above the server's limit, which is 16,384 at most. */
fl_surface *fl_surface_new(fl_session *session, int width, int height, unsigned flags);

/* A new size blanks the surface. */
fl_result fl_surface_resize(fl_surface *surface, int width, int height);

/* Contexts that use the surface are left without one. NULL is allowed. */
void fl_surface_free(fl_surface *surface);

/* Binds a context to this thread, or none if it is NULL. `read` is NULL to read from `draw`, and
 * `draw` is NULL to use only framebuffer objects. A context's first surface sets its viewport. */
fl_result fl_make_current(fl_context *context, fl_surface *draw, fl_surface *read);

/* The GL function with a name such as "glBindBuffer" or "glBindBufferARB", or NULL. */
void (*fl_get_proc_address(const char *name))(void);

/* ---- Frames ---- */

/* Waits for the surface's picture and writes it as R, G, B, A bytes. `top_row` is where the top
 * row goes, and `stride` is the bytes from one row to the next below, which may be negative. The
 * pixels are exact unless the codec is "jpeg". */
fl_result fl_read_frame(fl_surface *surface, void *top_row, ptrdiff_t stride);

/* The frame and its pixels last until the callback returns. */
typedef void fl_frame_callback(void *user, const fl_frame *frame);

/* Asks for the surface's picture and goes on. The callback gets every frame, in order, as exact as
 * fl_read_frame's. This waits only while too many frames are on their way. */
fl_result fl_stream_frame(fl_surface *surface, fl_frame_callback *callback, void *user);

int fl_frame_width(const fl_frame *frame);
int fl_frame_height(const fl_frame *frame);

/* Packed rows of R, G, B, A bytes, the top row first. */
const uint8_t *fl_frame_pixels(const fl_frame *frame);

/* ---- Lighting ---- */

/* Gets `count` values, or none and the GL error that the query raised. */
typedef void fl_light_callback(void *user, GLenum error, const GLfloat *values, int count);

/* Asks the server for what flGetLightfv gives in the current context, and goes on. The callback
 * is not called if the session fails first. */
fl_result fl_query_light(GLenum light, GLenum pname, fl_light_callback *callback, void *user);

/* Gets a code from docs/lighting.md, and a line on what was seen and the call that mends it. */
typedef void fl_explain_callback(void *user, const char *code, const char *text);

/* Has likely lighting mistakes reported, each at most once. Call it before fl_connect. */
fl_result fl_explain(fl_session *session, fl_explain_callback *callback, void *user);

typedef enum fl_probe_format {
    FL_PROBE_TABLE = 1,
    FL_PROBE_JSON = 2
} fl_probe_format;

/* Gets whole lines, which docs/lighting.md describes. JSON is one object on one line. */
typedef void fl_probe_callback(void *user, const char *text);

/* Watches a pixel, with 0, 0 at the top left, in all that is drawn from now on. The callback is
 * told why it has its colour before each frame arrives, and for each flReadPixels of its colour.
 * That makes drawing several times slower. A later call replaces the probe, and a NULL callback
 * ends it. Either first waits for the answers that are on their way. */
fl_result fl_probe(fl_session *session, int x, int y, fl_probe_format format,
                   fl_probe_callback *callback, void *user);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
