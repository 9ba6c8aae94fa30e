/* Rejects triangles a vector at a time, before their vertices are lit. Most triangles of a dense
 * mesh end here, and most of the rest leave with their few pixels already known. */
#include "server/native/setup/coverage.h"
#include "server/native/setup/triangle.h"

/* This and the next hold in the lanes that are negative. */
INLINE vint fits(const struct snapped *t, int32_t side)
{
    return (t->width - (side + 1)) & (t->height - (side + 1));
}

INLINE vint is_within(const struct snapped *t, const struct box *box)
{
    return ~((t->left - box->left) | (box->right - t->left - t->width) | (t->bottom - box->bottom) |
             (box->top - t->bottom - t->height));
}

INLINE void keep(struct chunk *chunk, enum size size, unsigned lanes, uint32_t first, vint items,
                 vint ranks)
{
    if (!lanes)
        return;
    struct survivors *list = &chunk->survivors[size];
    size_t count = list->count;
    store_int(list->item + count, squeeze(lanes, items));
    store_int(list->rank + count, squeeze(lanes, ranks));
    for (unsigned k = 0; k < 3; k++)
        store_int(list->corner[k] + count, squeeze(lanes, load_int(chunk->corner[k] + first)));
    list->count = (uint32_t)count + lane_count(lanes);
}

/* Memory that will be needed next, to be asked for a little at a time. */
struct prefetch {
    const char *next;
    size_t lines; /* At each step. */
};

INLINE struct prefetch plan_prefetch(const struct meshlet *meshlet, uint32_t steps)
{
    if (!meshlet)
        return (struct prefetch){0};
    return (struct prefetch){(const char *)meshlet->columns,
                             meshlet->size / CACHE_LINE / steps + 1};
}

INLINE void run_prefetch(struct prefetch *prefetch)
{
    for (size_t i = 0; i < prefetch->lines; i++, prefetch->next += CACHE_LINE)
        __builtin_prefetch(prefetch->next, 0, 2);
}

/* The first pixel, and the last, that may have a sample between two snapped coordinates. */
INLINE vint first_sampled(vuint low)
{
    return pixel_from(low - SAMPLE_REACH);
}

INLINE vint last_sampled(vuint high)
{
    return (vint)(high + SAMPLE_REACH) >> SUBPIXEL_BITS;
}

/* Negative where a triangle lies between two rows of samples or two columns, or outside a box. */
INLINE vint misses_samples(const struct snapped *t, const struct render_state *render)
{
    const struct box *box = &render->bounds;
    vint misses =
        (last_sampled(t->high[0]) - box->left) | (box->right - 1 - first_sampled(t->low[0])) |
        (last_sampled(t->high[1]) - box->bottom) | (box->top - 1 - first_sampled(t->low[1]));
    if (!render->multisample)
        return misses | (t->width - 1) | (t->height - 1);
    for (unsigned axis = 0; axis < 2; axis++)
        misses |=
            (vint)(t->high[axis] - t->low[axis] - ((EIGHTH - t->low[axis]) & (2 * EIGHTH - 1)));
    return misses;
}

/* The box of a triangle that is less than a pixel across holds at most one of each sample. This is
 * negative where all four are outside the triangle. */
INLINE vint slips_through(const struct snapped *t, const struct render_state *render)
{
    vuint flip = (vuint)(t->area >> 31);
    vuint area = ((vuint)t->area ^ flip) - flip;
    vuint sides[2][2];
    for (unsigned k = 0; k < 2; k++) {
        sides[k][0] = ((t->x[k + 1] - t->x[0]) ^ flip) - flip;
        sides[k][1] = ((t->y[k + 1] - t->y[0]) ^ flip) - flip;
    }
    vuint outside = ~(vuint){0};
#pragma GCC unroll 4
    for (unsigned sample = 0; sample < SAMPLES; sample++) {
        vuint at[2];
        for (unsigned axis = 0; axis < 2; axis++)
            at[axis] = t->low[axis] - (axis ? t->y[0] : t->x[0]) +
                       (((uint32_t)(sample_place(render, sample, axis) * EIGHTH) - t->low[axis]) &
                        (SUBPIXELS - 1));
        vuint first = sides[0][0] * at[1] - sides[0][1] * at[0];
        vuint last = sides[1][1] * at[0] - sides[1][0] * at[1];
        outside &= first | last | (area - first - last);
    }
    return (vint)outside;
}

