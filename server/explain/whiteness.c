#include "server/explain/whiteness.h"

#include "server/explain/terms.h"

enum {
    SAMPLED_FACES = 128
};

static const double most = 0.7;
static const double flat_cosine = 0.99;

static float darkest(vector color)
{
    return fminf(color[0], fminf(color[1], color[2]));
}

static void tally_point(struct white_watch *watch, const struct gl_state *state,
                        const struct light_sources *sources, const struct surface_point *point,
                        double area)
{
    struct terms terms;
    terms_at(&terms, sources, point);
    const vector parts[WHITE_CAUSES] = {
        terms.emission, terms.scene_ambient, terms_sum(&terms, sources, TERM_AMBIENT),
        terms_sum(&terms, sources, TERM_DIFFUSE), terms_sum(&terms, sources, TERM_SPECULAR)};
    vector sum = {0};
    for (enum white_cause cause = 0; cause < WHITE_CAUSES; cause++)
        sum += parts[cause];
    if (!(darkest(sum) >= 1))
        return;
    watch->white += area;
    watch->normals += unit(point->normal) * (float)area;
    watch->shininess += area * point->material[MATERIAL_SHININESS][0];
    for (enum white_cause cause = 0; cause < WHITE_CAUSES; cause++)
        watch->level[cause] += area * darkest(parts[cause]);
    for (unsigned i = 0; i < sources->count; i++)
        watch->ambient[sources->source[i].light - state->light] +=
            area * darkest(terms.source[i].color[TERM_AMBIENT]);
}

void whiteness_see_draw(struct white_watch *watch, const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    float matrix[16];
    if (!make_normal_matrix(matrix, state))
        return;
    struct light_sources sources;
    light_sources_init(&sources, state);
    /* White is what a texture wants under it. */
    bool shows_white = texturing_of(state) == UNTEXTURED;
    vector viewpoint = find_viewpoint(state);

    struct face_walk walk = face_walk_start(watched->draw, SAMPLED_FACES);
    for (struct face face; face_walk_next(&walk, &face);) {
        vector corners[3];
        for (unsigned i = 0; i < 3; i++)
            corners[i] = vertex_position(watched, state->modelview, face.corner[i]);
        double area = facing_area(state, corners) * (double)walk.stride;
        enum side side = area > 0 ? FRONT : BACK;
        struct surface_point point = vertex_surface(watched, matrix, face.corner[2], side);
        bool is_far_side = dot(point.normal, line_of_sight(viewpoint, point.eye)) > 0;
        if (state_culls(state, side) || is_far_side)
            continue;
        watch->area += fabs(area);
        if (shows_white)
            tally_point(watch, state, &sources, &point, fabs(area));
    }
}

static unsigned greatest_of(const double *values, unsigned count)
{
    unsigned found = 0;
    for (unsigned i = 1; i < count; i++)
        found = values[i] > values[found] ? i : found;
    return found;
}

#define WASHED "most lit faces come out pure white, "

static void name_cause(const struct white_watch *watch, struct adviser *adviser)
{
    enum white_cause cause = greatest_of(watch->level, WHITE_CAUSES);
    double level = watch->level[cause] / watch->white;
    double shininess = watch->shininess / watch->white;
    unsigned light = greatest_of(watch->ambient, LIGHT_COUNT);
    if ((cause >= WHITE_LIGHT_AMBIENT && advised(adviser, COLOR_RANGE)) ||
        (cause >= WHITE_DIFFUSE && advised(adviser, SCALED_NORMALS)))
        return;
    if (cause == WHITE_EMISSION)
        advise(adviser, WASHED_OUT,
               WASHED "because their emission gives %.2g whatever the light; call "
                      "glMaterialfv(GL_FRONT, GL_EMISSION, black) for all that is not to glow",
               level);
    else if (cause == WHITE_SCENE_AMBIENT)
        advise(adviser, WASHED_OUT,
               WASHED "because the scene's ambient light gives %.2g whichever way they face; call "
                      "glLightModelfv(GL_LIGHT_MODEL_AMBIENT, color) with about 0.2",
               level);
    else if (cause == WHITE_LIGHT_AMBIENT)
        advise(adviser, WASHED_OUT,
               WASHED "because the lights' ambient colours give %.2g whichever way they face; call "
                      "glLightfv(GL_LIGHT%u, GL_AMBIENT, color) with 0.2 or less",
               level, light);
    else if (cause == WHITE_SPECULAR)
        advise(adviser, WASHED_OUT,
               WASHED "because a shininess of %.3g spreads a highlight of %.2g over them; call "
                      "glMaterialf(GL_FRONT, GL_SHININESS, 30), or darken GL_SPECULAR",
               shininess, level);
    else
        advise(adviser, WASHED_OUT,
               WASHED "because the lights' diffuse terms add up to %.2g; call glLightfv with a "
                      "darker GL_DIFFUSE, or darken the material",
               level);
}

void whiteness_see_frame(struct white_watch *watch, struct adviser *adviser)
{
    /* A flat thing has no shape to lose. */
    bool has_shape = length(watch->normals) < flat_cosine * watch->white;
    if (watch->white > most * watch->area && has_shape)
        name_cause(watch, adviser);
    *watch = (struct white_watch){0};
}
