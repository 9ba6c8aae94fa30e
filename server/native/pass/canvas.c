/* Runs a canvas's queue: geometry jobs on all threads, and then tiles on all threads. */
#include <stdatomic.h>
#include <stdlib.h>

#include "server/native/pass/device.h"
#include "server/native/pass/queue.h"
#include "server/native/raster/render_tile.h"

/* A frame that needs more memory than this is drawn in several rounds. */
#define QUEUE_BYTES (16 * MIB)
#define BLOCK_BYTES (32 * MIB)

enum {
    ROUND_JOBS = 2048,
    /* Enough jobs to keep the threads level, but none too small to be worth waking one for. */
    JOBS_FOR_A_THREAD = 16,
    SMALLEST_JOB = 256,
};

struct canvas {
    struct queue queue;
    struct native *native;
    struct canvas_format format;
    uint32_t columns;
    uint32_t rows;
    struct render_tile *tiles; /* Owned. */
    bool prepared;  /* The queue is empty, but the tiles may still have its bin blocks. */
    bool has_ranks; /* The tiles keep them from round to round. */
    _Atomic bool failed;

    struct job *jobs; /* Owned. ROUND_JOBS of them. */
    size_t job_count;
    _Atomic size_t next_job;
    _Atomic size_t block_bytes;
    struct scratch scratches[]; /* For each thread: the bin blocks, and what they point at. */
};

static size_t tile_count(const struct canvas *canvas)
{
    return (size_t)canvas->columns * canvas->rows;
}

static void release_blocks(struct canvas *canvas)
{
    for (unsigned thread = 0; thread < pool_threads(canvas->native->pool); thread++)
        scratch_release(&canvas->scratches[thread]);
    canvas->block_bytes = 0;
}

static void release_all(struct canvas *canvas)
{
    for (size_t i = 0; canvas->has_ranks && i < tile_count(canvas); i++)
        render_tile_forget_ranks(&canvas->tiles[i]);
    canvas->has_ranks = false;
    release_blocks(canvas);
    queue_release(&canvas->queue);
    canvas->prepared = false;
}

struct canvas *canvas_new(struct native *native, const struct canvas_format *format)
{
    unsigned threads = pool_threads(native->pool);
    struct canvas *canvas =
        aligned_alloc(CACHE_LINE, sizeof *canvas + threads * sizeof(struct scratch));
    if (!canvas)
        return NULL;
    *canvas = (struct canvas){
        .queue = {.scratch.page_pool = &native->page_pool,
                  .format = &canvas->format,
                  .meshes = &native->meshes},
        .native = native,
        .format = *format,
        .columns = (format->width + TILE_SIDE - 1) / TILE_SIDE,
        .rows = (format->height + TILE_SIDE - 1) / TILE_SIDE,
        .jobs = malloc(sizeof(struct job[ROUND_JOBS])),
    };
    for (unsigned thread = 0; thread < threads; thread++)
        canvas->scratches[thread] = (struct scratch){.page_pool = &native->page_pool};
    canvas->tiles = calloc(tile_count(canvas), sizeof(struct render_tile));
    if (!canvas->tiles || !canvas->jobs) {
        canvas_free(canvas);
        return NULL;
    }
    if (format->opaque)
        canvas_reset(canvas, &(struct canvas_fill){0});
    return canvas;
}

void canvas_free(struct canvas *canvas)
{
    if (!canvas)
        return;
    release_all(canvas);
    for (size_t i = 0; canvas->tiles && i < tile_count(canvas); i++)
        render_tile_destroy(&canvas->tiles[i]);
    free(canvas->tiles);
    free(canvas->jobs);
    free(canvas);
}

void canvas_reset(struct canvas *canvas, const struct canvas_fill *fill)
{
    struct clearing clearing = clearing_of(fill, &canvas->format);
    for (size_t i = 0; i < tile_count(canvas); i++)
        render_tile_reset(&canvas->tiles[i], clearing.color, clearing.depth);
    release_all(canvas);
    canvas->failed = false;
}

static void draw_tile(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct canvas *canvas = user;
    if (!canvas->tiles[index].first)
        return;
    struct box whole = {0, 0, (int32_t)canvas->format.width, (int32_t)canvas->format.height};
    struct box box =
        box_within(whole, (int64_t)(index % canvas->columns) * TILE_SIDE,
                   (int64_t)(index / canvas->columns) * TILE_SIDE, TILE_SIDE, TILE_SIDE);
    if (!render_tile_draw(&canvas->tiles[index], canvas->native->kernels, box, canvas->prepared))
        canvas->failed = true;
}

static void draw_tiles(struct canvas *canvas)
{
    size_t waiting = 0;
    while (waiting < tile_count(canvas) && !canvas->tiles[waiting].first)
        waiting++;
    if (waiting < tile_count(canvas))
        pool_run(canvas->native->pool, tile_count(canvas), draw_tile, canvas);
}

