#include "server/explain/normals.h"

#include <math.h>

#include "proto/state/matrix.h"

enum {
    SAMPLED_FACES = 128,
    /* A draw with this many faces is an object of its own, and is judged apart from its frame. */
    OBJECT_FACES = 64,
};

static const float length_tolerance = 1.25F;
static const float parallel_cosine = 0.95F;
static const double nearly_all = 0.9;

/* Carries normals into eye space as lighting does, short of GL_NORMALIZE. */
static bool make_normal_matrix(float matrix[16], const struct gl_state *state)
{
    if (!matrix_invert(matrix, state->modelview))
        return false;
    matrix_transpose(matrix, matrix);
    float scale = state->enabled[CAP_RESCALE_NORMAL] ? length(vector_of(matrix + 8)) : 1;
    for (unsigned i = 0; i < 16; i++)
        matrix[i] /= scale;
    return true;
}

static vector eye_normal(const struct geometry *geometry, const float matrix[16], uint32_t vertex)
{
    vector normal = vertex_attribute(geometry, SLOT_NORMAL, vertex);
    return vector_of(matrix) * normal[0] + vector_of(matrix + 4) * normal[1] +
           vector_of(matrix + 8) * normal[2];
}

/* Directions are compared in object space: a flat shape that the modelview turns this way and that
 * is right with the first normal. */
static void check_given(struct normal_watch *watch, struct adviser *adviser,
                        const struct geometry *geometry, const struct face *face)
{
    float identity[16];
    matrix_identity(identity);
    vector origin = vertex_position(geometry, identity, face->corner[0]);
    vector along = vertex_position(geometry, identity, face->corner[1]) - origin;
    vector across = vertex_position(geometry, identity, face->corner[2]) - origin;
    vector direction = cross(along, across);
    if (!(length(direction) > 1e-3F * length(along) * length(across)))
        return;
    direction /= length(direction);
    if (length(watch->first_direction) == 0)
        watch->first_direction = direction;
    if (fabsf(dot(direction, watch->first_direction)) < parallel_cosine)
        advise(adviser, NO_NORMALS,
               "lit faces point in different directions, but no normal was ever given, so all are "
               "shaded alike; call glNormal3f for each face or vertex, or glNormalPointer");
}

static void tally_length(struct normal_tally *tally, float size, double weight)
{
    if (!(size > 0))
        return;
    tally->normals += weight;
    if (size > length_tolerance || size < 1 / length_tolerance) {
        tally->scaled += weight;
        tally->scaled_length = size;
    }
}

static bool winding_matters(const struct gl_state *state)
{
    return state->enabled[CAP_CULL_FACE] || state->lighting.two_side;
}

static void tally_facing(struct normal_tally *tally, const struct gl_state *state,
                         const vector corners[3], vector normal, double weight)
{
    float area = facing_area(state, corners);
    enum side side = area > 0 ? FRONT : BACK;
    if (area == 0 || is_culled(state, side))
        return;
    vector centre = (corners[0] + corners[1] + corners[2]) / 3;
    bool perspective = state->projection[11] != 0;
    vector away = perspective ? centre : (vector){0, 0, -1};
    if (side == FRONT) {
        tally->fronts += weight;
        tally->inward += dot(normal, away) > 0 ? weight : 0;
    }
    if (!winding_matters(state)) {
        tally->area[side] += weight * fabsf(area);
        tally->distance[side] += weight * fabsf(area) * dot(centre, away) / length(away);
    }
}

static void judge_lengths(const struct normal_tally *tally, struct adviser *adviser)
{
    if (tally->scaled > tally->normals / 2)
        advise(adviser, SCALED_NORMALS,
               "most normals are far from unit length in eye space (one is %.3g long), so the "
               "scene is too %s; call glEnable(GL_NORMALIZE)",
               tally->scaled_length, tally->scaled_length < 1 ? "dark" : "bright");
}

static void judge_facing(const struct normal_tally *tally, struct adviser *adviser)
{
    /* Without culling, a solid that is wound clockwise looks right: its back faces hide the rest.
     */
    bool backs_in_front =
        tally->area[BACK] > tally->area[FRONT] / 4 &&
        tally->distance[BACK] * tally->area[FRONT] < tally->distance[FRONT] * tally->area[BACK];
    if (tally->inward > nearly_all * tally->fronts && !backs_in_front &&
        !advised(adviser, NO_NORMALS))
        advise(adviser, INWARD_NORMALS,
               "nearly all front faces have normals that point away from the eye, so they are lit "
               "from behind; negate what glNormal gets, or call glFrontFace if it is the winding "
               "that is reversed");
}

static void add_tally(struct normal_tally *sum, const struct normal_tally *part)
{
    sum->normals += part->normals;
    sum->scaled += part->scaled;
    sum->scaled_length = part->scaled > 0 ? part->scaled_length : sum->scaled_length;
    sum->fronts += part->fronts;
    sum->inward += part->inward;
    for (unsigned side = FRONT; side <= BACK; side++) {
        sum->area[side] += part->area[side];
        sum->distance[side] += part->distance[side];
    }
}

void normals_see_draw(struct normal_watch *watch, struct adviser *adviser,
                      const struct geometry *geometry)
{
    const struct gl_state *state = geometry->state;
    float matrix[16];
    if (!make_normal_matrix(matrix, state))
        return;

    struct normal_tally tally = {0};
    struct face_walk walk = face_walk_start(geometry->draw, SAMPLED_FACES);
    for (struct face face; face_walk_next(&walk, &face);) {
        vector corners[3], sum = {0};
        for (unsigned i = 0; i < 3; i++) {
            vector normal = eye_normal(geometry, matrix, face.corner[i]);
            tally_length(&tally, state->enabled[CAP_NORMALIZE] ? 1 : length(normal),
                         (double)walk.stride);
            corners[i] = vertex_position(geometry, state->modelview, face.corner[i]);
            sum += normal;
        }
        tally_facing(&tally, state, corners, sum, (double)walk.stride);
        if (!watch->given)
            check_given(watch, adviser, geometry, &face);
    }
    add_tally(&watch->frame, &tally);
    if (walk.total >= OBJECT_FACES)
        judge_lengths(&tally, adviser);
    if (tally.fronts >= OBJECT_FACES && winding_matters(state))
        judge_facing(&tally, adviser);
}

void normals_see_frame(struct normal_watch *watch, struct adviser *adviser)
{
    judge_lengths(&watch->frame, adviser);
    judge_facing(&watch->frame, adviser);
    *watch = (struct normal_watch){.given = watch->given};
}
