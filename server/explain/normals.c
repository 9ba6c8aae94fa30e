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
static const float grazing_cosine = 0.1F;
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

/* The unit vector across a face, or zero if the face is so thin that rounding decides it. */
static vector direction_of(const vector corners[3])
{
    vector along = corners[1] - corners[0], across = corners[2] - corners[0];
    vector direction = cross(along, across);
    bool thick = length(direction) > 1e-4F * (dot(along, along) + dot(across, across));
    return thick ? direction / length(direction) : (vector){0};
}

/* Directions are compared in object space: a flat shape that the modelview turns this way and that
 * is right with the first normal. */
static void check_given(struct normal_watch *watch, struct adviser *adviser,
                        const struct geometry *geometry, const struct face *face)
{
    float identity[16];
    matrix_identity(identity);
    vector corners[3];
    for (unsigned i = 0; i < 3; i++)
        corners[i] = vertex_position(geometry, identity, face->corner[i]);
    vector direction = direction_of(corners);
    if (length(direction) == 0)
        return;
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

/* Where the picture is seen from, in eye space: a point, or with a w of 0 the way that is looked.
 * Some programs keep their camera in the projection, so it need not be the origin. */
static vector find_viewpoint(const struct gl_state *state)
{
    float inverse[16];
    bool found = matrix_invert(inverse, state->projection);
    vector point = {inverse[8], inverse[9], inverse[10], inverse[11]};
    if (found && point[3] != 0)
        return point / point[3];
    /* Lighting looks down the z axis even if depth runs the other way, as under the identity. */
    return found && (point[0] != 0 || point[1] != 0) ? point : (vector){0, 0, -1, 0};
}

static bool winding_matters(const struct gl_state *state)
{
    return state->enabled[CAP_CULL_FACE] || state->lighting.two_side;
}

static void tally_facing(struct normal_tally *tally, const struct gl_state *state, vector viewpoint,
                         const vector corners[3], vector normal, double weight)
{
    float area = facing_area(state, corners);
    enum side side = area > 0 ? FRONT : BACK;
    if (area == 0 || length(direction_of(corners)) == 0 || is_culled(state, side))
        return;
    vector centre = (corners[0] + corners[1] + corners[2]) / 3;
    vector away = viewpoint[3] != 0 ? centre - viewpoint : viewpoint;
    float distance = viewpoint[3] != 0 ? length(away) : dot(centre, away);
    float cosine = dot(normal, away) / (length(normal) * length(away));
    if (side == FRONT && fabsf(cosine) > grazing_cosine) {
        tally->fronts += weight;
        tally->inward += cosine > 0 ? weight : 0;
    }
    if (!winding_matters(state)) {
        tally->area[side] += weight * fabsf(area);
        tally->distance[side] += weight * fabsf(area) * distance;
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

static bool is_inward(const struct normal_tally *tally)
{
    /* Without culling, a clockwise solid looks right: its back faces hide the rest. */
    bool backs_in_front =
        tally->area[BACK] > tally->area[FRONT] / 4 &&
        tally->distance[BACK] * tally->area[FRONT] < tally->distance[FRONT] * tally->area[BACK];
    return tally->inward > nearly_all * tally->fronts && !backs_in_front;
}

/* An object that is a small part of its picture may well be hidden, so it is passed over. */
static void judge_facing(const struct normal_watch *watch, struct adviser *adviser)
{
    if ((is_inward(&watch->frame) || watch->inward_objects > watch->frame.fronts / 4) &&
        (watch->given || !advised(adviser, NO_NORMALS)))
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
    vector viewpoint = find_viewpoint(state);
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
        tally_facing(&tally, state, viewpoint, corners, sum, (double)walk.stride);
        if (!watch->given)
            check_given(watch, adviser, geometry, &face);
    }
    add_tally(&watch->frame, &tally);
    if (walk.total >= OBJECT_FACES)
        judge_lengths(&tally, adviser);
    if (tally.fronts >= OBJECT_FACES && winding_matters(state) && is_inward(&tally))
        watch->inward_objects += tally.fronts;
}

void normals_see_frame(struct normal_watch *watch, struct adviser *adviser)
{
    judge_lengths(&watch->frame, adviser);
    judge_facing(watch, adviser);
    *watch = (struct normal_watch){.given = watch->given};
}
