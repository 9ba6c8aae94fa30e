#include "server/native/vertex/chunk.h"

#include <math.h>
#include <string.h>

enum {
    QUAD_PART = 512, /* In triangles. */
    LOOK_AHEAD = 4,  /* In meshlets. */
};

void batch_start(struct batch *batch, const struct command *command)
{
    batch->command = command;
    batch->meshlet = batch->next_meshlet = NULL;
    transform_init(&batch->transform, command->style, command->modelview);
    if (command->mesh)
        sight_init(&batch->sight, command->style, &batch->transform, command->mesh->reach);
}

void batch_position(const struct batch *batch, uint32_t index, float4 *object, float4 *clip)
{
    const struct array *positions = draw_array(&batch->command->draw, SLOT_POSITION);
    float4 v = *object = batch->meshlet ? meshlet_position(batch->meshlet, positions->size, index)
                                        : element_of(positions, index);
    float4 columns[4];
    memcpy(columns, batch->transform.to_clip, sizeof columns);
    *clip = v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2] + v[3] * columns[3];
}

static bool needs_clipping(const struct batch *batch, uint32_t index)
{
    float4 object;
    float4 clip;
    batch_position(batch, index, &object, &clip);
    bool inside =
        (fabsf(clip[0]) <= clip[3]) & (fabsf(clip[1]) <= clip[3]) & (fabsf(clip[2]) <= clip[3]);
    FOR_EACH_BIT (plane, batch->command->style->clip_planes)
        inside &= plane_distance(batch->transform.clip_plane[plane], object) >= 0;
    return !inside;
}

/* GL leaves open which diagonal cuts a quad, but the colours inside it depend on that. llvmpipe
 * takes the one from the first vertex if the quads are smooth, filled and without indices, and
 * none in their part of the run is clipped, and so do we. */
static bool cuts_from_first(const struct batch *batch, const struct run *run, uint32_t primitive)
{
    const struct command *command = batch->command;
    if (command->style->flat || !command->style->filled || command->draw.indices.data)
        return false;
    size_t start = 2 * (size_t)(primitive - primitive % QUAD_PART);
    size_t end = MIN(start + 2 * (size_t)QUAD_PART, run->count - run->count % 4);
    for (size_t at = start; at < end; at++)
        if (needs_clipping(batch, (uint32_t)(run->first + at)))
            return false;
    return true;
}

static void list_indices(struct batch *batch, const struct run *run, uint32_t first, uint32_t count)
{
    const struct array indices = batch->command->draw.indices;
    uint32_t *restrict index = batch->index + (size_t)batch->count * batch->arity;
    unsigned arity = run_arity(run);
    if (run->mode == GL_TRIANGLES || run->mode == GL_LINES || run->mode == GL_POINTS) {
        size_t start = run->first + (size_t)first * arity;
        for (size_t i = 0; i < (size_t)count * arity; i++)
            index[i] = index_at(&indices, start + i);
        return;
    }
    bool from_first = false;
    for (uint32_t i = first; i < first + count; i++) {
        if (run->mode == GL_QUADS && (i == first || i % QUAD_PART == 0))
            from_first = cuts_from_first(batch, run, i);
        struct places places = places_of(run, i);
        if (from_first)
            places.at[i & 1 ? 0 : 2]--;
        for (unsigned k = 0; k < arity; k++)
            *index++ = index_at(&indices, (size_t)run->first + places.at[k]);
    }
}

static bool starts_edge(const struct command *command, uint32_t index)
{
    const struct array *flags = draw_array(&command->draw, SLOT_EDGE_FLAG);
    float flag[4] = {command->current[SLOT_EDGE_FLAG][0]};
    if (flags)
        array_fetch(flags, index, flag);
    return flag[0] != 0;
}

/* Strips and fans ignore edge flags. */
static void list_edges(struct batch *batch, const struct run *run, uint32_t first, uint32_t count)
{
    bool flagged = run->mode == GL_TRIANGLES || run->mode == GL_QUADS || run->mode == GL_POLYGON;
    for (uint32_t i = 0; i < count; i++) {
        size_t at = batch->count + i;
        batch->edges[at] = places_of(run, first + i).edges;
        for (unsigned k = 0; flagged && k < 3; k++)
            if (!starts_edge(batch->command, batch->index[3 * at + k]))
                batch->edges[at] &= ~(1U << k);
    }
}

/* Moves a cursor on by up to `most` primitives of its run, and returns how many there were. */
static uint32_t advance(struct cursor *cursor, uint32_t most)
{
    uint32_t left = run_primitives(&cursor->command->draw.runs[cursor->run]) - cursor->primitive;
    uint32_t count = MIN(left, most);
    cursor->primitive = count < left ? cursor->primitive + count : 0;
    cursor->run += count == left;
    cursor->passed += count;
    return count;
}

void batch_assemble(struct batch *batch, struct cursor *cursor, uint32_t most)
{
    const struct draw *draw = &batch->command->draw;
    uint32_t first_rank = batch->command->first_rank + (uint32_t)cursor->passed;
    batch->arity = run_arity(&draw->runs[cursor->run]);
    batch->count = 0;
    uint32_t room =
        (uint32_t)(BATCH_VARYINGS / varyings_at(batch->command->style, 1, FRONT) - 1) / 3;
    most = MIN(most, room);
    while (batch->count < most && cursor->run < draw->run_count &&
           run_arity(&draw->runs[cursor->run]) == batch->arity) {
        const struct run *run = &draw->runs[cursor->run];
        uint32_t first = cursor->primitive;
        uint32_t count = advance(cursor, most - batch->count);
        list_indices(batch, run, first, count);
        if (batch->arity == 3 && !batch->command->style->filled)
            list_edges(batch, run, first, count);
        batch->count += count;
    }
    for (size_t i = 0, count = batch->count; i < count; i++)
        batch->rank[i] = first_rank + (uint32_t)i;
}

bool batch_take_meshlet(struct batch *batch, struct cursor *cursor, uint32_t most)
{
    const struct mesh *mesh = batch->command->mesh;
    const struct meshlet *meshlet = batch->meshlet = &mesh->meshlets[cursor->run];
    batch->count = advance(cursor, most);
    if (meshlet != batch->next_meshlet && sight_misses(&batch->sight, &meshlet->hull))
        return false;
    batch->arity = 3;
    batch->vertex_count = meshlet->vertex_count;

    const struct meshlet *end = mesh->meshlets + MIN(cursor->run + LOOK_AHEAD, mesh->count);
    while (++meshlet < end && sight_misses(&batch->sight, &meshlet->hull))
        continue;
    batch->next_meshlet = meshlet < end ? meshlet : NULL;
    return true;
}
