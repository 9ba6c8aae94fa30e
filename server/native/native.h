/* The native pipeline: farlight's own transform, lighting and rasterising.
 *
 *   canvas -> queue -> geometry -> bins -> tile
 *
 * The geometry stage takes a chunk of primitives at a time, from a draw's arrays or from its mesh.
 * Kernels place, cull and light the chunk, and turn its small triangles into finished pixels, the
 * fragment lists. The rest go through primitives, clip and setup, and become primitives. Bins sort
 * both by tile, and each tile's tile draws them.
 *
 * Work is queued and runs late, on all of the pool's threads. The bytes that come out depend on
 * the commands alone: not on the thread count, on when the queue ran, or on earlier frames.
 * One thread calls these functions at a time, except where one says otherwise. */
#pragma once

#include "proto/state/state.h"
#include "server/native/pool.h"
#include "server/native/texture_view.h"
#include "server/native/tile.h"

struct native; /* What a session's canvases share: kernels, scratch memory and caches. */
struct canvas; /* Colour, depth and stencil for one surface, and the work queued on them. */

struct canvas_format {
    uint32_t width; /* 1 to MAX_VIEWPORT_SIDE. */
    uint32_t height;
    bool depth; /* Without a buffer, its test passes always. */
    bool stencil;
    bool opaque; /* Alpha is 255 whatever is drawn. */
};

/* The same value in every pixel. */
struct canvas_fill {
    float color[4];
    double depth;
    uint8_t stencil;
};

/* What a command is drawn with. The state is copied as needed. The textures, and a draw's runs
 * and the data of its arrays, must stay until the next canvas_finish, canvas_reset or canvas_free.
 * The struct draw and its struct arrays need last only for the call. */
struct native_setup {
    const struct gl_state *state;
    uint32_t changed; /* The parts that may differ from this canvas's last command. */
    const struct texture_view *textures[TEXTURE_UNITS]; /* NULL where a unit does not texture. */
};

/* glBitmap, with the raster position resolved. */
struct bitmap {
    int32_t x; /* The window position of the first bit. */
    int32_t y;
    uint32_t width;
    uint32_t height;
    float depth;
    float color[4];
    const uint8_t *bits; /* Rows of whole bytes, highest bit first. It stays as a draw's data do. */
};

/* The name of the instruction-set tier in use: the CPU's best, unless FARLIGHT_TIER lowers it. */
const char *native_tier(void);

struct native *native_new(struct pool *pool);
void native_free(struct native *native);

/* Draws a small picture and drops it, so that the first real one finds its pages in place. */
void native_warm(struct native *native);

/* Gives back scratch memory and meshes, for a session that has gone idle. */
void native_trim(struct native *native);

/* NULL if the pipeline can draw this, and otherwise the GL call that stands in the way, as in
 * "glEnable(GL_POLYGON_STIPPLE)". `draw` is NULL for a bitmap. The caller has already ruled out
 * shaders, framebuffer objects, other draw buffers and textures that struct texture_view cannot
 * hold. */
const char *native_obstacle(const struct native_setup *setup, const struct draw *draw);

/* A new canvas is all zeros. NULL if memory ran out. */
struct canvas *canvas_new(struct native *native, const struct canvas_format *format);
void canvas_free(struct canvas *canvas);

/* Drops all queued work and fills every buffer. */
void canvas_reset(struct canvas *canvas, const struct canvas_fill *fill);

/* glClear under the state's scissor box and write masks. */
void canvas_clear(struct canvas *canvas, const struct native_setup *setup, GLbitfield buffers);
void canvas_draw(struct canvas *canvas, const struct native_setup *setup, const struct draw *draw);
void canvas_bitmap(struct canvas *canvas, const struct native_setup *setup,
                   const struct bitmap *bitmap);

/* Runs the queue's geometry, so that only work on single tiles is left. */
void canvas_prepare(struct canvas *canvas);

/* Finishes one tile of a prepared canvas and shows its colours, which stay until the next command.
 * Jobs of the pool may call it at once for different tiles, each with its own `thread`, and so
 * use a tile while it is in the cache. A second call for a tile costs nothing. */
struct tile canvas_tile(struct canvas *canvas, unsigned column, unsigned row, unsigned thread);

/* Runs all queued work. False if memory ran out since the last reset, so that some was lost. */
bool canvas_finish(struct canvas *canvas);

/* Reads a rectangle inside a finished canvas into packed rows: 24 bits of depth above 8 of
 * stencil, as in GL_UNSIGNED_INT_24_8. */
void canvas_read_depth_stencil(struct canvas *canvas, const GLint box[4], uint32_t *values);
