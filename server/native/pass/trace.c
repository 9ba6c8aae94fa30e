/* A traced draw is binned as a pass of its own, on blank images and under a scissor box of one
 * pixel. What lands there is then shaded by the plain C tier, a step at a time. */
#include "server/native/trace.h"

#define TIER c

#include "server/native/fragment/light.h"
#include "server/native/pass/pass.h"
#include "server/native/raster/target.h"

static struct bundle bundle_of(const struct interpolants *inputs, const struct trace *trace)
{
    return (struct bundle){1, NULL, {inputs}, {{{trace->x}, {trace->y}, .live = {-1}}}};
}

static void find_shadows(const struct render_state *render, const struct interpolants *inputs,
                         const struct trace *trace, struct traced_fragment *fragment)
{
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        fragment->visible[i] = 1;
    if (!render->per_pixel)
        return;
    struct bundle bundle = bundle_of(inputs, trace);
    struct vertex_block block;
    float visible[LIGHT_COUNT][BLOCK_VERTICES];
    shade_plainly(inputs, bundle.fragments);
    TIERED(find_surfaces)(render, &bundle, &block, visible);
    FOR_EACH_BIT (i, block.shadowed)
        fragment->visible[render->lights.sources.source[i].light - render->gl.light] =
            visible[i][0];
}

static void shade(const struct primitive *primitive, const struct trace *trace,
                  struct traced_fragment *fragment)
{
    const struct render_state *render = primitive->render;
    struct interpolants inputs = {spread_gradients(&primitive->gradients), {{{{0}}}}};
    memcpy(inputs.varyings, primitive->varyings,
           primitive_varyings(render, primitive->kind) * sizeof primitive->varyings[0]);
    make_texture_planes(render, &inputs);
    find_shadows(render, &inputs, trace, fragment);
    for (enum fragment_step step = 0; step < FRAGMENT_STEPS; step++) {
        struct render_state partial = *render;
        partial.stage_count = step >= STEP_TEXTURE ? render->stage_count : 0;
        partial.extras = step >= STEP_COLOR_SUM ? render->extras : 0;
        partial.gl.enabled[CAP_FOG] &= step >= STEP_FOG;
        struct bundle bundle = bundle_of(&inputs, trace);
        TIERED(shade_bundle)
        (&partial, step >= STEP_SMOOTHING ? primitive->kind : PRIMITIVE_SHARP, &bundle);
        for (unsigned c = 0; c < 4; c++)
            fragment->color[step][c] = bundle.fragments[0].color[c][0];
    }
}

/* The pixel's centre lies where the blend of the corners is off it in neither x nor y. A line has
 * only its major axis to go by. */
static void weigh_corners(const struct chunk *chunk, const struct trace *trace,
                          struct traced_fragment *fragment)
{
    const struct render_state *render = chunk->operation->render;
    const double center[2] = {trace->x + 0.5, trace->y + 0.5};
    double off[2][3] = {0}, w[3] = {0}, weight[3] = {1};
    for (unsigned k = 0; k < chunk->arity; k++) {
        float4 object, clip;
        chunk_position(chunk, fragment->vertex[k], &object, &clip);
        w[k] = clip[3];
        for (unsigned axis = 0; axis < 2; axis++)
            off[axis][k] = (double)clip[axis] * render->window_scale[axis] +
                           (render->window_center[axis] - center[axis]) * w[k];
    }
    if (chunk->arity == 2) {
        const double *major = off[fabs(off[1][1] * w[0] - off[1][0] * w[1]) >
                                  fabs(off[0][1] * w[0] - off[0][0] * w[1])];
        weight[0] = major[1];
        weight[1] = -major[0];
    }
    for (unsigned k = 0; chunk->arity == 3 && k < 3; k++)
        weight[k] =
            off[0][(k + 1) % 3] * off[1][(k + 2) % 3] - off[0][(k + 2) % 3] * off[1][(k + 1) % 3];
    double sum = weight[0] + weight[1] + weight[2];
    for (unsigned k = 0; k < 3; k++)
        fragment->weight[k] = sum != 0 ? (float)(weight[k] / sum) : (float)(k == 0);
}

static void find_corners(struct pass *pass, const struct draw *draw, const struct trace *trace,
                         struct traced_fragment *fragment)
{
    struct workspace *workspace = native_workspace(pass->native, 0);
    if (!native_afford(pass->native, workspace))
        return;
    struct operation operation = *pass->queue.last;
    operation.draw = *draw;
    operation.mesh = NULL;
    struct chunk *chunk = &workspace->chunk;
    struct cursor cursor = {.operation = &operation};
    cursor_skip(&cursor, fragment->primitive);
    chunk_start(chunk, &operation);
    while (!chunk_load(chunk, pass->native->kernels, &cursor, 1))
        continue;
    fragment->arity = chunk->arity;
    for (unsigned k = 0; k < chunk->arity; k++)
        fragment->vertex[k] = chunk->source[chunk_vertex(chunk, 0, k)];
    weigh_corners(chunk, trace, fragment);
}

