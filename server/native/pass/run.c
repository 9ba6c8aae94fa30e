/* Runs a pass: rounds of geometry jobs on all threads, and then tiles on all threads. */
#include <stdlib.h>

#include "server/native/pass/pass.h"

/* A pass whose bins need more memory than this has its tiles drawn between rounds. */
#define BLOCK_BYTES (32 * MIB)

enum {
    /* Enough jobs to keep the threads level, but none too small to be worth waking one for. */
    JOBS_FOR_A_THREAD = 16,
    SMALLEST_JOB = 256,
};

/* Some tiles of a pass, by column and row. */
struct tile_run {
    struct pass *pass;
    struct box tiles;
};

static struct box all_tiles(const struct pass *pass)
{
    return (struct box){0, 0, (int32_t)pass->columns, (int32_t)pass->rows};
}

void pass_draw_tile(struct pass *pass, unsigned column, unsigned row)
{
    if (!pass->uses_bins || column >= pass->columns || row >= pass->rows)
        return;
    struct bin *bin = &pass->bins[(size_t)row * pass->columns + column];
    if (bin->first)
        native_afford(pass->native, render_tile(bin, &pass->target, column, row,
                                                pass->native->kernels, pass->binned));
}

static void draw_tile_of_run(void *user, size_t index, unsigned thread)
{
    (void)thread;
    const struct tile_run *run = user;
    size_t width = (size_t)(run->tiles.right - run->tiles.left);
    pass_draw_tile(run->pass, run->tiles.left + index % width, run->tiles.bottom + index / width);
}

/* The least box around those of some tiles that have work. */
static struct box busy_tiles(const struct pass *pass, struct box tiles)
{
    struct box busy = {0};
    for (int32_t row = tiles.bottom; pass->uses_bins && row < tiles.top; row++)
        for (int32_t column = tiles.left; column < tiles.right; column++)
            if (pass->bins[(size_t)row * pass->columns + (size_t)column].first)
                busy = box_join(busy, (struct box){column, row, column + 1, row + 1});
    return busy;
}

static void draw_tiles(struct pass *pass, struct box tiles)
{
    struct tile_run run = {pass, busy_tiles(pass, box_meet(tiles, all_tiles(pass)))};
    pool_run(pass->native->pool, (size_t)box_area(run.tiles), draw_tile_of_run, &run);
}

/* Jobs are claimed in order and always completed, so the ones that ran have no gap. */
static void run_jobs(void *user, size_t index, unsigned thread)
{
    (void)index;
    struct native *native = user;
    struct round *round = &native->round;
    struct pass *pass = round->pass;
    struct scratch *scratch = &pass->scratches[thread];
    for (size_t next;
         pass->block_bytes < BLOCK_BYTES && (next = round->next_job++) < round->job_count;) {
        struct workspace *workspace = native_workspace(native, thread);
        if (!native_afford(native, workspace))
            continue;
        struct job *job = &round->jobs[next];
        size_t size = scratch->size;
        binner_open(&workspace->binner, scratch, round->number, pass->columns, pass->rows,
                    &job->blocks);
        geometry_run(native->kernels, workspace, job);
        native_afford(native, binner_close(&workspace->binner));
        pass->block_bytes += scratch->size - size;
    }
}

static bool open_bins(struct pass *pass)
{
    size_t count = (size_t)pass->columns * pass->rows;
    if (pass->bin_capacity < count) {
        free(pass->bins);
        pass->bins = calloc(count, sizeof *pass->bins);
        pass->bin_capacity = pass->bins ? count : 0;
    }
    return pass->uses_bins = pass->bins != NULL;
}

/* Cuts jobs from the queue. If memory has run out, the rest of the queue is lost instead. */
static bool round_prepare(struct pass *pass)
{
    struct native *native = pass->native;
    struct round *round = &native->round;
    struct cursor *cursor = &pass->queue.next;
    if (!native_afford(native, pass_prepare_textures(pass) && open_bins(pass))) {
        *cursor = (struct cursor){0};
        return false;
    }
    if (pass->target.color)
        storage_will_change(pass->target.color);
    if (pass->target.depth_stencil)
        storage_will_change(pass->target.depth_stencil);

    uint64_t share = (pass->queue.primitive_count - pass->started) /
                     ((uint64_t)pool_threads(native->pool) * JOBS_FOR_A_THREAD);
    uint32_t job_size = (uint32_t)CLAMP(share, SMALLEST_JOB, CHUNK_PRIMITIVES);
    for (round->job_count = 0; cursor->operation && round->job_count < ROUND_JOBS;) {
        struct job *job = &round->jobs[round->job_count++];
        *job = (struct job){.start = *cursor};
        job->count = cursor_skip(cursor, job_size);
        pass->started += job->count;
    }
    round->pass = pass;
    round->next_job = 0;
    round->number++;
    return true;
}

static size_t round_threads(const struct native *native)
{
    return MIN(pool_threads(native->pool), native->round.job_count);
}

void round_end(struct native *native)
{
    struct round *round = &native->round;
    struct pass *pass = round->pass;
    if (!pass)
        return;
    pool_join(native->pool);
    round->pass = NULL;
    size_t done = MIN(round->next_job, round->job_count);
    if (done < round->job_count)
        pass->queue.next = round->jobs[done].start;
    for (size_t i = done; i < round->job_count; i++)
        pass->started -= round->jobs[i].count;
    for (size_t i = 0; i < done; i++) {
        for (struct bin_block *block = round->jobs[i].blocks, *next; block; block = next) {
            next = block->next;
            bin_add(&pass->bins[block->tile], block);
        }
    }
}

void pass_get_ahead(struct pass *pass, uint64_t enough)
{
    struct native *native = pass->native;
    /* A pass with no colours is most likely a shadow map, which may never have to run. */
    if (pass->queue.primitive_count - pass->started < enough || pool_threads(native->pool) == 1 ||
        pool_is_busy(native->pool) || box_is_empty(pass->written[BUFFER_COLOR]))
        return;
    round_end(native);
    if (pass->queue.next.operation && pass->block_bytes < BLOCK_BYTES && round_prepare(pass))
        pool_start(native->pool, round_threads(native), run_jobs, native);
}

void pass_bin(struct pass *pass)
{
    struct native *native = pass->native;
    pass->closed = true;
    round_end(native);
    while (pass->queue.next.operation) {
        if (pass->block_bytes >= BLOCK_BYTES) {
            draw_tiles(pass, all_tiles(pass));
            for (unsigned thread = 0; thread < pool_threads(native->pool); thread++)
                scratch_release(&pass->scratches[thread]);
            pass->block_bytes = 0;
        }
        if (round_prepare(pass))
            pool_run(native->pool, round_threads(native), run_jobs, native);
        round_end(native);
    }
    if (pass->uses_bins && !native_afford(native, pass_prepare_textures(pass)))
        for (size_t i = 0; i < (size_t)pass->columns * pass->rows; i++)
            bin_empty(&pass->bins[i]);
    pass->binned = true;
}

void pass_draw(struct pass *pass, struct box box)
{
    pass_bin(pass);
    draw_tiles(pass, tiles_under(box));
    if (box_is_empty(busy_tiles(pass, all_tiles(pass))))
        pass_drop(pass);
}

void pass_finish(struct pass *pass)
{
    if (pass)
        pass_draw(pass,
                  (struct box){0, 0, (int32_t)pass->target.width, (int32_t)pass->target.height});
}
