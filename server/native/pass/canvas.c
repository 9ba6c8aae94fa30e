/* Runs a canvas's queue: geometry jobs on all threads, and then tiles on all threads. */
#include <stdatomic.h>
#include <stdlib.h>

#include "server/native/pass/device.h"
#include "server/native/pass/queue.h"
#include "server/native/raster/render_tile.h"

/* A frame that needs more memory than this is drawn in several rounds. */
#define QUEUE_BYTES (16 * MIB)
#define PARCEL_BYTES (32 * MIB)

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
    struct cell *cells; /* Owned. */
    bool prepared;      /* The queue is empty, but the cells may still have its parcels. */
    bool has_ranks;     /* The cells keep them from round to round. */
    _Atomic bool failed;

    struct job *jobs; /* Owned. ROUND_JOBS of them. */
    size_t job_count;
    _Atomic size_t next_job;
    _Atomic size_t parcel_bytes;
    struct arena arenas[]; /* For each thread: the parcels, and what they point at. */
};

static size_t cell_count(const struct canvas *canvas)
{
    return (size_t)canvas->columns * canvas->rows;
}

static void release_parcels(struct canvas *canvas)
{
    for (unsigned thread = 0; thread < pool_threads(canvas->native->pool); thread++)
        arena_release(&canvas->arenas[thread]);
    canvas->parcel_bytes = 0;
}

static void release_all(struct canvas *canvas)
{
    for (size_t i = 0; canvas->has_ranks && i < cell_count(canvas); i++)
        cell_forget_ranks(&canvas->cells[i]);
    canvas->has_ranks = false;
    release_parcels(canvas);
    queue_release(&canvas->queue);
    canvas->prepared = false;
}

struct canvas *canvas_new(struct native *native, const struct canvas_format *format)
{
    unsigned threads = pool_threads(native->pool);
    struct canvas *canvas =
        aligned_alloc(CACHE_LINE, sizeof *canvas + threads * sizeof(struct arena));
    if (!canvas)
        return NULL;
    *canvas = (struct canvas){
        .queue = {.arena.stock = &native->stock,
                  .format = &canvas->format,
                  .meshes = &native->meshes},
        .native = native,
        .format = *format,
        .columns = (format->width + TILE_SIDE - 1) / TILE_SIDE,
        .rows = (format->height + TILE_SIDE - 1) / TILE_SIDE,
        .jobs = malloc(sizeof(struct job[ROUND_JOBS])),
    };
    for (unsigned thread = 0; thread < threads; thread++)
        canvas->arenas[thread] = (struct arena){.stock = &native->stock};
    canvas->cells = calloc(cell_count(canvas), sizeof(struct cell));
    if (!canvas->cells || !canvas->jobs) {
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
    for (size_t i = 0; canvas->cells && i < cell_count(canvas); i++)
        cell_destroy(&canvas->cells[i]);
    free(canvas->cells);
    free(canvas->jobs);
    free(canvas);
}

void canvas_reset(struct canvas *canvas, const struct canvas_fill *fill)
{
    struct clearing clearing = clearing_of(fill, &canvas->format);
    for (size_t i = 0; i < cell_count(canvas); i++)
        cell_reset(&canvas->cells[i], clearing.color, clearing.depth);
    release_all(canvas);
    canvas->failed = false;
}

static void draw_cell(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct canvas *canvas = user;
    if (!canvas->cells[index].first)
        return;
    struct box whole = {0, 0, (int32_t)canvas->format.width, (int32_t)canvas->format.height};
    struct box box =
        box_within(whole, (int64_t)(index % canvas->columns) * TILE_SIDE,
                   (int64_t)(index / canvas->columns) * TILE_SIDE, TILE_SIDE, TILE_SIDE);
    if (!cell_draw(&canvas->cells[index], canvas->native->kernels, box, canvas->prepared))
        canvas->failed = true;
}

static void draw_cells(struct canvas *canvas)
{
    size_t waiting = 0;
    while (waiting < cell_count(canvas) && !canvas->cells[waiting].first)
        waiting++;
    if (waiting < cell_count(canvas))
        pool_run(canvas->native->pool, cell_count(canvas), draw_cell, canvas);
}

/* Jobs are claimed in order and always completed, so the ones that ran have no gap. */
static void run_jobs(void *user, size_t index, unsigned thread)
{
    (void)index;
    struct canvas *canvas = user;
    struct arena *arena = &canvas->arenas[thread];
    for (size_t next;
         canvas->parcel_bytes < PARCEL_BYTES && (next = canvas->next_job++) < canvas->job_count;) {
        struct workspace *workspace = native_workspace(canvas->native, thread);
        if (!workspace) {
            canvas->failed = true;
            continue;
        }
        struct job *job = &canvas->jobs[next];
        size_t size = arena->size;
        bins_open(&workspace->bins, arena, canvas->native->round, canvas->columns, canvas->rows,
                  &job->parcels);
        geometry_run(canvas->native->kernels, workspace, job);
        if (!bins_close(&workspace->bins))
            canvas->failed = true;
        canvas->parcel_bytes += arena->size - size;
    }
}

/* Takes the queue from the cursor to the cells, as far as memory allows, and moves the cursor. */
static void run_round(struct canvas *canvas, struct cursor *cursor)
{
    unsigned threads = pool_threads(canvas->native->pool);
    uint64_t share = canvas->queue.primitive_count / ((uint64_t)threads * JOBS_FOR_A_THREAD);
    uint32_t job_size = (uint32_t)CLAMP(share, SMALLEST_JOB, BATCH_PRIMITIVES);
    for (canvas->job_count = 0; cursor->command && canvas->job_count < ROUND_JOBS;) {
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
        for (struct parcel *parcel = canvas->jobs[i].parcels, *next; parcel; parcel = next) {
            next = parcel->next;
            cell_add(&canvas->cells[parcel->tile], parcel);
        }
    }
}

void canvas_prepare(struct canvas *canvas)
{
    struct cursor cursor = {.command = canvas->queue.first};
    canvas->native->meshes.frame += cursor.command != NULL;
    while (cursor.command) {
        run_round(canvas, &cursor);
        if (cursor.command) {
            canvas->has_ranks = true;
            draw_cells(canvas);
            release_parcels(canvas);
        }
    }
    queue_forget_commands(&canvas->queue);
    canvas->prepared = true;
}

bool canvas_finish(struct canvas *canvas)
{
    canvas_prepare(canvas);
    draw_cells(canvas);
    release_all(canvas);
    return !canvas->failed;
}

static struct queue *open_queue(struct canvas *canvas)
{
    if (canvas->prepared || canvas->queue.arena.size >= QUEUE_BYTES ||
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
    draw_cell(canvas, index, thread);
    const struct sheet *sheet = &canvas->cells[index].color;
    return (struct tile){sheet->varied ? sheet->words : NULL, TILE_SIDE, sheet->value};
}

void canvas_read_depth_stencil(struct canvas *canvas, const GLint box[4], uint32_t *values)
{
    for (size_t y = (size_t)box[1]; y < (size_t)box[1] + (size_t)box[3]; y++) {
        const struct cell *row = canvas->cells + y / TILE_SIDE * canvas->columns;
        for (size_t x = (size_t)box[0]; x < (size_t)box[0] + (size_t)box[2]; x++) {
            const struct sheet *sheet = &row[x / TILE_SIDE].depth;
            *values++ = sheet->varied ? sheet->words[y % TILE_SIDE * TILE_SIDE + x % TILE_SIDE]
                                      : sheet->value;
        }
    }
}
