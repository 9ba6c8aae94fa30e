#include "proto/state/vertex_stage.h"

#include <math.h>

#include "proto/state/handlers.h"
#include "proto/state/matrix.h"

static float dot(const float *a, const float *b, unsigned size)
{
    float sum = 0;
    for (unsigned i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static void normalize(float v[3])
{
    float length = sqrtf(dot(v, v, 3));
    for (unsigned i = 0; length > 0 && i < 3; i++)
        v[i] /= length;
}

void vertex_stage_init(struct vertex_stage *stage, const struct gl_state *state)
{
    stage->state = state;
    matrix_invert(stage->inverse, state->modelview);
    const float row[3] = {stage->inverse[2], stage->inverse[6], stage->inverse[10]};
    float length = sqrtf(dot(row, row, 3));
    stage->rescale = state->enabled[CAP_RESCALE_NORMAL] && length > 0 ? 1 / length : 1;
    light_sources_init(&stage->lights, state);
}

void vertex_attributes_init(float attributes[SLOT_COUNT][4], const struct gl_state *state)
{
    memcpy(attributes, state->current, sizeof state->current);
    memcpy(attributes + SLOT_MATERIAL, state->material, sizeof state->material);
}

void vertex_place(const struct vertex_stage *stage, const float position[4],
                  struct processed_vertex *vertex)
{
    matrix_transform(vertex->eye, stage->state->modelview, position);
    matrix_transform(vertex->clip, stage->state->projection, vertex->eye);
}

static void light_side(const struct vertex_stage *stage, const float (*attributes)[4],
                       const float normal[3], enum side side, struct processed_vertex *vertex)
{
    const struct gl_state *state = stage->state;
    float material[MATERIAL_PROPERTIES][4], eye[3], facing[3];
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        enum slot slot = SLOT_MATERIAL + side * MATERIAL_PROPERTIES + property;
        memcpy(material[property],
               attributes[state_tracked_slots(state) & BIT(slot) ? SLOT_COLOR : slot],
               sizeof(float[4]));
    }
    for (unsigned i = 0; i < 3; i++) {
        eye[i] = vertex->eye[3] != 0 ? vertex->eye[i] / vertex->eye[3] : vertex->eye[i];
        facing[i] = side == FRONT ? normal[i] : -normal[i];
    }
    float *primary = vertex->color[side], *secondary = vertex->secondary_color[side];
    light_vertex(&stage->lights, material, eye, facing, primary, secondary);
    primary[3] = material[MATERIAL_DIFFUSE][3];
    secondary[3] = 1;
    for (unsigned c = 0; state->lighting.color_control == GL_SINGLE_COLOR && c < 3; c++) {
        primary[c] += secondary[c];
        secondary[c] = 0;
    }
}

static void find_colors(const struct vertex_stage *stage, const float (*attributes)[4],
                        const float normal[3], struct processed_vertex *vertex)
{
    const struct gl_state *state = stage->state;
    for (enum side side = FRONT; side <= BACK; side++) {
        float *primary = vertex->color[side], *secondary = vertex->secondary_color[side];
        if (state->enabled[CAP_LIGHTING] && (side == FRONT || state->lighting.two_side)) {
            light_side(stage, attributes, normal, side, vertex);
        } else {
            memcpy(primary, side == FRONT ? attributes[SLOT_COLOR] : vertex->color[FRONT],
                   sizeof(float[4]));
            memcpy(secondary,
                   side == FRONT ? attributes[SLOT_SECONDARY_COLOR]
                                 : vertex->secondary_color[FRONT],
                   sizeof(float[4]));
        }
        for (unsigned c = 0; c < 4; c++) {
            primary[c] = (float)saturate(primary[c]);
            secondary[c] = (float)saturate(secondary[c]);
        }
    }
}

static float generate(const struct texgen *gen, unsigned coord, const float position[4],
                      const float eye[4], const float normal[4])
{
    if (gen->mode == GL_OBJECT_LINEAR)
        return dot(gen->object_plane, position, 4);
    if (gen->mode == GL_EYE_LINEAR)
        return dot(gen->eye_plane, eye, 4);
    if (gen->mode == GL_NORMAL_MAP)
        return normal[coord];
    float reflection[4] = {eye[0], eye[1], eye[2]};
    normalize(reflection);
    float twice = 2 * dot(normal, reflection, 3);
    for (unsigned i = 0; i < 3; i++)
        reflection[i] -= twice * normal[i];
    if (gen->mode == GL_REFLECTION_MAP)
        return reflection[coord];
    reflection[2] += 1;
    normalize(reflection);
    return reflection[coord] / 2 + 0.5F;
}

void vertex_shade(const struct vertex_stage *stage, const float (*attributes)[4], unsigned units,
                  struct processed_vertex *vertex)
{
    const struct gl_state *state = stage->state;
    float normal[4] = {0};
    for (size_t i = 0; i < 3; i++)
        normal[i] = stage->rescale * dot(&stage->inverse[4 * i], attributes[SLOT_NORMAL], 3);
    if (state->enabled[CAP_NORMALIZE])
        normalize(normal);
    find_colors(stage, attributes, normal, vertex);
    for (unsigned i = 0; i < units; i++) {
        const struct texture_unit *unit = &state->unit[i];
        float *texcoord = vertex->texcoord[i];
        for (unsigned coord = 0; coord < 4; coord++)
            texcoord[coord] = unit->gen[coord].enabled
                                  ? generate(&unit->gen[coord], coord, attributes[SLOT_POSITION],
                                             vertex->eye, normal)
                                  : attributes[SLOT_TEXCOORD + i][coord];
        matrix_transform(texcoord, unit->matrix, texcoord);
    }
}

float vertex_plane_distance(const struct gl_state *state, const struct processed_vertex *vertex,
                            unsigned plane)
{
    if (plane >= FRUSTUM_PLANES) {
        plane -= FRUSTUM_PLANES;
        return state->enabled[CAP_CLIP_PLANE0 + plane]
                   ? dot(state->clip_plane[plane], vertex->eye, 4)
                   : 0;
    }
    float along = vertex->clip[plane / 2];
    if (plane == PLANE_RIGHT || plane == PLANE_TOP || plane == PLANE_FAR)
        return vertex->clip[3] - along;
    bool starts_at_zero = plane == PLANE_NEAR && state->viewport.clip_depth == GL_ZERO_TO_ONE;
    return starts_at_zero ? along : vertex->clip[3] + along;
}

bool vertex_is_inside(const struct gl_state *state, const struct processed_vertex *vertex)
{
    for (unsigned plane = 0; plane < ALL_PLANES; plane++)
        if (!(vertex_plane_distance(state, vertex, plane) >= 0))
            return false;
    return true;
}

void vertex_to_window(const struct viewport *viewport, const float clip[4], float window[4])
{
    float inverse = clip[3] != 0 ? 1 / clip[3] : 1;
    for (unsigned i = 0; i < 2; i++) {
        float half = (float)viewport->box[2 + i] / 2;
        float scale = i == 1 && viewport->clip_origin == GL_UPPER_LEFT ? -half : half;
        window[i] = clip[i] * inverse * scale + (half + (float)viewport->box[i]);
    }
    float z = clip[2] * inverse;
    float depth = viewport->clip_depth == GL_ZERO_TO_ONE ? z : z / 2 + 0.5F;
    window[2] =
        viewport->depth_range[0] + depth * (viewport->depth_range[1] - viewport->depth_range[0]);
    window[3] = clip[3];
}
