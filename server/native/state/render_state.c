#include "server/native/state/render_state.h"

#include "server/native/simd/color.h"
#include "server/native/state/opacity.h"

struct box scissored_bounds(const struct native_setup *setup)
{
    struct box bounds = {0, 0, (int32_t)setup->target.width, (int32_t)setup->target.height};
    const GLint *box = setup->state->viewport.scissor;
    if (!setup->state->enabled[CAP_SCISSOR_TEST])
        return bounds;
    return box_within(bounds, box[0], box[1], box[2], box[3]);
}

uint32_t writable_color(const struct native_setup *setup)
{
    if (!setup->target.color)
        return 0;
    uint32_t mask = 0;
    for (unsigned c = 0; c < 4; c++)
        mask |= setup->state->color.mask[c] ? 0xffU << 8 * c : 0;
    GLenum base = setup->target.color->info.base;
    uint32_t present = base == GL_ALPHA ? 0
                       : base == GL_RED ? 0xff
                       : base == GL_RG  ? 0xffff
                                        : 0xffffff;
    return mask & (present | ALPHA_BITS);
}

static void init_clip_control(struct render_state *render)
{
    struct gl_state *state = &render->gl;
    const float *range = state->viewport.depth_range;
    bool from_zero = state->viewport.clip_depth == GL_ZERO_TO_ONE;
    render->near_w = from_zero ? 0 : 1;
    render->window_scale[2] = (range[1] - range[0]) / (1 + render->near_w);
    render->window_center[2] = from_zero ? range[0] : (range[1] + range[0]) / 2;
    if (state->viewport.clip_origin == GL_UPPER_LEFT) {
        render->window_scale[1] = -render->window_scale[1];
        state->polygon.front_face = state->polygon.front_face == GL_CCW ? GL_CW : GL_CCW;
    }
}

static void init_window(struct render_state *render, const struct native_setup *setup)
{
    const struct viewport *viewport = &render->gl.viewport;
    const struct render_target *target = &setup->target;
    render->bounds = scissored_bounds(setup);
    render->window = target->window;
    render->samples = (target->color ? target->color : target->depth_stencil)->info.samples;

    int64_t size[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        size[axis] = CLAMP(viewport->box[2 + axis], 0, MAX_VIEWPORT_SIDE);
        render->window_scale[axis] = (float)size[axis] / 2;
        render->window_center[axis] = (float)viewport->box[axis] + render->window_scale[axis];
    }
    init_clip_control(render);

    /* This is also what keeps window coordinates small enough for fixed point. */
    int64_t reach = MAX_WIDTH;
    render->reach = box_within(render->bounds, viewport->box[0] - reach, viewport->box[1] - reach,
                               size[0] + 2 * reach, size[1] + 2 * reach);
}

static void init_varyings(struct render_state *render,
                          const struct texture_binding *const textures[TEXTURE_UNITS])
{
    const struct gl_state *state = &render->gl;
    render->stage_count = 0;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        if (textures[unit])
            render->stage[render->stage_count++] = (struct texture_stage){
                textures[unit], &state->unit[unit], SLOT_TEXCOORD + unit,
                state->enabled[CAP_TEXTURE_CUBE_MAP_SEAMLESS], render->window};

    render->combines = false;
    for (unsigned i = 0; i < render->stage_count; i++)
        render->combines |= render->stage[i].unit->env_mode == GL_COMBINE;

    render->color_sum = state->enabled[CAP_LIGHTING]
                            ? state->lighting.color_control == GL_SEPARATE_SPECULAR_COLOR
                            : state->enabled[CAP_COLOR_SUM];
    render->varying_count = VARYING_STAGE + render->stage_count;
    render->extras = render->color_sum || state->enabled[CAP_FOG] ? render->varying_count++ : 0;
    render->tracked_slots = state_tracked_slots(state);
    render->flat = state->lighting.shade_model == GL_FLAT;
    render->lit_sides = state->enabled[CAP_LIGHTING] && state->lighting.two_side ? 2 : 1;
}

