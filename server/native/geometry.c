#include "server/native/geometry.h"

#include "server/native/clip.h"
#include "server/native/primitives.h"

_Static_assert(sizeof(struct speck[SPRAY_SPECKS]) <= ARENA_LARGEST_PIECE, "a spray fits an arena");

static void next_command(struct cursor *cursor)
{
    *cursor = (struct cursor){.command = cursor->command->next};
}

uint32_t cursor_skip(struct cursor *cursor, uint32_t most)
{
    uint32_t skipped = 0;
    while (cursor->command && skipped < most) {
        const struct command *command = cursor->command;
        if (!cursor->run && !cursor->primitive && command->primitive_count <= most - skipped) {
            skipped += (uint32_t)command->primitive_count;
            next_command(cursor);
            continue;
        }
        uint32_t left = run_primitives(&command->draw.runs[cursor->run]) - cursor->primitive;
        if (left > most - skipped) {
            cursor->primitive += most - skipped;
            return most;
        }
        skipped += left;
        cursor->primitive = 0;
        if (++cursor->run == command->draw.run_count)
            next_command(cursor);
    }
    return skipped;
}

static void sift_points_and_lines(struct batch *batch)
{
    batch->survivor_count = 0;
    for (uint32_t number = 0; number < batch->count; number++) {
        const uint16_t *corners = batch->corner + (size_t)number * batch->arity;
        uint32_t first = vertex_outside(batch, corners[0]);
        uint32_t last = vertex_outside(batch, corners[batch->arity - 1]);
        if (first & last & (batch->arity == 1 ? OUTSIDE : OUTSIDE_PLANES))
            continue;
        batch->survivor[batch->survivor_count++] = number | (first | last ? SURVIVOR_UNDECIDED : 0);
    }
}

/* How far a spray has been binned. */
struct progress {
    const struct spray *spray;
    const struct speck *specks;
    bool wins_ties;
    uint32_t run;
    uint32_t done;
};

static inline void bin_specks_until(struct bins *bins, struct progress *progress, uint32_t limit)
{
    while (progress->done < limit) {
        uint32_t run_end = progress->spray->run_end[progress->run];
        uint32_t end = MIN(run_end, limit);
        uint32_t key = progress->spray->key[progress->done];
        bins_add(bins, (struct entry){.specks = progress->specks + progress->done,
                                      .tile = key % BIT(KEY_ALPHA),
                                      .speck_count = (uint16_t)(end - progress->done),
                                      .alpha = (uint8_t)(key >> KEY_ALPHA),
                                      .wins_ties = progress->wins_ties});
        progress->done = end;
        progress->run += end == run_end;
    }
}

/* The specks of many survivors are made together, and then binned in turn with the shapes of the
 * others, so that every pixel sees its primitives in their order. */
static void draw_with_specks(const struct kernels *kernels, struct batch *batch, struct bins *bins)
{
    struct spray *spray = &batch->spray;
    bool wins_ties = batch->command->style->state.depth.func == GL_LEQUAL;
    for (spray->first = 0; spray->first < batch->survivor_count; spray->first = spray->end) {
        struct speck *specks = bins_take(bins, sizeof(struct speck[SPRAY_SPECKS]));
        if (!specks)
            return;
        kernels->make_specks(batch, bins->columns, specks);
        arena_shorten(bins->arena, specks, spray->count * sizeof *specks);

        struct progress progress = {.spray = spray, .specks = specks, .wins_ties = wins_ties};
        const uint32_t *survivors = batch->survivor + spray->first;
        uint32_t count = spray->end - spray->first;
        uint32_t all_small = SURVIVOR_SMALL;
        for (size_t i = 0; i < count; i++)
            all_small &= survivors[i];
        for (size_t i = 0; !all_small && i < count; i++) {
            if (survivors[i] & SURVIVOR_SMALL)
                continue;
            bin_specks_until(bins, &progress, spray->before[i]);
            draw_survivor(batch, survivors[i], bins);
        }
        bin_specks_until(bins, &progress, spray->count);
    }
}

static void draw_batch(const struct kernels *kernels, struct workspace *workspace)
{
    struct batch *batch = &workspace->batch;
    kernels->place_vertices(batch);
    if (batch->arity == 3)
        kernels->sift_triangles(batch);
    else
        sift_points_and_lines(batch);
    if (!batch->survivor_count)
        return;
    kernels->shade_vertices(batch);
    if (batch->arity == 3 && batch->command->style->plain) {
        draw_with_specks(kernels, batch, &workspace->bins);
        return;
    }
    for (uint32_t i = 0; i < batch->survivor_count; i++)
        draw_survivor(batch, batch->survivor[i], &workspace->bins);
}

void geometry_run(const struct kernels *kernels, struct workspace *workspace, const struct job *job)
{
    struct batch *batch = &workspace->batch;
    struct cursor cursor = job->start;
    for (uint32_t left = job->count; left; next_command(&cursor)) {
        const struct command *command = cursor.command;
        if (command->shape) {
            bins_add_shape(&workspace->bins, command->shape);
            left--;
            continue;
        }
        batch_start(batch, command);
        while (left && cursor.run < command->draw.run_count) {
            batch_assemble(batch, &cursor, left);
            left -= batch->count;
            if (batch->count)
                draw_batch(kernels, workspace);
        }
    }
}