static bool covers(const struct primitive *primitive, const struct trace *trace)
{
    for (unsigned i = 0; i < primitive->corner_count; i++)
        if (primitive_edge(primitive, i, trace->x, trace->y).value < 0)
            return false;
    return true;
}

/* Draws the primitive on a tile that has only the traced pixel. False if it fails a test. */
static bool merge(const struct kernels *kernels, const struct primitive *primitive,
                  struct trace *trace)
{
    uint32_t words[BUFFER_COUNT][TILE_PIXELS + MAX_LANES] = {0};
    const size_t at = place_in_tile(trace->x, trace->y);
    const struct render_state *render = primitive->render;
    uint64_t passed = 0;
    words[BUFFER_COLOR][at] = trace->pixel.color;
    words[BUFFER_DEPTH][at] = trace->pixel.depth;
    words[BUFFER_STENCIL][at] = trace->pixel.stencil;
    const int32_t left = trace->x & -TILE_SIDE, bottom = trace->y & -TILE_SIDE;
    const struct tile_target target = {
        .color = words[BUFFER_COLOR],
        .depth = render->depth_test ? words[BUFFER_DEPTH] : NULL,
        .stencil = render->stencil_test ? words[BUFFER_STENCIL] : NULL,
        .passed = &passed,
        .box = {left, bottom, left + TILE_SIDE, bottom + TILE_SIDE},
    };
    kernels->fill_primitive(primitive, &target);
    trace->pixel = (struct traced_pixel){words[BUFFER_COLOR][at], words[BUFFER_DEPTH][at],
                                         words[BUFFER_STENCIL][at]};
    return passed;
}

static void follow(struct pass *pass, const struct draw *draw, struct trace *trace)
{
    pass_bin(pass);
    if (!pass->uses_bins)
        return;
    size_t tile = (size_t)trace->y / TILE_SIDE * pass->columns + (size_t)trace->x / TILE_SIDE;
    bool begun = false;
    for (const struct bin_block *block = pass->bins[tile].first; block; block = block->next) {
        for (uint32_t i = 0; i < block->count; i++) {
            const struct primitive *primitive = block->entries[i].primitive;
            if (!covers(primitive, trace))
                continue;
            if (!begun)
                trace->begin(trace);
            begun = true;
            struct traced_fragment fragment = {
                .primitive = primitive->rank - pass->queue.last->first_rank,
                .side = primitive->side,
                .passed = merge(pass->native->kernels, primitive, trace)};
            if (fragment.passed) {
                find_corners(pass, draw, trace, &fragment);
                shade(primitive, trace, &fragment);
            }
            trace->take(trace, &fragment);
        }
    }
}

static struct image *blank_like(struct native *native, const struct image *image)
{
    struct image_info info = image->info;
    info.depth = info.samples = 1;
    return image_new(native, &info);
}

void native_trace(struct native *native, const struct native_setup *setup, const struct draw *draw,
                  struct trace *trace)
{
    const struct box pixel = {trace->x, trace->y, trace->x + 1, trace->y + 1};
    if (!box_holds(scissored_bounds(setup), pixel))
        return;
    struct gl_state state = *setup->state;
    state.enabled[CAP_SCISSOR_TEST] = true;
    memcpy(state.viewport.scissor, (GLint[]){trace->x, trace->y, 1, 1}, sizeof(GLint[4]));

    /* With a counter, every primitive stays whole and in order. */
    const struct image *depth = setup->target.depth_stencil;
    struct native_setup own = *setup;
    own.state = &state;
    own.changed = PART_ALL;
    own.counter = counted_new(sizeof *own.counter, NULL);
    own.target.color_layer = 0;
    own.target.color = blank_like(native, setup->target.color);
    own.target.depth_stencil = depth ? blank_like(native, depth) : NULL;
    if (native_afford(native,
                      own.counter && own.target.color && (!depth || own.target.depth_stencil))) {
        native_draw(native, &own, draw, NULL);
        if (own.target.color->writer)
            follow(own.target.color->writer, draw, trace);
        if (own.target.color->writer)
            pass_drop(own.target.color->writer);
    }
    counted_release(own.counter);
    counted_release(own.target.color);
    counted_release(own.target.depth_stencil);
}