static void init_polygons(struct render_state *render)
{
    const struct gl_state *state = &render->gl;
    render->clip_planes = 0;
    for (unsigned i = 0; i < CLIP_PLANE_COUNT; i++)
        render->clip_planes |= (unsigned)state->enabled[CAP_CLIP_PLANE0 + i] << i;

    render->culled_sides = 0;
    render->filled = true;
    for (unsigned side = FRONT; side <= BACK; side++) {
        if (state_culls(state, side))
            render->culled_sides |= 1U << side;
        else if (state->polygon.mode[side] != GL_FILL)
            render->filled = false;
    }
}

static void init_samples(struct render_state *render)
{
    const struct gl_state *state = &render->gl;
    render->multisample = render->samples > 1 && state->enabled[CAP_MULTISAMPLE];
    render->alpha_to_coverage = render->multisample && state->enabled[CAP_SAMPLE_ALPHA_TO_COVERAGE];
    render->alpha_to_one = render->multisample && state->enabled[CAP_SAMPLE_ALPHA_TO_ONE];
    render->sample_mask = ALL_SAMPLES;
    if (render->multisample && state->enabled[CAP_SAMPLE_COVERAGE]) {
        unsigned covered = BIT((unsigned)(CLAMP(state->multisample.coverage, 0, 1) * SAMPLES)) - 1;
        render->sample_mask &= state->multisample.invert ? ~covered : covered;
    }
}

static bool depends_on_pixel(GLenum factor)
{
    return factor >= GL_DST_ALPHA && factor <= GL_SRC_ALPHA_SATURATE;
}

static enum merging merging_of(const struct render_state *render)
{
    const struct color_buffer *color = &render->gl.color;
    if (render->gl.enabled[CAP_COLOR_LOGIC_OP])
        return MERGE_ANY;
    if (!render->gl.enabled[CAP_BLEND])
        return MERGE_REPLACE;
    if (render->blends_alpha_apart || color->equation_rgb != GL_FUNC_ADD ||
        depends_on_pixel(color->source_rgb) || depends_on_pixel(color->destination_rgb))
        return MERGE_ANY;
    return color->source_rgb == GL_ONE && color->destination_rgb == GL_ONE ? MERGE_ADD
                                                                           : MERGE_WEIGHED;
}

static void init_lines_and_points(struct render_state *render)
{
    const struct gl_state *state = &render->gl;
    const float *attenuation = state->point.attenuation;
    render->stipples_lines =
        state->enabled[CAP_LINE_STIPPLE] && (uint16_t)state->line.stipple_pattern != UINT16_MAX;
    render->attenuates_points = attenuation[0] != 1 || attenuation[1] != 0 || attenuation[2] != 0;
}

static bool side_marks(const struct stencil_side *side)
{
    return side->func == GL_ALWAYS && side->depth_pass == GL_REPLACE &&
           (side->write_mask & STENCIL_MASK) == STENCIL_MASK;
}

static enum testing testing_of(const struct render_state *render)
{
    const struct stencil_side *sides = render->gl.stencil.side;
    if (render->hides_behind)
        return render->stencil_test ? TEST_DEPTH_AND_READ_STENCIL : TEST_DEPTH;
    bool marks = render->stencil_test && side_marks(&sides[FRONT]) && side_marks(&sides[BACK]);
    return marks && !render->depth_test && !render->discards ? TEST_MARK_STENCIL : TEST_ANY;
}

static bool modulates(const struct render_state *render)
{
    for (unsigned i = 0; i < render->stage_count; i++)
        if (render->stage[i].unit->env_mode != GL_MODULATE ||
            render->stage[i].texture->format == GL_ALPHA)
            return false;
    return !render->extras && !render->gl.enabled[CAP_POLYGON_STIPPLE];
}

static bool side_writes(const struct stencil_side *side)
{
    return side->write_mask & STENCIL_MASK &&
           (side->fail != GL_KEEP || side->depth_fail != GL_KEEP || side->depth_pass != GL_KEEP);
}

