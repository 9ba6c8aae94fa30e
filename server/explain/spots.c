#include "server/explain/spots.h"

#include <math.h>

enum {
    SAMPLED_FACES = 64,
    FACES_PER_FRAME = 1 << 17,
};

struct cone {
    vector apex;
    vector axis; /* Of unit length. */
    float cosine;
};

static bool holds(const struct cone *cone, vector point)
{
    vector ray = point - cone->apex;
    return dot(ray, cone->axis) >= cone->cosine * length(ray);
}

/* The axis goes through a triangle if it passes all three edges on the same side, and that side
 * says whether the triangle is ahead of the apex. */
static bool axis_hits(const struct cone *cone, const vector corners[3])
{
    vector a = corners[0] - cone->apex, b = corners[1] - cone->apex, c = corners[2] - cone->apex;
    float volume = dot(a, cross(b - a, c - a));
    vector axis = volume > 0 ? cone->axis : -cone->axis;
    return fabsf(volume) > 0 && dot(axis, cross(a, b)) >= 0 && dot(axis, cross(b, c)) >= 0 &&
           dot(axis, cross(c, a)) >= 0;
}

enum finding {
    PASSES_BY,
    HITS_FACE,
    HOLDS_VERTEX,
};

static enum finding search(struct spot_watch *watch, const struct watched_draw *watched,
                           const struct cone *cone, struct face_walk walk)
{
    const struct gl_state *state = watched->state;
    enum finding finding = PASSES_BY;
    for (struct face face; face_walk_next(&walk, &face); watch->faces_tested++) {
        vector corners[3];
        for (unsigned i = 0; i < 3; i++) {
            corners[i] = vertex_position(watched, state->modelview, face.corner[i]);
            if (holds(cone, corners[i]))
                return HOLDS_VERTEX;
        }
        if (axis_hits(cone, corners) &&
            !state_culls(state, facing_area(state, corners) > 0 ? FRONT : BACK))
            finding = HITS_FACE;
    }
    return finding;
}

/* A sample clears most draws. The rest are searched whole, while the frame's budget lasts. */
static bool misses(struct spot_watch *watch, const struct watched_draw *watched,
                   const struct cone *cone)
{
    struct face_walk sample = face_walk_start(watched->draw, SAMPLED_FACES);
    if (watch->faces_tested + sample.total > FACES_PER_FRAME)
        return false;
    enum finding finding = search(watch, watched, cone, sample);
    if (finding != HOLDS_VERTEX && sample.stride > 1)
        finding = search(watch, watched, cone, face_walk_start(watched->draw, sample.total));
    return finding == HITS_FACE;
}

void spots_see_draw(struct spot_watch *watch, struct adviser *adviser,
                    const struct watched_draw *watched)
{
    for (unsigned i = 0; i < LIGHT_COUNT && !advised(adviser, SPOT_MISSES_VERTICES); i++) {
        const struct light *light = &watched->state->light[i];
        if (!watched->state->enabled[CAP_LIGHT0 + i] || light->spot_cutoff == 180 ||
            light->position[3] == 0)
            continue;
        vector direction = vector_of(light->spot_direction);
        struct cone cone = {vector_of(light->position) / light->position[3],
                            direction / length(direction),
                            cosf(light->spot_cutoff * (float)M_PI / 180)};
        if (misses(watch, watched, &cone))
            advise(adviser, SPOT_MISSES_VERTICES,
                   "GL_LIGHT%u points at a triangle, but no vertex is inside its %g degree cone, "
                   "and only vertices are lit; use --lighting pixel, divide the surface more "
                   "finely, or widen the cone with glLightf(GL_LIGHT%u, GL_SPOT_CUTOFF, degrees)",
                   i, light->spot_cutoff, i);
    }
}

void spots_see_frame(struct spot_watch *watch)
{
    watch->faces_tested = 0;
}
