#include "server/explain/normals.h"

#include <math.h>

#include "proto/state/matrix.h"
#include "server/explain/terms.h"

enum {
    SAMPLED_FACES = 128,
    /* A draw with this many faces is an object of its own, and is judged apart from its frame. */
    OBJECT_FACES = 64,
};

static const float length_tolerance = 1.25F;
static const float parallel_cosine = 0.95F;
static const float grazing_cosine = 0.1F;
static const double nearly_all = 0.9;
static const double much_brighter = 1.5;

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
                        const struct watched_draw *watched, const struct face *face)
{
    float identity[16];
    matrix_identity(identity);
    vector corners[3];
    for (unsigned i = 0; i < 3; i++)
        corners[i] = vertex_position(watched, identity, face->corner[i]);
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

static bool winding_matters(const struct gl_state *state)
{
    return state->enabled[CAP_CULL_FACE] || state->lighting.two_side;
}

/* How much diffuse light falls on a face. */
static float diffuse_light(const struct light_sources *sources, vector centre, vector normal)
{
    struct surface_point point = {centre, unit(normal), .material[MATERIAL_DIFFUSE] = {1, 1, 1}};
    struct terms terms;
    terms_at(&terms, sources, &point);
    return dot(terms_sum(&terms, sources, TERM_DIFFUSE), (vector){1, 1, 1});
}

/* What all faces of a draw are seen and lit with. */
struct setting {
    const struct gl_state *state;
    vector viewpoint;
    struct light_sources sources;
};

static void tally_facing(struct normal_tally *tally, const struct setting *setting,
                         const vector corners[3], vector normal, double weight)
{
    const struct gl_state *state = setting->state;
    const vector viewpoint = setting->viewpoint;
    float area = facing_area(state, corners);
    enum side side = area > 0 ? FRONT : BACK;
    if (area == 0 || length(direction_of(corners)) == 0 || state_culls(state, side))
        return;
    vector centre = (corners[0] + corners[1] + corners[2]) / 3;
    vector away = line_of_sight(viewpoint, centre);
    float distance = viewpoint[3] != 0 ? length(away) : dot(centre, away);
    bool is_turned = side == BACK && state->lighting.two_side;
    normal = is_turned ? -normal : normal;
    float cosine = dot(normal, away) / (length(normal) * length(away));
    if ((side == FRONT || is_turned) && fabsf(cosine) > grazing_cosine) {
        tally->fronts += weight;
        tally->inward += cosine > 0 ? weight : 0;
        tally->light += weight * diffuse_light(&setting->sources, centre, normal);
        tally->light_if_negated += weight * diffuse_light(&setting->sources, centre, -normal);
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
               "most normals are far from unit length in eye space (one is %.3g long), so their "
               "faces are too %s; call glEnable(GL_NORMALIZE)",
               tally->scaled_length, tally->scaled_length < 1 ? "dark" : "bright");
}

static bool is_inward(const struct normal_tally *tally)
{
    /* Without culling, a clockwise solid looks right: its back faces hide the rest. */
    bool backs_in_front =
        tally->area[BACK] > tally->area[FRONT] / 4 &&
        tally->distance[BACK] * tally->area[FRONT] < tally->distance[FRONT] * tally->area[BACK];
    /* Lights on both sides, or behind, can make up for it. */
    bool is_dark = tally->light_if_negated > much_brighter * tally->light;
    return tally->inward > nearly_all * tally->fronts && !backs_in_front && is_dark;
}

/* An object that is a small part of its picture may well be hidden, so it is passed over. */
static void judge_facing(const struct normal_watch *watch, struct adviser *adviser)
{
    const struct normal_tally *frame = &watch->frame;
    bool is_mixed = frame->inward <= nearly_all * frame->fronts;
    if ((is_inward(frame) || (is_mixed && watch->inward_objects > frame->fronts / 4)) &&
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
    sum->light += part->light;
    sum->light_if_negated += part->light_if_negated;
    for (unsigned side = FRONT; side <= BACK; side++) {
        sum->area[side] += part->area[side];
        sum->distance[side] += part->distance[side];
    }
}

void normals_see_draw(struct normal_watch *watch, struct adviser *adviser,
                      const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    float matrix[16];
    if (!make_normal_matrix(matrix, state))
        return;

    struct normal_tally tally = {0};
    struct setting setting = {.state = state, .viewpoint = find_viewpoint(state)};
    light_sources_init(&setting.sources, state);
    struct face_walk walk = face_walk_start(watched->draw, SAMPLED_FACES);
    for (struct face face; face_walk_next(&walk, &face);) {
        vector corners[3], sum = {0};
        for (unsigned i = 0; i < 3; i++) {
            vector normal = vertex_normal(watched, matrix, face.corner[i]);
            tally_length(&tally, state->enabled[CAP_NORMALIZE] ? 1 : length(normal),
                         (double)walk.stride);
            corners[i] = vertex_position(watched, state->modelview, face.corner[i]);
            sum += normal;
        }
        tally_facing(&tally, &setting, corners, sum, (double)walk.stride);
        if (!watch->given)
            check_given(watch, adviser, watched, &face);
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
