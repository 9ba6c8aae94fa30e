#include "server/native/vertex/chunk.h"

#include <math.h>
#include <string.h>

enum {
    QUAD_PART = 512, /* In triangles. */
    LOOK_AHEAD = 4,  /* In meshlets. */
};

void chunk_start(struct chunk *chunk, const struct operation *operation)
{
    chunk->operation = operation;
    chunk->meshlet = chunk->next_meshlet = NULL;
    transform_init(&chunk->transform, operation->render, operation->modelview);
    if (operation->mesh)
        view_volume_init(&chunk->view, operation->render, &chunk->transform,
                         operation->mesh->reach);
}

void chunk_position(const struct chunk *chunk, uint32_t index, float4 *object, float4 *clip)
{
    const struct array *positions = draw_array(&chunk->operation->draw, SLOT_POSITION);
    float4 v = *object = chunk->meshlet ? meshlet_position(chunk->meshlet, positions->size, index)
                                        : element_of(positions, index);
    float4 columns[4];
    memcpy(columns, chunk->transform.to_clip, sizeof columns);
    *clip = v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2] + v[3] * columns[3];
}

static bool needs_clipping(const struct chunk *chunk, uint32_t index)
{
    float4 object;
    float4 clip;
    chunk_position(chunk, index, &object, &clip);
    bool inside = (fabsf(clip[0]) <= clip[3]) & (fabsf(clip[1]) <= clip[3]) & (clip[2] <= clip[3]) &
                  (clip[2] >= clip[3] * -chunk->operation->render->near_w);
    FOR_EACH_BIT (plane, chunk->operation->render->clip_planes)
        inside &= plane_distance(chunk->transform.clip_plane[plane], object) >= 0;
    return !inside;
}

/* Whether llvmpipe takes polygons through its stages for single primitives. */
static bool goes_the_long_way(const struct render_state *render)
{
    const bool *enabled = render->gl.enabled;
    bool is_ready =
        enabled[CAP_POINT_SMOOTH] || enabled[CAP_LINE_SMOOTH] || enabled[CAP_LINE_STIPPLE];
    bool has_use = render->lit_sides == 2 || enabled[CAP_POLYGON_OFFSET_FILL] ||
                   enabled[CAP_POLYGON_OFFSET_LINE] || enabled[CAP_POLYGON_OFFSET_POINT];
    return !render->filled || enabled[CAP_POLYGON_STIPPLE] || (is_ready && has_use);
}

/* GL leaves open which diagonal cuts a quad, but the colours inside it depend on that. llvmpipe
 * takes the one from the first vertex if the quads are smooth, have no indices and go the short
 * way, and none in their part of the run is clipped, and so do we. */
static bool cuts_from_first(const struct chunk *chunk, const struct run *run, uint32_t primitive)
{
    const struct operation *operation = chunk->operation;
    if (operation->render->flat || operation->draw.indices.data ||
        goes_the_long_way(operation->render))
        return false;
    size_t start = 2 * (size_t)(primitive - primitive % QUAD_PART);
    size_t end = MIN(start + 2 * (size_t)QUAD_PART, run->count - run->count % 4);
    for (size_t at = start; at < end; at++)
        if (needs_clipping(chunk, (uint32_t)(run->first + at)))
            return false;
    return true;
}

static void list_indices(struct chunk *chunk, const struct run *run, uint32_t first, uint32_t count)
{
    const struct array indices = chunk->operation->draw.indices;
    uint32_t *restrict index = chunk->index + (size_t)chunk->count * chunk->arity;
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
            from_first = cuts_from_first(chunk, run, i);
        struct places places = places_of(run, i);
        if (from_first)
            places.at[i & 1 ? 0 : 2]--;
        for (unsigned k = 0; k < arity; k++)
            *index++ = index_at(&indices, (size_t)run->first + places.at[k]);
    }
}

