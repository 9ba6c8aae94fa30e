#include "server/native/state/render_state.h"

#include "server/native/simd/color.h"

static void init_window(struct style *style, const struct canvas_format *format)
{
    const struct viewport *viewport = &style->state.viewport;
    style->bounds = (struct box){0, 0, (int32_t)format->width, (int32_t)format->height};
    if (style->state.enabled[CAP_SCISSOR_TEST]) {
        const GLint *box = viewport->scissor;
        style->bounds = box_within(style->bounds, box[0], box[1], box[2], box[3]);
    }

    int64_t size[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        size[axis] = CLAMP(viewport->box[2 + axis], 0, MAX_VIEWPORT_SIDE);
        style->window_scale[axis] = (float)size[axis] / 2;
        style->window_center[axis] = (float)viewport->box[axis] + style->window_scale[axis];
    }
    style->window_scale[2] = (viewport->depth_range[1] - viewport->depth_range[0]) / 2;
    style->window_center[2] = (viewport->depth_range[1] + viewport->depth_range[0]) / 2;

    /* This is also what keeps window coordinates small enough for fixed point. */
    int64_t reach = MAX_WIDTH;
    style->in_view =
        !box_is_empty(box_within(style->bounds, viewport->box[0] - reach, viewport->box[1] - reach,
                                 size[0] + 2 * reach, size[1] + 2 * reach));
}

static void init_varyings(struct style *style, const struct native_setup *setup)
{
    const struct gl_state *state = &style->state;
    style->layer_count = 0;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        if (setup->textures[unit])
            style->layer[style->layer_count++] =
                (struct layer){setup->textures[unit], &state->unit[unit], SLOT_TEXCOORD + unit};

    style->color_sum = state->enabled[CAP_LIGHTING]
                           ? state->lighting.color_control == GL_SEPARATE_SPECULAR_COLOR
                           : state->enabled[CAP_COLOR_SUM];
    style->varying_count = VARYING_LAYER + style->layer_count;
    style->extras = style->color_sum || state->enabled[CAP_FOG] ? style->varying_count++ : 0;
    style->tracked_slots = state_tracked_slots(state);
    style->flat = state->lighting.shade_model == GL_FLAT;
    style->lit_sides = state->enabled[CAP_LIGHTING] && state->lighting.two_side ? 2 : 1;
}

static void init_polygons(struct style *style)
{
    const struct gl_state *state = &style->state;
    style->clip_planes = 0;
    for (unsigned i = 0; i < CLIP_PLANE_COUNT; i++)
        style->clip_planes |= (unsigned)state->enabled[CAP_CLIP_PLANE0 + i] << i;

    style->culled_sides = 0;
    style->filled = true;
    for (unsigned side = FRONT; side <= BACK; side++) {
        GLenum other = side == FRONT ? GL_BACK : GL_FRONT;
        if (state->enabled[CAP_CULL_FACE] && state->polygon.cull_face != other)
            style->culled_sides |= 1U << side;
        else if (state->polygon.mode[side] != GL_FILL)
            style->filled = false;
    }
}

static void init_fragments(struct style *style, const struct canvas_format *format)
{
    const struct gl_state *state = &style->state;
    const bool *enabled = state->enabled;
    style->depth_test = format->depth && enabled[CAP_DEPTH_TEST];
    style->stencil_test = format->stencil && enabled[CAP_STENCIL_TEST];
    style->forced_alpha = format->opaque ? ALPHA_BITS : 0;
    style->color_mask = 0;
    for (unsigned c = 0; c < 4; c++)
        style->color_mask |= state->color.mask[c] ? 0xffU << 8 * c : 0;

    const struct color_buffer *color = &state->color;
    style->blend_color = pixel_of(color->blend_color);
    style->blends_alpha_apart = color->equation_alpha != color->equation_rgb ||
                                color->source_alpha != color->source_rgb ||
                                color->destination_alpha != color->destination_rgb;
    style->plain = style->varying_count == 1 && !enabled[CAP_ALPHA_TEST];

    style->hides_behind = style->depth_test && !style->stencil_test &&
                          (state->depth.func == GL_LESS || state->depth.func == GL_LEQUAL);
    style->order = IN_ORDER;
    if (style->hides_behind && state->depth.mask && style->color_mask == UINT32_MAX &&
        !enabled[CAP_BLEND] && !enabled[CAP_COLOR_LOGIC_OP])
        style->order = state->depth.func == GL_LESS ? FIRST_WINS : LAST_WINS;
}

void style_init(struct style *style, const struct native_setup *setup,
                const struct canvas_format *format)
{
    style->state = *setup->state;
    if (style->state.enabled[CAP_LIGHTING])
        lamps_init(&style->lamps, &style->state);
    init_window(style, format);
    init_varyings(style, setup);
    init_polygons(style);
    init_fragments(style, format);
}

bool style_has_textures(const struct style *style, const struct native_setup *setup)
{
    const struct layer *layer = style->layer;
    const struct layer *end = layer + style->layer_count;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        bool used = layer < end && layer->slot == SLOT_TEXCOORD + unit;
        if (setup->textures[unit] != (used ? layer++->texture : NULL))
            return false;
    }
    return true;
}
