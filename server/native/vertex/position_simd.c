/* Finds the vertices that a chunk uses, and takes them from object space to the window. */
#include "server/native/simd/maths.h"
#include "server/native/vertex/fetch.h"

INLINE void count_up(uint32_t *list, size_t count, uint32_t first)
{
    vuint values = (vuint)lane_numbers() + first;
    for (size_t i = 0; i < count; i += LANES, values += LANES)
        store_int(list + i, (vint)values);
}

/* In an orderly mesh the indices of a chunk lie close together, and it is cheapest to take every
 * vertex between the least and the greatest. False if that would be more than one to a corner. */
INLINE bool take_range(struct chunk *restrict chunk, size_t arity)
{
    size_t count = chunk->count;
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < count * arity; i++) {
        low = MIN(low, chunk->index[i]);
        high = MAX(high, chunk->index[i]);
    }
    if (high - low >= count * arity)
        return false;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < arity; k++)
            chunk->corner[k][i] = 4 * (chunk->index[arity * i + k] - low);
    chunk->vertex_count = high - low + 1;
    count_up(chunk->source, chunk->vertex_count, low);
    return true;
}

/* A guess from `recent` is checked before use, so the table never needs clearing. A repeat that
 * it misses only costs a second, equal vertex. */
INLINE void take_each(struct chunk *restrict chunk, size_t arity)
{
    uint32_t count = 0;
    for (size_t i = 0, end = chunk->count; i < end; i++) {
        for (size_t k = 0; k < arity; k++) {
            uint32_t index = chunk->index[arity * i + k];
            uint16_t *recent = &chunk->recent[index % RECENT_VERTICES];
            uint32_t guess = *recent;
            uint32_t is_new = (guess >= count) | (chunk->source[guess] != index);
            uint32_t vertex = guess ^ ((guess ^ count) & -is_new);
            chunk->source[count] = index;
            chunk->corner[k][i] = 4 * vertex;
            *recent = (uint16_t)vertex;
            count += is_new;
        }
    }
    chunk->vertex_count = count;
}

void TIERED(list_vertices)(struct chunk *chunk)
{
    if (chunk->arity == 3 && !take_range(chunk, 3))
        take_each(chunk, 3);
    if (chunk->arity < 3 && !take_range(chunk, chunk->arity))
        take_each(chunk, chunk->arity);
}

void TIERED(unpack_meshlet)(struct chunk *chunk, uint32_t first)
{
    const struct meshlet from = *chunk->meshlet;
    const uint32_t first_rank = chunk->operation->first_rank;
    for (size_t i = 0, count = chunk->count; i < count; i += LANES) {
        store_int(chunk->rank + i, (vint)((vuint)load_int(from.numbers + first + i) + first_rank));
        for (size_t k = 0; k < 3; k++)
            store_int(chunk->corner[k] + i,
                      4 * load_shorts(from.corners + k * from.count + first + i));
    }
    count_up(chunk->source, chunk->vertex_count, 0);
}

/* A NaN is outside every plane. */
INLINE vint planes_outside(const struct chunk *chunk, const vfloat object[4], const vfloat clip[4])
{
    vint planes = splat_int(0);
    for (unsigned axis = 0; axis < 3; axis++) {
        planes |= ~(clip[axis] <= clip[3]) & (1 << 2 * axis);
        vfloat lowest = axis < 2 ? -clip[3] : clip[3] * -chunk->operation->render->near_w;
        planes |= ~(clip[axis] >= lowest) & (2 << 2 * axis);
    }
    FOR_EACH_BIT (plane, chunk->operation->render->clip_planes) {
        vfloat distance = dot_plane(object, chunk->transform.clip_plane[plane]);
        planes |= ~(distance >= 0) & (1 << (FRUSTUM_PLANES + plane));
    }
    return planes;
}

/* A quick test for the usual case. The sum is finite only if all its terms are. */
INLINE bool all_in_view(const vfloat clip[4], const vfloat window[4], float near_w)
{
    vfloat reach = greatest(greatest(magnitude(clip[0]), magnitude(clip[1])), magnitude(clip[2]));
    vint is_finite = magnitude(window[0] + window[1] + window[2]) <= FLT_MAX;
    return signs((reach < clip[3]) & (clip[2] >= clip[3] * -near_w) & (window[3] > 0) &
                 is_finite) == ALL_LANES;
}

void TIERED(transform_vertices)(struct chunk *restrict chunk)
{
    store_int(chunk->source + chunk->vertex_count, splat_int((int32_t)chunk->source[0]));
    for (unsigned k = 0; k < 3; k++)
        store_int(chunk->corner[k] + chunk->count, splat_int(0));

    const struct render_state *render = chunk->operation->render;
    const struct selection all = {chunk, chunk->source,
                                  chunk->meshlet ? chunk->meshlet->columns : NULL};
    const struct attribute position = attribute_of(&all, SLOT_POSITION);
    for (size_t first = 0; first < chunk->vertex_count; first += LANES) {
        vfloat object[4];
        vfloat clip[4];
        vfloat window[4];
        fetch(&position, first, object);
        transform_point(chunk->transform.to_clip, object, clip);
        vfloat inverse_w = 1 / clip[3];
        for (unsigned axis = 0; axis < 3; axis++)
            window[axis] =
                clip[axis] * inverse_w * render->window_scale[axis] + render->window_center[axis];

        window[3] = inverse_w;
        if (render->clip_planes || !all_in_view(clip, window, render->near_w)) {
            vint planes = planes_outside(chunk, object, clip);
            vint inside = (planes == 0) & (inverse_w > 0) & (inverse_w <= FLT_MAX);
            window[3] = pick(inside, inverse_w, (vfloat)((vuint)planes | OUTSIDE));
        }
        void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &chunk->window[first + lane];
        store_fours(places, window);
    }
}
