#include "server/native/batch.h"

#include <math.h>
#include <string.h>

#include "proto/state/matrix.h"

enum {
    QUAD_STRETCH = 512 /* In triangles. */
};

/* The inverse transpose of the upper-left 3x3, whose columns are cross products of that one's. */
static void find_normal_matrix(float normal[3][3], const float modelview[16], bool rescale)
{
    double cofactor[3][3];
    for (size_t column = 0; column < 3; column++) {
        const float *a = modelview + 4 * ((column + 1) % 3);
        const float *b = modelview + 4 * ((column + 2) % 3);
        cofactor[0][column] = (double)a[1] * b[2] - (double)a[2] * b[1];
        cofactor[1][column] = (double)a[2] * b[0] - (double)a[0] * b[2];
        cofactor[2][column] = (double)a[0] * b[1] - (double)a[1] * b[0];
    }
    double divisor = cofactor[0][0] * modelview[0] + cofactor[1][0] * modelview[1] +
                     cofactor[2][0] * modelview[2];
    if (divisor == 0) {
        memcpy(normal, (float[3][3]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, sizeof(float[3][3]));
        return;
    }
    if (rescale) {
        double squares = 0;
        for (unsigned row = 0; row < 3; row++)
            squares += cofactor[row][2] * cofactor[row][2];
        divisor = copysign(sqrt(squares), divisor);
    }
    double factor = 1 / divisor;
    for (unsigned row = 0; row < 3; row++)
        for (unsigned column = 0; column < 3; column++)
            normal[row][column] = (float)(cofactor[row][column] * factor);
}

void batch_start(struct batch *batch, const struct command *command)
{
    const struct gl_state *state = &command->style->state;
    struct transform *transform = &batch->transform;
    batch->command = command;
    matrix_multiply(transform->to_clip, state->projection, command->modelview);
    find_normal_matrix(transform->normal, command->modelview, state->enabled[CAP_RESCALE_NORMAL]);
    FOR_EACH_BIT (plane, command->style->clip_planes) {
        float transposed[16];
        matrix_transpose(transposed, command->modelview);
        matrix_transform(transform->clip_plane[plane], transposed, state->clip_plane[plane]);
    }
}

void batch_position(const struct batch *batch, uint32_t index, float4 *object, float4 *clip)
{
    const struct array *array = draw_array(&batch->command->draw, SLOT_POSITION);
    float v[4] = {0, 0, 0, 1};
    if (array->type == TYPE_FLOAT && array->size == 3)
        memcpy(v, array->data + (size_t)index * array->stride, sizeof(float[3]));
    else
        array_fetch(array, index, v);
    float4 columns[4];
    memcpy(columns, batch->transform.to_clip, sizeof columns);
    *object = (float4){v[0], v[1], v[2], v[3]};
    *clip = v[0] * columns[0] + v[1] * columns[1] + v[2] * columns[2] + v[3] * columns[3];
}

/* The corners of one primitive as places in its run, and which of them start an edge of the
 * polygon that it came from. */
struct places {
    uint32_t at[3];
    uint8_t edges;
};

/* Polygons are cut so that the vertex that colours a flat one is last in each triangle. */
static inline struct places places_of(const struct run *run, uint32_t i)
{
    uint32_t odd = i & 1;
    switch (run->mode) {
    case GL_POINTS:
        return (struct places){{i}, 0};
    case GL_LINES:
        return (struct places){{2 * i, 2 * i + 1}, 0};
    case GL_LINE_LOOP:
    case GL_LINE_STRIP:
        return (struct places){{i, i + 1 < run->count ? i + 1 : 0}, 0};
    case GL_TRIANGLES:
        return (struct places){{3 * i, 3 * i + 1, 3 * i + 2}, 7};
    case GL_TRIANGLE_STRIP:
        return (struct places){{i + odd, i + 1 - odd, i + 2}, 7};
    case GL_TRIANGLE_FAN:
        return (struct places){{0, i + 1, i + 2}, 7};
    case GL_QUADS:
        return odd ? (struct places){{2 * i - 1, 2 * i, 2 * i + 1}, 3}
                   : (struct places){{2 * i, 2 * i + 1, 2 * i + 3}, 5};
    case GL_QUAD_STRIP:
        return odd ? (struct places){{i - 1, i, i + 2}, 3} : (struct places){{i + 2, i, i + 3}, 5};
    default:
        return (struct places){{i + 1, i + 2, 0}, 1 | (i + 3 == run->count) << 1 | (i == 0) << 2};
    }
}

static inline uint32_t index_at(const struct array *indices, size_t place)
{
    if (!indices->data)
        return (uint32_t)place;
    if (indices->type == TYPE_UINT)
        return ((const uint32_t *)indices->data)[place];
    if (indices->type == TYPE_USHORT)
        return ((const uint16_t *)indices->data)[place];
    return indices->data[place];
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
 * takes the one from the first vertex if the quads are smooth and filled and none in their
 * stretch of the run is clipped, and so do we. */
static bool cuts_from_first(const struct batch *batch, const struct run *run, uint32_t primitive)
{
    const struct command *command = batch->command;
    if (command->style->flat || !command->style->filled)
        return false;
    size_t start = 2 * (size_t)(primitive - primitive % QUAD_STRETCH);
    size_t end = MIN(start + 2 * (size_t)QUAD_STRETCH, run->count - run->count % 4);
    for (size_t at = start; at < end; at++)
        if (needs_clipping(batch, index_at(&command->draw.indices, run->first + at)))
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
        if (run->mode == GL_QUADS && (i == first || i % QUAD_STRETCH == 0))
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

void batch_assemble(struct batch *batch, struct cursor *cursor, uint32_t most)
{
    const struct draw *draw = &batch->command->draw;
    batch->arity = run_arity(&draw->runs[cursor->run]);
    batch->count = 0;
    while (batch->count < most && cursor->run < draw->run_count) {
        const struct run *run = &draw->runs[cursor->run];
        if (run_arity(run) != batch->arity)
            return;
        uint32_t left = run_primitives(run) - cursor->primitive;
        uint32_t count = MIN(left, most - batch->count);
        list_indices(batch, run, cursor->primitive, count);
        if (batch->arity == 3 && !batch->command->style->filled)
            list_edges(batch, run, cursor->primitive, count);
        batch->count += count;
        cursor->primitive = count < left ? cursor->primitive + count : 0;
        cursor->run += count == left;
    }
}