static void init_fragments(struct render_state *render, const struct native_setup *setup)
{
    const struct gl_state *state = &render->gl;
    const struct render_target *target = &setup->target;
    const bool *enabled = state->enabled;
    render->counter = setup->counter;
    render->depth_test = target->depth_stencil && target->depth && enabled[CAP_DEPTH_TEST];
    render->stencil_test = target->depth_stencil && target->stencil && enabled[CAP_STENCIL_TEST];
    render->float_depth =
        render->depth_test && target->depth_stencil->info.format == IMAGE_DEPTH32F_STENCIL8;
    render->writes_depth = render->depth_test && state->depth.mask;
    render->writes_stencil = render->stencil_test && (side_writes(&state->stencil.side[FRONT]) ||
                                                      side_writes(&state->stencil.side[BACK]));
    render->forced_alpha = target->color ? absent_alpha(&target->color->info) : 0;
    render->color_mask = writable_color(setup);

    const struct color_buffer *color = &state->color;
    render->blend_color = pixel_of(color->blend_color);
    render->blends_alpha_apart = color->equation_alpha != color->equation_rgb ||
                                 color->source_alpha != color->source_rgb ||
                                 color->destination_alpha != color->destination_rgb;
    render->merging = merging_of(render);
    render->discards =
        enabled[CAP_ALPHA_TEST] || enabled[CAP_POLYGON_STIPPLE] || render->alpha_to_coverage;
    render->plain =
        render->varying_count == 1 && !enabled[CAP_ALPHA_TEST] && !enabled[CAP_POLYGON_STIPPLE];
}

/* Finds which short cuts the tests and the merging allow, and whether primitives may be reordered.
 */
static void init_short_cuts(struct render_state *render, const struct native_setup *setup)
{
    const struct render_target *target = &setup->target;
    GLenum func = render->gl.depth.func;
    enum order order = func == GL_LESS      ? ORDER_LESS
                       : func == GL_LEQUAL  ? ORDER_LEQUAL
                       : func == GL_GREATER ? ORDER_GREATER
                       : func == GL_GEQUAL  ? ORDER_GEQUAL
                                            : IN_ORDER;
    render->hides_behind = render->depth_test && !render->writes_stencil && order != IN_ORDER;
    render->depth_flip = order_flip(order);
    render->testing = testing_of(render);
    render->modulates = modulates(render);
    render->black_adds_alpha =
        render->modulates && render->merging == MERGE_ADD && !render->counter;
    if (!render->writes_depth || render->stencil_test || render->samples > 1 || render->counter ||
        (target->color && render->color_mask != UINT32_MAX))
        order = IN_ORDER;
    render->order = !target->color || render->merging == MERGE_REPLACE ? order : IN_ORDER;
    render->opaque_order = order != render->order && !setup->per_pixel && blends_to_nothing(render)
                               ? order
                               : render->order;
}

void render_state_init(struct render_state *render, const struct native_setup *setup,
                       const struct texture_binding *const textures[TEXTURE_UNITS])
{
    render->gl = *setup->state;
    render->per_pixel = NULL;
    render->defers = false;
    memcpy(render->views, setup->textures, sizeof render->views);
    init_window(render, setup);
    init_samples(render);
    bool *enabled = render->gl.enabled;
    bool has_color = writable_color(setup) || enabled[CAP_ALPHA_TEST] || render->alpha_to_coverage;
    if (!has_color)
        enabled[CAP_LIGHTING] = enabled[CAP_FOG] = enabled[CAP_COLOR_SUM] = false;
    if (enabled[CAP_LIGHTING])
        light_set_init(&render->lights, &render->gl);
    init_varyings(render,
                  has_color ? textures : (const struct texture_binding *[TEXTURE_UNITS]){0});
    init_polygons(render);
    init_lines_and_points(render);
    init_fragments(render, setup);
    init_short_cuts(render, setup);
}

bool render_state_has_objects(const struct render_state *render, const struct native_setup *setup)
{
    return render->counter == setup->counter &&
           !memcmp(render->views, setup->textures, sizeof render->views);
}
