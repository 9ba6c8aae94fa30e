/* The Mesa engine. A session has one Mesa context for all its own, made when a command first needs
 * it. Mesa owns nothing but shaders: it is given state and pixels just before it needs them. */
#pragma once

#include "proto/base/bytes.h"
#include "server/mesa/arrays.h"

/* One layer of a texture's level, or a renderbuffer. All zeros is none. */
struct mesa_attachment {
    GLuint name;
    GLenum target; /* GL_RENDERBUFFER, a texture's target, or a face of a cube map. */
    GLint level;
    GLint layer;
};

/* Colour attachment i is draw buffer i, and the first is the read buffer. */
struct mesa_framebuffer {
    struct mesa_attachment attachment[ATTACHMENT_COUNT];
    /* The top row comes first, as in a window. Mesa breaks ties and places samples by that. */
    GLint flipped;
    /* The colours have no alpha, and whatever Mesa keeps in its place stands for 1. Mesa reads its
     * own formats without alpha a byte at a time, which is five times as slow. */
    GLint padded;
};

/* All zeros is one that has not been used. */
struct mesa {
    void *handle;    /* Owned: the platform's context, or NULL. */
    char fault[200]; /* Why there can be none, or empty. */

    struct gl_state applied; /* What Mesa has of the state. */
    uint32_t stale_parts;    /* Those that may differ from the state of the next command. */
    bool attributes_unknown; /* Its current attributes and materials may be others than those. */
    bool corrected;          /* Its lights and materials carry the corrections of sync.c. */
    struct mesa_arrays arrays;
    bool padded; /* Its blend factors are those for a padded framebuffer. */
    GLuint program;
    bool has_bitmaps; /* Some that sample a texture may not have been drawn yet. */
    GLuint bound[IMAGE_UNITS][TARGET_COUNT];
    struct mesa_framebuffer draw;
    struct mesa_framebuffer read;
    struct bytes converted; /* Arrays that Mesa cannot take as they are. */
};

/* Says how many threads Mesa is to draw with, and whether it keeps compiled shaders in the current
 * folder. It counts only before Mesa starts. */
void mesa_configure(unsigned threads, bool caches);

/* Loads Mesa and its driver, unless that has been done. NULL, or why they do not work. */
const char *mesa_start(void);

/* Makes the context the one that `gl` acts on. If it cannot, it sets `fault`. */
bool mesa_use(struct mesa *mesa);

void mesa_destroy(struct mesa *mesa);

/* Further contexts, for OpenGL 3.3. `share` may be NULL. On failure it gives NULL, and says why. */
void *mesa_context_new(void *share, const char **fault);
void mesa_context_free(void *handle);
bool mesa_make_current(void *handle);
bool mesa_is_current(const void *handle);

/* The rest need the context in use. */

/* Binds a buffer of zeros at each uniform binding that has none, and makes it if `blank` is 0. Mesa
 * crashes on a block with no buffer in a raster position, and in selection and feedback. */
void mesa_fill_uniform_bindings(GLuint *blank);

/* Brings it up to `state`, of which only `parts` and the stale parts can differ from what it has.
 */
void mesa_sync(struct mesa *mesa, const struct gl_state *state, uint32_t parts);

/* `binding` is GL_DRAW_FRAMEBUFFER or GL_READ_FRAMEBUFFER. */
void mesa_attach(struct mesa *mesa, GLenum binding, const struct mesa_framebuffer *framebuffer);

/* Gives it one attribute of a vertex, past mesa_sync. It is an attribute_sink. */
void mesa_attribute(void *mesa, enum slot slot, const float value[4]);

/* Returns the GL error. */
GLenum mesa_draw(struct mesa *mesa, const struct draw *draw);

/* Sets the raster position to `x`, `y`, with the other values of the state that Mesa has. */
void mesa_place_raster(struct mesa *mesa, float x, float y);
