/* Colours the fragments of a primitive's spans, a vector at a time, and merges them into the tile.
 */
#include "server/native/raster/deferred.h"
#include "server/native/raster/fill.h"

/* Finds the fragments' depths. False if it is sure that they will change nothing. */
INLINE bool may_pass(const struct primitive *primitive, bool ranked,
                     const struct interpolants *inputs, struct pixels pixels,
                     struct fragments *fragments)
{
    const struct render_state *render = primitive->render;
    const struct stencil_side *side = &render->gl.stencil.side[primitive->side];
    const uint32_t *depths = pixels.depth;
    if (pixels.stencil && side->fail == GL_KEEP) {
        fragments->live &= passes_stencil(side, load_int(pixels.stencil));
        if (!any(fragments->live))
            return false;
    }
    fragments->depth = splat_int(0);
    if (!ranked && !depths)
        return true;
    fragments->depth = depth_at(&inputs->gradients, to_float(fragments->x), to_float(fragments->y),
                                render->float_depth);
    vint stored = load_int(depths);
    if (ranked)
        return any(fragments->live & (behind_by(render, fragments->depth, stored) - 1));
    return render->writes_stencil ||
           any(fragments->live & compare(render->gl.depth.func, fragments->depth, stored));
}

INLINE void merge_ranked(const struct primitive *restrict primitive, struct pixels pixels,
                         const struct fragments *fragments)
{
    vint live =
        claim_ranked(primitive, fragments->live, fragments->depth, pixels.depth, pixels.rank);
    vint color = pack_color(fragments->color) | (int32_t)primitive->render->forced_alpha;
    store_where(pixels.color, live, color);
}

INLINE void merge(const struct primitive *primitive, bool ranked, struct pixels pixels,
                  const struct fragments *fragments)
{
    if (ranked)
        merge_ranked(primitive, pixels, fragments);
    else
        merge_in_order(primitive, pixels, fragments->live, fragments->depth,
                       pack_color(fragments->color));
}

/* Shades and merges vectors that each lie in a row, and empties the bundle. */
static void draw_bundle(const struct primitive *primitive, const struct tile_target *target,
                        struct bundle *bundle)
{
    bool ranked = target->rank != NULL;
    TIERED(shade_bundle)(primitive->render, primitive->kind, bundle);
    for (size_t i = 0; i < bundle->count; i++) {
        const struct fragments *fragments = &bundle->fragments[i];
        size_t at =
            (size_t)fragments->y[0] % TILE_SIDE * TILE_SIDE + (size_t)fragments->x[0] % TILE_SIDE;
        merge(primitive, ranked, pixels_at(target, ranked, at), fragments);
    }
    bundle->count = 0;
}

/* It is compiled for each `ranked` and `plain`, so that it decides little for each vector. */
INLINE void fill_by_rows(const struct primitive *primitive, bool ranked, bool plain,
                         const struct tile_target *target, const struct spans *spans)
{
    struct interpolants inputs;
    struct bundle bundle;
    bundle.count = 0;
    spread(&inputs, primitive, plain ? 1 : primitive_varyings(primitive->render, primitive->kind));
    struct survey surveys[TEXTURE_UNITS];
    bundle.surveys = surveys;
    if (!plain) {
        const struct box box = box_meet(primitive->box, target->box);
        TIERED(survey_stages)(primitive->render, &inputs, box, surveys);
    }
    const struct tile_target tile = *target;
    const vint columns = lane_numbers() + tile.box.left;
    for (int32_t i = 0, row = spans->first_row, count = spans->row_count; i < count; i++, row++) {
        vint column = columns + spans->left[i];
        const vint end = splat_int(tile.box.left + spans->right[i]);
        for (int32_t x = spans->left[i], right = spans->right[i]; x < right;
             x += LANES, column += LANES) {
            struct pixels pixels = pixels_at(&tile, ranked, (size_t)row * TILE_SIDE + (size_t)x);
            struct fragments *fragments = &bundle.fragments[plain ? 0 : bundle.count];
            fragments->x = column;
            fragments->y = splat_int(tile.box.bottom + row);
            fragments->live = (column - end) >> 31;
            if (!may_pass(primitive, ranked, &inputs, pixels, fragments))
                continue;
            if (plain) {
                shade_plainly(&inputs, fragments);
                merge(primitive, ranked, pixels, fragments);
                continue;
            }
            bundle.inputs[bundle.count++] = &inputs;
            if (bundle.count == BUNDLE)
                draw_bundle(primitive, target, &bundle);
        }
    }
    if (!plain && bundle.count)
        draw_bundle(primitive, target, &bundle);
}

