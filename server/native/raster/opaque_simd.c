/* Fills the spans of a plain, opaque primitive, which most large ones are. */
#include "server/native/raster/fill.h"

INLINE void fill_rows(const struct primitive *primitive, bool floating, int32_t flip,
                      const struct tile_target *target, const struct spans *spans)
{
    struct interpolants inputs;
    spread(&inputs, primitive, 1);
    const struct tile_target tile = *target;
    const vint rank = splat_int((int32_t)primitive->rank);
    const vint last_wins = splat_int(-(int32_t)last_wins_ties(primitive->order));
    const vint forced_alpha = splat_int((int32_t)primitive->render->forced_alpha);
    for (int32_t i = 0, row = spans->first_row, count = spans->row_count; i < count; i++, row++) {
        const vint end = splat_int(tile.box.left + spans->right[i]);
        struct fragments fragments;
        fragments.x = lane_numbers() + (tile.box.left + spans->left[i]);
        fragments.y = splat_int(tile.box.bottom + row);
        for (int32_t x = spans->left[i], right = spans->right[i]; x < right;
             x += LANES, fragments.x += LANES) {
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            vint depth =
                depth_at(&inputs.gradients, to_float(fragments.x), to_float(fragments.y), floating);
            vint wins_ties = (rank - load_int(tile.rank + at)) >> 31 ^ last_wins;
            vint behind = (depth ^ flip) - (load_int(tile.depth + at) ^ flip);
            vint live = ((fragments.x - end) & (behind + wins_ties)) >> 31;
            if (!any(live))
                continue;
            shade_plainly(&inputs, &fragments);
            store_where(tile.color + at, live, pack_color(fragments.color) | forced_alpha);
            store_where(tile.depth + at, live, depth);
            store_where(tile.rank + at, live, rank);
        }
    }
}

void TIERED(fill_opaque)(const struct primitive *primitive, const struct tile_target *target,
                         const struct spans *spans)
{
    const struct render_state *render = primitive->render;
    if (render->float_depth || render->depth_flip)
        fill_rows(primitive, render->float_depth, render->depth_flip, target, spans);
    else
        fill_rows(primitive, false, 0, target, spans);
}
