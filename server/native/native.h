/* The native pipeline: farlight's own transform, lighting and rasterising.
 *
 * Commands are recorded in passes, which run when their pixels are wanted, on all of the pool's
 * threads. The bytes that come out depend on the commands alone: not on the thread count, on when a
 * pass ran, or on earlier frames. docs/architecture.md describes the stages.
 *
 * One thread calls these functions at a time, except where one says otherwise. */
#pragma once

#include "server/native/image.h"
#include "server/native/pixel_lighting.h"
#include "server/native/pool.h"
#include "server/native/texture_view.h"

struct render_target {
    struct image *color; /* Either may be NULL. They have the same samples, but any sizes. */
    struct image *depth_stencil;
    uint32_t color_layer;
    uint32_t width, height; /* The area that all attachments have. */
    bool depth, stencil;    /* Which parts of depth_stencil are attached. */
    bool window; /* Not a framebuffer object. llvmpipe lays a window's samples out upside down. */
};

/* An occlusion query's count. It is complete after native_finish. */
struct sample_counter {
    struct counted counted;
    _Atomic uint64_t passed;
};

/* What a command is drawn with. All of it is copied or held as needed. */
struct native_setup {
    struct render_target target;
    const struct gl_state *state;
    uint32_t changed; /* The parts that may differ from the last command, on whatever target. */
    struct texture_view *textures[TEXTURE_UNITS]; /* NULL where a unit does not texture. */
    struct sample_counter *counter;               /* Or NULL. */
    /* NULL to light vertices. A change to it counts as one of PART_LIGHTING. */
    const struct pixel_lighting *per_pixel;
    uint64_t slots; /* With it: those for which the draw has arrays. */
};

/* glBitmap, glDrawPixels and glCopyPixels, after pixel transfer. The fragments' other attributes
 * come from the raster position, and the zoom of all but a bitmap from the state too. */
struct pixel_rectangle {
    struct counted counted;
    enum {
        PIXELS_BITMAP,
        PIXELS_COLOR,
        PIXELS_DEPTH,
        PIXELS_STENCIL,
        PIXELS_DEPTH_STENCIL
    } kind;
    float x, y; /* The window position of the first pixel's corner. Whole numbers for a bitmap. */
    uint32_t width, height;
    /* Packed rows, bottom first. A bitmap has whole bytes in a row, highest bit first. Colours are
     * as in IMAGE_RGBA8, and the rest as in IMAGE_DEPTH32F_STENCIL8. */
    _Alignas(16) uint8_t data[];
};

/* Such pixels make no fragments, and are written under the scissor box and the write masks alone.
 */
static inline bool pixels_have_stencil(const struct pixel_rectangle *pixels)
{
    return pixels->kind == PIXELS_STENCIL || pixels->kind == PIXELS_DEPTH_STENCIL;
}

/* The name of the instruction-set tier in use: the CPU's best, unless FARLIGHT_TIER lowers it. */
const char *native_tier(void);

struct native *native_new(struct pool *pool);
void native_free(struct native *native);

/* Draws a small picture and drops it, so that the first real one finds its pages in place. */
void native_warm(struct native *native);

/* Gives back scratch memory and meshes, for a session that has gone idle. */
void native_trim(struct native *native);

/* True for ever once work has been lost for lack of memory. Any thread may ask. */
bool native_failed(const struct native *native);

/* glClear under the state's scissor box and write masks. */
void native_clear(struct native *native, const struct native_setup *setup, GLbitfield buffers);

/* `holder` is a counted object that keeps the draw's runs and data alive, and is held for as long
 * as they are needed. If it is NULL, they must outlast the drawing. */
void native_draw(struct native *native, const struct native_setup *setup, const struct draw *draw,
                 void *holder);
void native_pixels(struct native *native, const struct native_setup *setup,
                   struct pixel_rectangle *pixels);

/* Lets idle threads start on geometry while the caller decodes further commands. */
void native_get_ahead(struct native *native);

/* Runs all that counts samples. Other work can wait, since unread pixels cannot be observed. */
void native_finish(struct native *native);