/* Jobs are claimed in order and always completed, so the ones that ran have no gap. */
static void run_jobs(void *user, size_t index, unsigned thread)
{
    (void)index;
    struct canvas *canvas = user;
    struct scratch *scratch = &canvas->scratches[thread];
    for (size_t next;
         canvas->block_bytes < BLOCK_BYTES && (next = canvas->next_job++) < canvas->job_count;) {
        struct workspace *workspace = native_workspace(canvas->native, thread);
        if (!workspace) {
            canvas->failed = true;
            continue;
        }
        struct job *job = &canvas->jobs[next];
        size_t size = scratch->size;
        binner_open(&workspace->binner, scratch, canvas->native->round, canvas->columns,
                    canvas->rows, &job->blocks);
        geometry_run(canvas->native->kernels, workspace, job);
        if (!binner_close(&workspace->binner))
            canvas->failed = true;
        canvas->block_bytes += scratch->size - size;
    }
}

/* Takes the queue from the cursor to the tiles, as far as memory allows, and moves the cursor. */
static void run_round(struct canvas *canvas, struct cursor *cursor)
{
    unsigned threads = pool_threads(canvas->native->pool);
    uint64_t share = canvas->queue.primitive_count / ((uint64_t)threads * JOBS_FOR_A_THREAD);
    uint32_t job_size = (uint32_t)CLAMP(share, SMALLEST_JOB, CHUNK_PRIMITIVES);
    for (canvas->job_count = 0; cursor->operation && canvas->job_count < ROUND_JOBS;) {
        struct job *job = &canvas->jobs[canvas->job_count++];
        *job = (struct job){.start = *cursor};
        job->count = cursor_skip(cursor, job_size);
    }
    canvas->next_job = 0;
    canvas->native->round++;
    pool_run(canvas->native->pool, MIN(threads, canvas->job_count), run_jobs, canvas);

    size_t done = MIN(canvas->next_job, canvas->job_count);
    if (done < canvas->job_count)
        *cursor = canvas->jobs[done].start;
    for (size_t i = 0; i < done; i++) {
        for (struct bin_block *block = canvas->jobs[i].blocks, *next; block; block = next) {
            next = block->next;
            render_tile_add(&canvas->tiles[block->tile], block);
        }
    }
}

void canvas_prepare(struct canvas *canvas)
{
    struct cursor cursor = {.operation = canvas->queue.first};
    canvas->native->meshes.frame += cursor.operation != NULL;
    while (cursor.operation) {
        run_round(canvas, &cursor);
        if (cursor.operation) {
            canvas->has_ranks = true;
            draw_tiles(canvas);
            release_blocks(canvas);
        }
    }
    queue_forget_operations(&canvas->queue);
    canvas->prepared = true;
}

bool canvas_finish(struct canvas *canvas)
{
    canvas_prepare(canvas);
    draw_tiles(canvas);
    release_all(canvas);
    return !canvas->failed;
}

static struct queue *open_queue(struct canvas *canvas)
{
    if (canvas->prepared || canvas->queue.scratch.size >= QUEUE_BYTES ||
        canvas->queue.primitive_count >= QUEUE_PRIMITIVES)
        canvas_finish(canvas);
    return &canvas->queue;
}

void canvas_clear(struct canvas *canvas, const struct native_setup *setup, GLbitfield buffers)
{
    if (!queue_clear(open_queue(canvas), setup, buffers))
        canvas->failed = true;
}

void canvas_draw(struct canvas *canvas, const struct native_setup *setup, const struct draw *draw)
{
    if (!queue_draw(open_queue(canvas), setup, draw))
        canvas->failed = true;
}

void canvas_bitmap(struct canvas *canvas, const struct native_setup *setup,
                   const struct bitmap *bitmap)
{
    if (!queue_bitmap(open_queue(canvas), setup, bitmap))
        canvas->failed = true;
}

struct tile canvas_tile(struct canvas *canvas, unsigned column, unsigned row, unsigned thread)
{
    size_t index = (size_t)row * canvas->columns + column;
    draw_tile(canvas, index, thread);
    const struct tile_buffer *buffer = &canvas->tiles[index].color;
    return (struct tile){buffer->varied ? buffer->words : NULL, TILE_SIDE, buffer->value};
}

void canvas_read_depth_stencil(struct canvas *canvas, const GLint box[4], uint32_t *values)
{
    for (size_t y = (size_t)box[1]; y < (size_t)box[1] + (size_t)box[3]; y++) {
        const struct render_tile *row = canvas->tiles + y / TILE_SIDE * canvas->columns;
        for (size_t x = (size_t)box[0]; x < (size_t)box[0] + (size_t)box[2]; x++) {
            const struct tile_buffer *buffer = &row[x / TILE_SIDE].depth;
            *values++ = buffer->varied ? buffer->words[y % TILE_SIDE * TILE_SIDE + x % TILE_SIDE]
                                       : buffer->value;
        }
    }
}
