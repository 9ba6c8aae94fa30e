#include "server/native/pass/geometry.h"

#include "server/native/setup/assembly.h"
#include "server/native/setup/clip.h"

static void next_command(struct cursor *cursor)
{
    *cursor = (struct cursor){.command = cursor->command->next};
}

uint32_t cursor_skip(struct cursor *cursor, uint32_t most)
{
    uint32_t skipped = 0;
    while (cursor->command && skipped < most) {
        const struct command *command = cursor->command;
        if (!cursor->passed && command->primitive_count <= most - skipped) {
            skipped += (uint32_t)command->primitive_count;
            next_command(cursor);
            continue;
        }
        uint32_t left = run_primitives(&command->draw.runs[cursor->run]) - cursor->primitive;
        if (left > most - skipped) {
            cursor->primitive += most - skipped;
            cursor->passed += most - skipped;
            return most;
        }
        skipped += left;
        cursor->passed += left;
        cursor->primitive = 0;
        if (++cursor->run == command->draw.run_count)
            next_command(cursor);
    }
    return skipped;
}

static void sift_points_and_lines(struct batch *batch)
{
    struct survivors *list = &batch->survivors[SHAPED];
    for (uint32_t number = 0; number < batch->count; number++) {
        uint32_t first = vertex_outside(batch, batch_vertex(batch, number, 0));
        uint32_t last = vertex_outside(batch, batch_vertex(batch, number, batch->arity - 1));
        if (first & last & (batch->arity == 1 ? OUTSIDE : OUTSIDE_PLANES))
            continue;
        list->item[list->count] = number | (first | last ? SURVIVOR_UNDECIDED : 0);
        for (unsigned k = 0; k < batch->arity; k++)
            list->corner[k][list->count] = batch->corner[k][number];
        list->rank[list->count++] = batch->rank[number];
    }
}

static void draw_batch(const struct kernels *kernels, struct batch *batch, struct bins *bins)
{
    struct survivors *lists = batch->survivors;
    for (enum size size = 0; size < SIZES; size++)
        lists[size].count = 0;
    kernels->place_vertices(batch);
    if (batch->arity == 3)
        kernels->sift_triangles(batch);
    else
        sift_points_and_lines(batch);
    if (!lists[TINY].count && !lists[SMALL].count && !lists[SHAPED].count)
        return;
    kernels->shade_vertices(batch);
    kernels->make_specks(batch, bins);
    for (uint32_t i = 0; i < lists[SHAPED].count; i++)
        draw_survivor(batch, lists[SHAPED].item[i], lists[SHAPED].rank[i], bins);
}

/* Draws up to `most` primitives from the cursor's draw, and returns how many there were. */
static uint32_t draw_some(const struct kernels *kernels, struct workspace *workspace,
                          struct cursor *cursor, uint32_t most)
{
    struct batch *batch = &workspace->batch;
    if (batch->command->mesh) {
        uint32_t first = cursor->primitive;
        if (!batch_take_meshlet(batch, cursor, most))
            return batch->count;
        kernels->unpack_meshlet(batch, first);
    } else {
        batch_assemble(batch, cursor, most);
        if (!batch->count)
            return 0;
        kernels->list_vertices(batch);
    }
    draw_batch(kernels, batch, &workspace->bins);
    return batch->count;
}

void geometry_run(const struct kernels *kernels, struct workspace *workspace, const struct job *job)
{
    struct cursor cursor = job->start;
    for (uint32_t left = job->count; left; next_command(&cursor)) {
        const struct command *command = cursor.command;
        if (command->shape) {
            bins_add_shape(&workspace->bins, command->shape);
            left--;
            continue;
        }
        bins_enter(&workspace->bins, command->stretch, command->order);
        batch_start(&workspace->batch, command);
        while (left && cursor.run < command->draw.run_count)
            left -= draw_some(kernels, workspace, &cursor, left);
    }
}
