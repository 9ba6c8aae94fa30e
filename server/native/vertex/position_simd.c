/* Finds the vertices that a batch uses, and takes them from object space to the window. */
#include "server/native/simd/maths.h"
#include "server/native/vertex/fetch.h"

INLINE void count_up(uint32_t *list, size_t count, uint32_t first)
{
    vuint values = (vuint)lane_numbers() + first;
    for (size_t i = 0; i < count; i += LANES, values += LANES)
        store_int(list + i, (vint)values);
}

/* In an orderly mesh the indices of a batch lie close together, and it is cheapest to take every
 * vertex between the least and the greatest. False if that would be more than one to a corner. */
INLINE bool take_range(struct batch *restrict batch, size_t arity)
{
    size_t count = batch->count;
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < count * arity; i++) {
        low = MIN(low, batch->index[i]);
        high = MAX(high, batch->index[i]);
    }
    if (high - low >= count * arity)
        return false;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < arity; k++)
            batch->corner[k][i] = 4 * (batch->index[arity * i + k] - low);
    batch->vertex_count = high - low + 1;
    count_up(batch->source, batch->vertex_count, low);
    return true;
}

/* A guess from `recent` is checked before use, so the table never needs clearing. A repeat that
 * it misses only costs a second, equal vertex. */
INLINE void take_each(struct batch *restrict batch, size_t arity)
{
    uint32_t count = 0;
    for (size_t i = 0, end = batch->count; i < end; i++) {
        for (size_t k = 0; k < arity; k++) {
            uint32_t index = batch->index[arity * i + k];
            uint16_t *recent = &batch->recent[index % RECENT_VERTICES];
            uint32_t guess = *recent;
            uint32_t is_new = (guess >= count) | (batch->source[guess] != index);
            uint32_t vertex = guess ^ ((guess ^ count) & -is_new);
            batch->source[count] = index;
            batch->corner[k][i] = 4 * vertex;
            *recent = (uint16_t)vertex;
            count += is_new;
        }
    }
    batch->vertex_count = count;
}

void TIERED(list_vertices)(struct batch *batch)
{
    if (batch->arity == 3 && !take_range(batch, 3))
        take_each(batch, 3);
    if (batch->arity < 3 && !take_range(batch, batch->arity))
        take_each(batch, batch->arity);
}

void TIERED(unpack_meshlet)(struct batch *batch, uint32_t first)
{
    const struct meshlet from = *batch->meshlet;
    const uint32_t first_rank = batch->command->first_rank;
    for (size_t i = 0, count = batch->count; i < count; i += LANES) {
        store_int(batch->rank + i, (vint)((vuint)load_int(from.numbers + first + i) + first_rank));
        for (size_t k = 0; k < 3; k++)
            store_int(batch->corner[k] + i,
                      4 * load_shorts(from.corners + k * from.count + first + i));
    }
    count_up(batch->source, batch->vertex_count, 0);
}

/* A NaN is outside every plane. */
INLINE vint planes_outside(const struct batch *batch, const vfloat object[4], const vfloat clip[4])
{
    vint planes = splat_int(0);
    for (unsigned axis = 0; axis < 3; axis++) {
        planes |= ~(clip[axis] <= clip[3]) & (1 << 2 * axis);
        planes |= ~(clip[axis] >= -clip[3]) & (2 << 2 * axis);
    }
    FOR_EACH_BIT (plane, batch->command->style->clip_planes) {
        vfloat distance = dot_plane(object, batch->transform.clip_plane[plane]);
        planes |= ~(distance >= 0) & (1 << (FRUSTUM_PLANES + plane));
    }
    return planes;
}

/* A quick test for the usual case. The sum is finite only if all its terms are. */
INLINE bool all_in_view(const vfloat clip[4], const vfloat window[4])
{
    vfloat reach = greatest(greatest(magnitude(clip[0]), magnitude(clip[1])), magnitude(clip[2]));
    vint is_finite = magnitude(window[0] + window[1] + window[2]) <= FLT_MAX;
    return signs((reach < clip[3]) & (window[3] > 0) & is_finite) == ALL_LANES;
}

void TIERED(place_vertices)(struct batch *restrict batch)
{
    store_int(batch->source + batch->vertex_count, splat_int((int32_t)batch->source[0]));
    for (unsigned k = 0; k < 3; k++)
        store_int(batch->corner[k] + batch->count, splat_int(0));

    const struct style *style = batch->command->style;
    const struct selection all = {batch, batch->source,
                                  batch->meshlet ? batch->meshlet->columns : NULL};
    const struct attribute position = attribute_of(&all, SLOT_POSITION);
    for (size_t first = 0; first < batch->vertex_count; first += LANES) {
        vfloat object[4];
        vfloat clip[4];
        vfloat window[4];
        fetch(&position, first, object);
        transform_point(batch->transform.to_clip, object, clip);
        vfloat inverse_w = 1 / clip[3];
        for (unsigned axis = 0; axis < 3; axis++)
            window[axis] =
                clip[axis] * inverse_w * style->window_scale[axis] + style->window_center[axis];

        window[3] = inverse_w;
        if (style->clip_planes || !all_in_view(clip, window)) {
            vint planes = planes_outside(batch, object, clip);
            vint inside = (planes == 0) & (inverse_w > 0) & (inverse_w <= FLT_MAX);
            window[3] = pick(inside, inverse_w, (vfloat)((vuint)planes | OUTSIDE));
        }
        void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &batch->window[first + lane];
        store_fours(places, window);
    }
}
