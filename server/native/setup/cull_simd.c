/* Rejects triangles a vector at a time, before their vertices are lit. Most triangles of a dense
 * mesh end here, and most of the rest leave with their few pixels already known. */
#include "server/native/setup/coverage.h"

/* Twice the area of a triangle that spans fewer subpixels than this fits 32 bits. */
enum {
    EXACT_EXTENT = 1 << 15
};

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

INLINE void keep(struct chunk *chunk, enum size size, unsigned lanes, uint32_t first, vint items)
{
    if (!lanes)
        return;
    struct survivors *list = &chunk->survivors[size];
    size_t count = list->count;
    store_int(list->item + count, squeeze(lanes, items));
    store_int(list->rank + count, squeeze(lanes, load_int(chunk->rank + first)));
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

void TIERED(cull_triangles)(struct chunk *restrict chunk)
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
        struct snapped t = snap_triangles(window);
        vint back = (t.area >> 31) ^ front_is_clockwise;
        unsigned outside = signs((vint)window[0][3] | (vint)window[1][3] | (vint)window[2][3]);
        unsigned decided = ~outside & signs(t.extent < exact_extent);
        unsigned culled = (signs(back) & culls_back) | (~signs(back) & culls_front);
        unsigned empty = signs((t.area == 0) | (t.width - 1) | (t.height - 1));
        unsigned alive = first_lanes(count - first) & ~(decided & (culled | empty));
        if (!alive)
            continue;

        vint items = (lane_numbers() + (int32_t)first) | (back & SURVIVOR_BACK);
        if (alive & ~decided) {
            vint planes = (vint)window[0][3] & (vint)window[1][3] & (vint)window[2][3];
            alive &= ~signs(planes & ((planes & OUTSIDE_PLANES) != 0));
            items =
                pick_int(mask_of(decided), items, (items & SURVIVOR_NUMBER) | SURVIVOR_UNDECIDED);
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
        keep(chunk, TINY, small & tiny, first, items | pixels);
        keep(chunk, SMALL, small & ~tiny, first, items);
        keep(chunk, LARGE, alive & ~small, first, items);
    }
    for (struct survivors *list = chunk->survivors; list < chunk->survivors + LARGE; list++) {
        store_int(list->item + list->count, splat_int(0));
        for (unsigned k = 0; k < 3; k++)
            store_int(list->corner[k] + list->count, splat_int(0));
    }
}