static bool starts_edge(const struct operation *operation, uint32_t index)
{
    const struct array *flags = draw_array(&operation->draw, SLOT_EDGE_FLAG);
    float flag[4] = {operation->current[SLOT_EDGE_FLAG][0]};
    if (flags)
        array_fetch(flags, index, flag);
    return flag[0] != 0;
}

static void list_edges(struct chunk *chunk, const struct run *run, uint32_t first, uint32_t count)
{
    bool flagged = run_has_edge_flags(run);
    for (uint32_t i = 0; i < count; i++) {
        size_t at = chunk->count + i;
        chunk->edges[at] = places_of(run, first + i).edges;
        for (unsigned k = 0; flagged && k < 3; k++)
            if (!starts_edge(chunk->operation, chunk->index[3 * at + k]))
                chunk->edges[at] &= ~(1U << k);
    }
}

/* Moves a cursor on by up to `most` primitives of its run, and returns how many there were. */
static uint32_t advance(struct cursor *cursor, uint32_t most)
{
    uint32_t left = run_primitives(&cursor->operation->draw.runs[cursor->run]) - cursor->primitive;
    uint32_t count = MIN(left, most);
    cursor->primitive = count < left ? cursor->primitive + count : 0;
    cursor->run += count == left;
    cursor->passed += count;
    return count;
}

/* Fills `index` and `rank`, and `edges` if the render state needs them. */
static void assemble(struct chunk *chunk, struct cursor *cursor, uint32_t most)
{
    const struct draw *draw = &chunk->operation->draw;
    uint32_t first_rank = chunk->operation->first_rank + (uint32_t)cursor->passed;
    chunk->arity = run_arity(&draw->runs[cursor->run]);
    chunk->count = 0;
    uint32_t room =
        (uint32_t)(CHUNK_VARYINGS / varyings_at(chunk->operation->render, 1, FRONT) - 1) / 3;
    most = MIN(most, room);
    while (chunk->count < most && cursor->run < draw->run_count &&
           run_arity(&draw->runs[cursor->run]) == chunk->arity) {
        const struct run *run = &draw->runs[cursor->run];
        uint32_t first = cursor->primitive;
        uint32_t count = advance(cursor, most - chunk->count);
        list_indices(chunk, run, first, count);
        if (chunk->arity == 3 && !chunk->operation->render->filled)
            list_edges(chunk, run, first, count);
        chunk->count += count;
    }
    for (size_t i = 0, count = chunk->count; i < count; i++)
        chunk->rank[i] = first_rank + (uint32_t)i;
}

static bool take_meshlet(struct chunk *chunk, struct cursor *cursor, uint32_t most)
{
    const struct mesh *mesh = chunk->operation->mesh;
    const struct meshlet *meshlet = chunk->meshlet = &mesh->meshlets[cursor->run];
    chunk->count = advance(cursor, most);
    if (meshlet != chunk->next_meshlet && view_volume_misses(&chunk->view, &meshlet->bounds))
        return false;
    chunk->arity = 3;
    chunk->vertex_count = meshlet->vertex_count;

    const struct meshlet *end = mesh->meshlets + MIN(cursor->run + LOOK_AHEAD, mesh->count);
    while (++meshlet < end && view_volume_misses(&chunk->view, &meshlet->bounds))
        continue;
    chunk->next_meshlet = meshlet < end ? meshlet : NULL;
    return true;
}

bool chunk_load(struct chunk *chunk, const struct kernels *kernels, struct cursor *cursor,
                uint32_t most)
{
    if (chunk->operation->mesh) {
        uint32_t first = cursor->primitive;
        if (!take_meshlet(chunk, cursor, most))
            return false;
        kernels->unpack_meshlet(chunk, first);
    } else {
        assemble(chunk, cursor, most);
        if (!chunk->count)
            return false;
        kernels->list_vertices(chunk);
    }
    kernels->transform_vertices(chunk);
    return true;
}
