/* Finds the vertices that a batch uses, and takes them from object space to the window. */
#include "server/native/kernels/fetch.h"
#include "server/native/kernels/maths.h"

/* In an orderly mesh the indices of a batch lie close together, and it is cheapest to take every
 * vertex between the least and the greatest. False if that would be more than one to a corner. */
static bool take_range(struct batch *batch, uint32_t corner_count)
{
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < corner_count; i++) {
        low = MIN(low, batch->index[i]);
        high = MAX(high, batch->index[i]);
    }
    if (high - low >= corner_count)
        return false;
    for (size_t i = 0; i < corner_count; i++)
        batch->corner[i] = (uint16_t)(batch->index[i] - low);
    batch->vertex_count = high - low + 1;
    for (size_t i = 0, count = batch->vertex_count; i < count; i++)
        batch->source[i] = low + (uint32_t)i;
    return true;
}

/* A guess from `recent` is checked before use, so the table never needs clearing. A repeat that
 * it misses only costs a second, equal vertex. */
static void take_each(struct batch *batch, uint32_t corner_count)
{
    uint32_t count = 0;
    for (size_t i = 0; i < corner_count; i++) {
        uint32_t index = batch->index[i];
        uint16_t *recent = &batch->recent[index % RECENT_VERTICES];
        uint32_t guess = *recent;
        uint32_t is_new = (guess >= count) | (batch->source[guess] != index);
        batch->source[count] = index;
        batch->corner[i] = *recent = (uint16_t)(guess ^ ((guess ^ count) & -is_new));
        count += is_new;
    }
    batch->vertex_count = count;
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

void TIERED(list_vertices)(struct batch *restrict batch)
{
    uint32_t corner_count = batch->count * batch->arity;
    if (!take_range(batch, corner_count))
        take_each(batch, corner_count);
}

void TIERED(place_vertices)(struct batch *restrict batch)
{
    store_int(batch->source + batch->vertex_count, splat_int((int32_t)batch->source[0]));
    memset(batch->corner + (size_t)batch->count * batch->arity, 0, sizeof(uint16_t[3][LANES]));

    const struct style *style = batch->command->style;
    const struct attribute position = attribute_of(batch, SLOT_POSITION);
    for (size_t first = 0; first < batch->vertex_count; first += LANES) {
        vfloat object[4];
        vfloat clip[4];
        vfloat window[4];
        fetch(&position, batch->source + first, object);
        transform_point(batch->transform.to_clip, object, clip);
        vfloat inverse_w = 1 / clip[3];
        for (unsigned axis = 0; axis < 3; axis++)
            window[axis] =
                clip[axis] * inverse_w * style->window_scale[axis] + style->window_center[axis];

        vint planes = planes_outside(batch, object, clip);
        vint inside = (planes == 0) & (inverse_w > 0) & (inverse_w <= FLT_MAX);
        window[3] = pick(inside, inverse_w, (vfloat)((vuint)planes | OUTSIDE));
        void *places[LANES];
        FOR_EACH_LANE (lane)
            places[lane] = &batch->window[first + lane];
        store_fours(places, window);
    }
}
