#include "proto/state/state.h"

#include <string.h>

#include "proto/state/matrix.h"

static const struct state_span spans[] = {
    STATE_SPAN(enabled),
    STATE_SPAN(current),
    STATE_SPAN(material),
    STATE_SPAN(light),
    STATE_SPAN(lighting),
    STATE_SPAN(modelview),
    STATE_SPAN(projection),
    STATE_SPAN(clip_plane),
    STATE_SPAN(unit),
    STATE_SPAN(viewport),
    STATE_SPAN(fog),
    STATE_SPAN(polygon),
    STATE_SPAN(line),
    STATE_SPAN(point),
    STATE_SPAN(color),
    STATE_SPAN(depth),
    STATE_SPAN(stencil),
    STATE_SPAN(framebuffers),
    STATE_SPAN(selectors),
    STATE_SPAN(hint),
    {offsetof(struct gl_state, pixel_transfer), sizeof(float[PIXEL_TRANSFER_COUNT + 2])},
    STATE_SPAN(accum_clear),
    STATE_SPAN(polygon_stipple),
    STATE_SPAN(multisample),
    STATE_SPAN(raster),
    STATE_SPAN(grid),
};
_Static_assert(BIT(COUNT_OF(spans)) - 1 == PART_ALL, "every part has a span");

struct state_span state_part_span(unsigned position)
{
    return spans[position];
}

static void set4(float value[4], float xyz, float w)
{
    value[0] = value[1] = value[2] = xyz;
    value[3] = w;
}

static void init_lighting(struct gl_state *state)
{
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        float level = i == 0 ? 1 : 0;
        state->light[i] = (struct light){
            .ambient = {0, 0, 0, 1},
            .diffuse = {level, level, level, 1},
            .specular = {level, level, level, 1},
            .position = {0, 0, 1, 0},
            .spot_direction = {0, 0, -1},
            .spot_cutoff = 180,
            .constant_attenuation = 1,
        };
    }
    for (unsigned side = FRONT; side <= BACK; side++) {
        for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++)
            set4(state->material[side][property], 0, 1);
        set4(state->material[side][MATERIAL_AMBIENT], 0.2F, 1);
        set4(state->material[side][MATERIAL_DIFFUSE], 0.8F, 1);
    }
    state->lighting = (struct lighting){
        .ambient = {0.2F, 0.2F, 0.2F, 1},
        .color_control = GL_SINGLE_COLOR,
        .shade_model = GL_SMOOTH,
        .color_material_face = GL_FRONT_AND_BACK,
        .color_material_mode = GL_AMBIENT_AND_DIFFUSE,
        .color_indexes = {{0, 1, 1}, {0, 1, 1}},
    };
}

static void init_vertices(struct gl_state *state)
{
    for (unsigned slot = 0; slot < SLOT_MATERIAL; slot++)
        set4(state->current[slot], 0, 1);
    set4(state->current[SLOT_COLOR], 1, 1);
    state->current[SLOT_NORMAL][2] = 1;
    state->current[SLOT_EDGE_FLAG][0] = 1;
    state->current[SLOT_INDEX][0] = 1;

    matrix_identity(state->modelview);
    matrix_identity(state->projection);
    for (struct texture_unit *unit = state->unit; unit < state->unit + TEXTURE_UNITS; unit++) {
        unit->env_mode = GL_MODULATE;
        unit->combine[0] = (struct combine){GL_MODULATE,
                                            {GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT},
                                            {GL_SRC_COLOR, GL_SRC_COLOR, GL_SRC_ALPHA},
                                            1};
        unit->combine[1] = unit->combine[0];
        unit->combine[1].operand[0] = unit->combine[1].operand[1] = GL_SRC_ALPHA;
        set4(state->raster.texcoord[unit - state->unit], 0, 1);
        matrix_identity(unit->matrix);
        for (unsigned i = 0; i < 4; i++) {
            unit->gen[i].mode = GL_EYE_LINEAR;
            unit->gen[i].object_plane[i] = unit->gen[i].eye_plane[i] = i < 2 ? 1 : 0;
        }
    }
}