/* As struct survivors has them. */
INLINE vint tiles_of(const struct snapped *t, const struct box *box)
{
    return (vint)((vuint)greatest_int(first_sampled(t->low[0]), splat_int(box->left)) >> TILE_BITS |
                  (vuint)greatest_int(first_sampled(t->low[1]), splat_int(box->bottom)) >>
                      TILE_BITS << 8 |
                  (vuint)least_int(last_sampled(t->high[0]), splat_int(box->right - 1)) >>
                      TILE_BITS << 16 |
                  (vuint)least_int(last_sampled(t->high[1]), splat_int(box->top - 1)) >> TILE_BITS
                                                                                             << 24);
}

INLINE void cull(struct chunk *restrict chunk, bool multisampled)
{
    const struct render_state *render = chunk->operation->render;
    const struct box bounds = render->bounds;
    const uint32_t exact_extent = render->filled ? EXACT_EXTENT : 0;
    const int32_t front_is_clockwise = render->gl.polygon.front_face == GL_CW ? -1 : 0;
    const unsigned culls_front = render->culled_sides & 1 << FRONT ? ALL_LANES : 0;
    const unsigned culls_back = render->culled_sides & 1 << BACK ? ALL_LANES : 0;
    const unsigned draws_small = chunk->operation->order != IN_ORDER ? ALL_LANES : 0;

    struct prefetch prefetch =
        plan_prefetch(chunk->next_meshlet, (chunk->count + LANES - 1) / LANES);

    for (uint32_t first = 0, count = chunk->count; first < count; first += LANES) {
        vfloat window[3][4];
        run_prefetch(&prefetch);
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; k++)
            load_places(chunk->window, chunk->corner[k] + first, window[k]);
        vint planes = (vint)window[0][3] & (vint)window[1][3] & (vint)window[2][3];
        if (multisampled && signs(planes & ((planes & OUTSIDE_PLANES) != 0)) == ALL_LANES)
            continue;
        struct snapped t = snap_triangles(window);
        vint back = (t.area >> 31) ^ front_is_clockwise;
        unsigned outside = signs((vint)window[0][3] | (vint)window[1][3] | (vint)window[2][3]);
        unsigned decided = ~outside & signs(t.extent < exact_extent);
        unsigned culled = (signs(back) & culls_back) | (~signs(back) & culls_front);
        unsigned empty = signs((t.area == 0) | (multisampled ? misses_samples(&t, render)
                                                             : (t.width - 1) | (t.height - 1)));
        unsigned alive = first_lanes(count - first) & ~(decided & (culled | empty));
        if (!alive)
            continue;

        vint items = (lane_numbers() + (int32_t)first) | (back & SURVIVOR_BACK);
        if (alive & ~decided) {
            alive &= ~signs(planes & ((planes & OUTSIDE_PLANES) != 0));
            items =
                pick_int(mask_of(decided), items, (items & SURVIVOR_NUMBER) | SURVIVOR_UNDECIDED);
        }
        if (multisampled) {
            unsigned tiny = alive & decided & signs(t.extent < SUBPIXELS);
            if (tiny)
                alive &= ~(tiny & signs(slips_through(&t, render)));
            keep(chunk, LARGE, alive, first, items, tiles_of(&t, &bounds));
            continue;
        }
        unsigned tiny = alive & decided & signs(fits(&t, TINY_SIDE));
        vint pixels = splat_int(0);
        if (tiny) {
            struct edges edges = edges_of(&t);
            pixels = tiny & ~signs(fits(&t, TINY_SIDE / 2)) ? cover(&edges, TINY_SIDE)
                                                            : cover(&edges, TINY_SIDE / 2);
            alive &= ~tiny | signs(pixels != 0);
        }
        unsigned small =
            alive & decided & draws_small & signs(fits(&t, SMALL_SIDE) & is_within(&t, &bounds));
        vint ranks = load_int(chunk->rank + first);
        keep(chunk, TINY, small & tiny, first, items | pixels, ranks);
        keep(chunk, SMALL, small & ~tiny, first, items, ranks);
        keep(chunk, LARGE, alive & ~small, first, items, ranks);
    }
    for (struct survivors *list = chunk->survivors; list < chunk->survivors + LARGE; list++) {
        store_int(list->item + list->count, splat_int(0));
        for (unsigned k = 0; k < 3; k++)
            store_int(list->corner[k] + list->count, splat_int(0));
    }
}

void TIERED(cull_triangles)(struct chunk *chunk)
{
    if (chunk->operation->render->samples > 1)
        cull(chunk, true);
    else
        cull(chunk, false);
}
