/* Fills the spans of a textured polygon whose shading drops no fragment. So the tests are done for
 * good before it, and only colours are left to merge. */
#include "server/native/fragment/quick.h"
#include "server/native/fragment/rows.h"
#include "server/native/raster/fill.h"

INLINE void merge_rows(const struct row_shader *restrict shader, enum merging merging,
                       uint32_t *colors)
{
    const struct quick_merge quick = quick_merge_of(shader->render);
    for (size_t i = 0, count = shader->bundle.count; i < count; i++) {
        const struct fragments *fragments = &shader->bundle.fragments[i];
        vint factor = splat_int(0);
        vint color = merging == MERGE_WEIGHED
                         ? weigh_color(shader->render, shader->colors[i], &factor)
                         : shader->colors[i];
        merge_vector(&quick, merging, fragments->live, color, factor, colors + shader->places[i]);
    }
}

APART void draw_bundle(struct row_shader *shader, size_t count, const struct tile_target *target)
{
    shader->bundle.count = count;
    TIERED(shade_rows)(shader);
#define MERGE_ROWS(merging) merge_rows(shader, merging, target->color)
    if (target->rank)
        MERGE_ROWS(MERGE_REPLACE);
    else
        FOR_THE_MERGING_OF(shader->render, MERGE_ROWS);
}

/* A `ranked` primitive has only the depth test, and settles ties by rank. */
INLINE void fill_rows(struct row_shader *restrict shader, const struct primitive *primitive,
                      bool ranked, enum testing testing, bool writes,
                      const struct tile_target *target, const struct spans *spans)
{
    const struct quick_tests quick = quick_tests_of(shader->render, primitive->side);
    const struct tile_target tile = *target;
    const struct vgradients gradients = spread_gradients(&primitive->gradients);
    const bool floating = shader->render->float_depth;
    const vint rank = splat_int((int32_t)primitive->rank);
    const vint last_wins = splat_int(-(int32_t)last_wins_ties(primitive->order));
    vint changes = splat_int(0);
    size_t count = 0;
    for (int32_t i = 0, row = spans->first_row, rows = spans->row_count; i < rows; i++, row++) {
        const vint y = splat_int(tile.box.bottom + row);
        const vint end = splat_int(tile.box.left + spans->right[i]);
        vint columns = lane_numbers() + (tile.box.left + spans->left[i]);
        for (int32_t x = spans->left[i], right = spans->right[i]; x < right;
             x += LANES, columns += LANES) {
            size_t at = (size_t)row * TILE_SIDE + (size_t)x;
            vint depth = depth_at(&gradients, to_float(columns), to_float(y), floating);
            vint live = columns - end;
            if (ranked) {
                vint wins_ties = (rank - load_int(tile.rank + at)) >> 31 ^ last_wins;
                live = (live & ((depth ^ quick.flip) - (load_int(tile.depth + at) ^ quick.flip) +
                                wins_ties)) >>
                       31;
                store_where(tile.depth + at, live, depth);
                store_where(tile.rank + at, live, rank);
            } else {
                live = test_vector(&quick, testing, writes, live, depth, tile.depth, tile.stencil,
                                   at, &changes) >>
                       31;
            }
            if (!any(live))
                continue;
            struct fragments *fragments = &shader->bundle.fragments[count];
            shader->places[count] = at;
            fragments->x = columns;
            fragments->y = y;
            fragments->live = live;
            if (++count == BUNDLE) {
                draw_bundle(shader, count, target);
                count = 0;
            }
        }
    }
    if (count)
        draw_bundle(shader, count, target);
}

void TIERED(fill_textured)(const struct primitive *primitive, const struct tile_target *target,
                           const struct spans *spans)
{
    struct interpolants inputs;
    struct row_shader shader;
    spread(&inputs, primitive, primitive->render->varying_count);
    TIERED(row_shader_init)
    (&shader, primitive->render, &inputs, box_meet(primitive->box, target->box), target->texels);
#define FILL_ROWS(testing, writes)                                                                 \
    fill_rows(&shader, primitive, false, testing, writes, target, spans)
    if (target->rank)
        fill_rows(&shader, primitive, true, TEST_DEPTH, true, target, spans);
    else
        FOR_THE_TESTS_OF(primitive->render, FILL_ROWS);
}