void state_init(struct gl_state *state)
{
    const struct stencil_side stencil = {GL_ALWAYS, 0, ~0U, ~0U, GL_KEEP, GL_KEEP, GL_KEEP};
    *state = (struct gl_state){
        .enabled = {[CAP_DITHER] = true, [CAP_MULTISAMPLE] = true},
        .viewport = {.depth_range = {0, 1},
                     .clip_origin = GL_LOWER_LEFT,
                     .clip_depth = GL_NEGATIVE_ONE_TO_ONE},
        .fog = {.mode = GL_EXP, .source = GL_FRAGMENT_DEPTH, .density = 1, .end = 1},
        .polygon = {.cull_face = GL_BACK, .front_face = GL_CCW, .mode = {GL_FILL, GL_FILL}},
        .line = {.width = 1, .stipple_repeat = 1, .stipple_pattern = 0xffff},
        .point = {1, 0, 255, 1, {1, 0, 0}, GL_UPPER_LEFT},
        .color = {.alpha_func = GL_ALWAYS,
                  .source_rgb = GL_ONE,
                  .source_alpha = GL_ONE,
                  .equation_rgb = GL_FUNC_ADD,
                  .equation_alpha = GL_FUNC_ADD,
                  .logic_op = GL_COPY,
                  .mask = {true, true, true, true},
                  .index_mask = ~0U},
        .depth = {.func = GL_LESS, .mask = true, .clear = 1},
        .stencil.side = {stencil, stencil},
        .framebuffers = {.draw_buffers = {GL_FRONT}, .read_buffer = GL_FRONT},
        .selectors = {.matrix_mode = GL_MODELVIEW, .active_texture = GL_TEXTURE0},
        .pixel_transfer = {[TRANSFER_COLOR_SCALE] = 1, 1, 1, 1, [TRANSFER_DEPTH_SCALE] = 1},
        .grid = {{{1, 0}, {{0, 1}}}, {{1, 1}, {{0, 1}, {0, 1}}}},
        .pixel_zoom = {1, 1},
        .multisample.coverage = 1,
        .raster = {.window = {0, 0, 0, 1},
                   .valid = true,
                   .color = {1, 1, 1, 1},
                   .secondary_color = {0, 0, 0, 1},
                   .index = 1},
    };
    memset(state->polygon_stipple, 0xff, sizeof state->polygon_stipple);
    for (unsigned i = 0; i < HINT_COUNT; i++)
        state->hint[i] = GL_DONT_CARE;
    init_vertices(state);
    init_lighting(state);
}

static uint64_t properties_of(GLenum pname)
{
    switch (pname) {
    case GL_AMBIENT:
        return BIT(MATERIAL_AMBIENT);
    case GL_DIFFUSE:
        return BIT(MATERIAL_DIFFUSE);
    case GL_AMBIENT_AND_DIFFUSE:
        return BIT(MATERIAL_AMBIENT) | BIT(MATERIAL_DIFFUSE);
    case GL_SPECULAR:
        return BIT(MATERIAL_SPECULAR);
    case GL_EMISSION:
        return BIT(MATERIAL_EMISSION);
    case GL_SHININESS:
        return BIT(MATERIAL_SHININESS);
    default:
        return 0;
    }
}

uint64_t material_slots(GLenum face, GLenum pname)
{
    uint64_t front = properties_of(pname) << SLOT_MATERIAL;
    uint64_t back = front << MATERIAL_PROPERTIES;
    if (face == GL_FRONT_AND_BACK)
        return front | back;
    return face == GL_FRONT ? front : face == GL_BACK ? back : 0;
}

void state_copy(struct gl_state *to, const struct gl_state *from, uint32_t parts)
{
    FOR_EACH_BIT (part, parts)
        memcpy((char *)to + spans[part].offset, (const char *)from + spans[part].offset,
               spans[part].size);
}
