#include "server/native/state/render_state.h"

#include "server/native/simd/color.h"

static void init_window(struct render_state *render, const struct canvas_format *format)
{
    const struct viewport *viewport = &render->gl.viewport;
    render->bounds = (struct box){0, 0, (int32_t)format->width, (int32_t)format->height};
    if (render->gl.enabled[CAP_SCISSOR_TEST]) {
        const GLint *box = viewport->scissor;
        render->bounds = box_within(render->bounds, box[0], box[1], box[2], box[3]);
    }

    int64_t size[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        size[axis] = CLAMP(viewport->box[2 + axis], 0, MAX_VIEWPORT_SIDE);
        render->window_scale[axis] = (float)size[axis] / 2;
        render->window_center[axis] = (float)viewport->box[axis] + render->window_scale[axis];
    }
    render->window_scale[2] = (viewport->depth_range[1] - viewport->depth_range[0]) / 2;
    render->window_center[2] = (viewport->depth_range[1] + viewport->depth_range[0]) / 2;

    /* This is also what keeps window coordinates small enough for fixed point. */
    int64_t reach = MAX_WIDTH;
    render->in_view =
        !box_is_empty(box_within(render->bounds, viewport->box[0] - reach, viewport->box[1] - reach,
                                 size[0] + 2 * reach, size[1] + 2 * reach));
}

static void init_varyings(struct render_state *render, const struct native_setup *setup)
{
    const struct gl_state *state = &render->gl;
    render->stage_count = 0;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        if (setup->textures[unit])
            render->stage[render->stage_count++] = (struct texture_stage){
                setup->textures[unit], &state->unit[unit], SLOT_TEXCOORD + unit};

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
        GLenum other = side == FRONT ? GL_BACK : GL_FRONT;
        if (state->enabled[CAP_CULL_FACE] && state->polygon.cull_face != other)
            render->culled_sides |= 1U << side;
        else if (state->polygon.mode[side] != GL_FILL)
            render->filled = false;
    }
}

static void init_fragments(struct render_state *render, const struct canvas_format *format)
{
    const struct gl_state *state = &render->gl;
    const bool *enabled = state->enabled;
    render->depth_test = format->depth && enabled[CAP_DEPTH_TEST];
    render->stencil_test = format->stencil && enabled[CAP_STENCIL_TEST];
    render->forced_alpha = format->opaque ? ALPHA_BITS : 0;
    render->color_mask = 0;
    for (unsigned c = 0; c < 4; c++)
        render->color_mask |= state->color.mask[c] ? 0xffU << 8 * c : 0;

    const struct color_buffer *color = &state->color;
    render->blend_color = pixel_of(color->blend_color);
    render->blends_alpha_apart = color->equation_alpha != color->equation_rgb ||
                                 color->source_alpha != color->source_rgb ||
                                 color->destination_alpha != color->destination_rgb;
    render->plain = render->varying_count == 1 && !enabled[CAP_ALPHA_TEST];

    render->hides_behind = render->depth_test && !render->stencil_test &&
                           (state->depth.func == GL_LESS || state->depth.func == GL_LEQUAL);
    render->order = IN_ORDER;
    if (render->hides_behind && state->depth.mask && render->color_mask == UINT32_MAX &&
        !enabled[CAP_BLEND] && !enabled[CAP_COLOR_LOGIC_OP])
        render->order = state->depth.func == GL_LESS ? FIRST_WINS : LAST_WINS;
}

void render_state_init(struct render_state *render, const struct native_setup *setup,
                       const struct canvas_format *format)
{
    render->gl = *setup->state;
    if (render->gl.enabled[CAP_LIGHTING])
        light_set_init(&render->lights, &render->gl);
    init_window(render, format);
    init_varyings(render, setup);
    init_polygons(render);
    init_fragments(render, format);
}

bool render_state_has_textures(const struct render_state *render, const struct native_setup *setup)
{
    const struct texture_stage *stage = render->stage;
    const struct texture_stage *end = stage + render->stage_count;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        bool used = stage < end && stage->slot == SLOT_TEXCOORD + unit;
        if (setup->textures[unit] != (used ? stage++->texture : NULL))
            return false;
    }
    return true;
}