static int32_t list_places(const struct spans *spans, int32_t *places)
{
    int32_t count = 0;
    for (int32_t i = 0, row = spans->first_row; i < spans->row_count; i++, row++) {
        int32_t length = MAX(spans->right[i] - spans->left[i], 0);
        int32_t x = 0;
        do
            store_int(places + count + x, lane_numbers() + (row * TILE_SIDE + spans->left[i] + x));
        while ((x += LANES) < length);
        count += length;
    }
    /* The spare lanes work on the spare word past the tile's end. */
    store_int(places + count, splat_int(TILE_PIXELS));
    return count;
}

/* Short spans would leave most lanes empty, so their pixels are brought together and put back. */
static void fill_packed(const struct primitive *primitive, bool plain,
                        const struct tile_target *target, const struct spans *spans)
{
    int32_t places[TILE_PIXELS + LANES];
    int32_t count = list_places(spans, places);
    struct interpolants inputs;
    spread(&inputs, primitive, primitive_varyings(primitive->render, primitive->kind));
    uint32_t *const buffers[4] = {target->color, target->depth, target->rank, target->stencil};
    struct bundle bundle;
    bundle.count = 1;
    bundle.surveys = NULL;
    bundle.inputs[0] = &inputs;
    struct fragments *fragments = bundle.fragments;
    for (const int32_t *place = places; place < places + count; place += LANES) {
        fragments->x = target->box.left + (load_int(place) & (TILE_SIDE - 1));
        fragments->y = target->box.bottom + (load_int(place) >> TILE_BITS);
        fragments->live = load_int(place) < TILE_PIXELS;
        uint32_t words[4][LANES];
        for (unsigned i = 0; i < 4; i++)
            store_int(words[i], buffers[i] ? gather(buffers[i], load_int(place)) : (vint){0});
        const struct pixels pixels = {words[0], buffers[1] ? words[1] : NULL,
                                      buffers[3] ? words[3] : NULL, words[2], target->passed};
        if (!may_pass(primitive, buffers[2], &inputs, pixels, fragments))
            continue;
        if (plain)
            shade_plainly(&inputs, fragments);
        else
            TIERED(shade_bundle)(primitive->render, primitive->kind, &bundle);
        merge(primitive, buffers[2], pixels, fragments);
        for (unsigned i = 0; i < 4; i++)
            if (buffers[i])
                scatter(buffers[i], place, words[i]);
    }
}

void TIERED(fill_spans)(const struct primitive *primitive, const struct tile_target *target,
                        const struct spans *spans)
{
    bool ranked = target->rank != NULL;
    bool plain = primitive->render->plain && primitive->kind <= PRIMITIVE_SHARP;
    int32_t packed_vectors = (spans->pixel_count + LANES - 1) / LANES;
    if (!spans->pixel_count)
        return;
    if (!plain && primitive_is_deferred(primitive))
        TIERED(fill_deferred)(primitive, target, spans);
    else if (packed_vectors * (plain ? 4 : 2) <= spans->row_count)
        fill_packed(primitive, plain, target, spans);
    else if (ranked && plain)
        TIERED(fill_opaque)(primitive, target, spans);
    else if (plain)
        fill_by_rows(primitive, false, true, target, spans);
    else if (primitive->kind == PRIMITIVE_SOLID && primitive->render->modulates &&
             !primitive->render->discards && !target->passed)
        TIERED(fill_textured)(primitive, target, spans);
    else
        fill_by_rows(primitive, ranked, false, target, spans);
}
