/* A pass is a run of commands on one set of attachments. It waits until its pixels are wanted.
 *
 * An image has at most one waiting pass that draws on it, and does not change while others that
 * sample it wait. So passes can run in any order, each after those whose results it samples. */
#pragma once

#include "proto/base/bytes.h"
#include "server/native/pass/device.h"
#include "server/native/pass/queue.h"
#include "server/native/raster/render_tile.h"
#include "server/native/shadow/casters.h"

/* A clear that left nothing of what the pass had done to a buffer. */
struct overwrite {
    struct box box;
    uint32_t value;
};

struct pass {
    struct queue queue;
    struct native *native;
    unsigned slot;
    uint64_t number;
    struct render_target target; /* Its images are held. */
    struct texture_binding *bindings;
    bool bindings_ready;
    struct bytes held;      /* Pointers to counted objects. */
    size_t held_size;       /* About what they cost. */
    size_t disowned_before; /* counted_disowned_size at its start. */

    struct overwrite overwrite[BUFFER_COUNT]; /* The last of each buffer... */
    struct box written[BUFFER_COUNT];         /* ...and where that may have changed since. */
    struct casters *casters; /* Owned, or NULL. They stand for the depths that it would draw. */
    bool counts_samples;
    bool closed; /* It takes no more commands. */

    uint64_t started; /* How many of its primitives the geometry stage has been given. */
    bool binned;      /* All have been through it. */
    bool uses_bins;
    uint32_t columns, rows;
    struct bin *bins; /* Owned. Empty unless it uses them. */
    size_t bin_capacity;
    _Atomic size_t block_bytes;
    struct scratch scratches[]; /* For each thread: the bin blocks, and what they point at. */
};

/* pass.c: the life of a pass. */

/* A pass on images that have no writer. NULL if memory ran out. */
struct pass *pass_open(struct native *native, const struct render_target *target);

/* Holds a counted object, which costs `size` bytes. False if memory ran out. */
bool pass_hold(struct pass *pass, void *object, size_t size);

/* Ends a pass, and leaves undone whatever it has not drawn yet. */
void pass_drop(struct pass *pass);

/* Drops those whose results nobody can see any more. */
void passes_drop_orphans(struct native *native);

/* Takes one that is not in use, or NULL. */
void pass_free(struct pass *pass);

/* run.c: running it. */

/* Starts geometry on the other threads, if they are idle and there is enough to do. */
void pass_get_ahead(struct pass *pass, uint64_t enough);

/* Waits for the geometry that was started. */
void round_end(struct native *native);

/* Closes a pass and runs its geometry, so that only work on single tiles is left. */
void pass_bin(struct pass *pass);

/* Draws one tile of a binned pass, which may lie outside it. Threads may do so at once. */
void pass_draw_tile(struct pass *pass, unsigned column, unsigned row);

/* Draws the tiles that a box touches, and ends the pass if no others are left. */
void pass_draw(struct pass *pass, struct box box);

/* Draws all and ends it. It takes NULL. */
void pass_finish(struct pass *pass);

/* hazards.c: the order between passes and copies. */

/* Runs what waits to change an image. */
void image_settle(struct image *image);

/* Runs what waits to read an image as it is now, but for one pass, which may be NULL. */
void image_release_readers(struct image *image, const struct pass *except);

/* Whether a target has no pixels. The next two take only one that has. */
bool target_is_void(const struct render_target *target);

/* Runs what has to see the attachments as they are now, and the copies into them. */
void target_release_readers(const struct render_target *target);

/* The waiting pass that can take commands for a target, or NULL. Any other on its images is run. */
struct pass *target_find_pass(const struct render_target *target);

/* textures.c: what it samples. */

/* Gets the texels of the textures that a pass has bound since the last time. False if memory ran
 * out. */
bool pass_prepare_textures(struct pass *pass);

/* Frees a pass's casters. Those who sampled them will get texels instead. */
void pass_forget_casters(struct pass *pass);

/* copy.c: copies that wait. */

/* Bins what the copy into an image waits for. Threads may then copy single tiles at once. */
void copy_prepare(struct image *to);
void copy_tile(struct image *to, unsigned column, unsigned row);

/* Carries out what is left of the copy into an image, if it has one, and ends it. */
void copy_finish(struct image *to);
