#include "server/native/pass/geometry.h"

#include "server/native/setup/assembly.h"
#include "server/native/setup/clip.h"
#include "server/native/setup/multisample.h"

static void cull_points_and_lines(struct chunk *chunk)
{
    struct survivors *list = &chunk->survivors[LARGE];
    for (uint32_t number = 0; number < chunk->count; number++) {
        uint32_t first = vertex_outside(chunk, chunk_vertex(chunk, number, 0));
        uint32_t last = vertex_outside(chunk, chunk_vertex(chunk, number, chunk->arity - 1));
        if (first & last & (chunk->arity == 1 ? OUTSIDE : OUTSIDE_PLANES))
            continue;
        list->item[list->count] = number | (first | last ? SURVIVOR_UNDECIDED : 0);
        for (unsigned k = 0; k < chunk->arity; k++)
            list->corner[k][list->count] = chunk->corner[k][number];
        list->rank[list->count++] = chunk->rank[number];
    }
}

static void draw_chunk(const struct kernels *kernels, struct workspace *workspace)
{
    struct chunk *chunk = &workspace->chunk;
    struct binner *binner = &workspace->binner;
    struct survivors *lists = chunk->survivors;
    for (enum size size = 0; size < SIZES; size++)
        lists[size].count = 0;
    if (chunk->arity == 3)
        kernels->cull_triangles(chunk);
    else
        cull_points_and_lines(chunk);
    if (!lists[TINY].count && !lists[SMALL].count && !lists[LARGE].count)
        return;
    kernels->shade_vertices(chunk);
    if (chunk->arity == 3 && chunk->operation->render->samples > 1) {
        multisample_survivors(chunk, binner, &workspace->stipple);
        return;
    }
    kernels->draw_small_triangles(chunk, binner);
    for (uint32_t i = 0; i < lists[LARGE].count; i++)
        draw_survivor(chunk, lists[LARGE].item[i], lists[LARGE].rank[i], binner,
                      &workspace->stipple);
}

/* Draws up to `most` primitives from the cursor's draw, and returns how many there were. */
static uint32_t draw_some(const struct kernels *kernels, struct workspace *workspace,
                          struct cursor *cursor, uint32_t most)
{
    struct chunk *chunk = &workspace->chunk;
    if (chunk_load(chunk, kernels, cursor, most))
        draw_chunk(kernels, workspace);
    return chunk->count;
}

void geometry_run(const struct kernels *kernels, struct workspace *workspace, const struct job *job)
{
    struct cursor cursor = job->start;
    /* It never looks past its last operation, to which the queue may be linking another. */
    for (uint32_t left = job->count;; next_operation(&cursor)) {
        const struct operation *operation = cursor.operation;
        if (operation->primitive) {
            binner_add_primitive(&workspace->binner, operation->primitive);
            left--;
        } else {
            binner_enter(&workspace->binner, operation->sequence, operation->order);
            chunk_start(&workspace->chunk, operation);
            while (left && cursor.run < operation->draw.run_count)
                left -= draw_some(kernels, workspace, &cursor, left);
        }
        if (!left)
            return;
    }
}
