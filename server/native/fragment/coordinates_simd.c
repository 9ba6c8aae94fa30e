/* Where fragments look their textures up, and the shortest way to the texels there. */
#include "server/native/fragment/shading.h"

static const uint8_t every_vector[] = {0, 1, 2, 3, 4, 5, 6, 7};
_Static_assert(BUNDLE <= sizeof every_vector, "it names them all");

/* Where the fragments lie, counted from the first vertex. */
INLINE void from_origin(const struct fragments *fragments, const vfloat origin[2], vfloat at[2])
{
    at[0] = to_float(fragments->x) - origin[0];
    at[1] = to_float(fragments->y) - origin[1];
}

/* The first `count` coordinates over q. `at` is counted from the first vertex. */
INLINE vfloat project(const vfloat plane[3][4], const vfloat at[2], unsigned count, vfloat *result)
{
    vfloat q = interpolate(plane, 3, at);
    vfloat scale = 1 / q;
    for (unsigned c = 0; c < count; c++)
        result[c] = interpolate(plane, c, at) * scale;
    return q;
}

/* As in hardware, each square of four pixels shares the steps from one of its corners. */
INLINE void find_steps(const vfloat plane[3][4], const vfloat origin[2], bool window,
                       const struct fragments *fragments, unsigned count, vfloat at[3],
                       vfloat steps[2][3])
{
    const vfloat corner[2] = {to_float(fragments->x & ~1) - origin[0],
                              to_float((fragments->y & ~1) + (int32_t)window) - origin[1]};
    vfloat q = project(plane, corner, count, at);
    for (unsigned axis = 0; axis < 2; axis++) {
        const vfloat *step = plane[1 + axis];
        vfloat scale = 1 / (axis && window ? step[3] - q : step[3] + q);
        for (unsigned c = 0; c < count; c++)
            steps[axis][c] = (step[c] - at[c] * step[3]) * scale;
    }
}

INLINE void find_places(const struct texture_stage *stage, size_t varying, unsigned count,
                        const struct bundle *restrict bundle, const uint8_t *which, size_t end,
                        struct lookup *restrict lookups)
{
    const bool needs_steps = binding_needs_steps(stage->texture);
    const bool window = stage->window;
    for (size_t i = 0; i < end; i++) {
        const struct fragments *fragments = &bundle->fragments[which[i]];
        const vfloat(*plane)[4] = bundle->inputs[which[i]]->varyings[varying];
        const vfloat *origin = bundle->inputs[which[i]]->gradients.origin;
        vfloat at[2];
        from_origin(fragments, origin, at);
        vfloat corner[3];
        lookups[i].live = fragments->live;
        project(plane, at, count, lookups[i].at);
        if (needs_steps)
            find_steps(plane, origin, window, fragments, count,
                       count == 2 ? corner : lookups[i].corner, lookups[i].steps);
    }
}

/* A cube map takes only the direction of its coordinates, so they need not be divided. */
INLINE void find_directions(const struct texture_stage *stage, size_t varying,
                            const struct bundle *restrict bundle, const uint8_t *which, size_t end,
                            struct lookup *restrict lookups)
{
    const bool needs_corner = !has_levels(&stage->texture->sampler);
    for (size_t i = 0; i < end; i++) {
        const struct fragments *fragments = &bundle->fragments[which[i]];
        const vfloat(*plane)[4] = bundle->inputs[which[i]]->varyings[varying];
        const vfloat *origin = bundle->inputs[which[i]]->gradients.origin;
        vfloat at[2];
        from_origin(fragments, origin, at);
        const vfloat corner[2] = {to_float(fragments->x & ~1) - origin[0],
                                  to_float((fragments->y & ~1) + (int32_t)stage->window) -
                                      origin[1]};
        lookups[i].live = fragments->live;
        for (unsigned c = 0; c < 3; c++) {
            lookups[i].at[c] = interpolate(plane, c, at);
            lookups[i].steps[0][c] = plane[1][c];
            lookups[i].steps[1][c] = plane[2][c];
        }
        for (unsigned c = 0; needs_corner && c < 3; c++)
            lookups[i].corner[c] = interpolate(plane, c, corner);
    }
}

void TIERED(find_lookups)(const struct render_state *render, unsigned at,
                          const struct bundle *bundle, const uint8_t *which, size_t count,
                          struct lookup *lookups)
{
    const struct texture_stage *stage = &render->stage[at];
    which = which ? which : every_vector;
    if (stage->texture->target == TARGET_CUBE_MAP && !binding_compares(stage->texture))
        find_directions(stage, VARYING_STAGE + at, bundle, which, count, lookups);
    else if (lookups_need_r(stage->texture))
        find_places(stage, VARYING_STAGE + at, 3, bundle, which, count, lookups);
    else
        find_places(stage, VARYING_STAGE + at, 2, bundle, which, count, lookups);
}

void TIERED(find_texels)(const struct render_state *render, unsigned at, struct survey survey,
                         const struct bundle *bundle, const uint8_t *which, size_t count,
                         vint *texels)
{
    which = which ? which : every_vector;
    if (survey.finding == SURVEY_ONE_TEXEL) {
        for (size_t i = 0; i < count; i++)
            texels[i] = splat_int((int32_t)survey.texel);
    } else if (survey.finding == SURVEY_FIRST_LEVEL) {
        const struct interpolants *inputs = bundle->inputs[0];
        vfloat places[BUNDLE][2];
        for (size_t i = 0; i < count; i++) {
            vfloat position[2];
            from_origin(&bundle->fragments[which[i]], inputs->gradients.origin, position);
            project(inputs->varyings[VARYING_STAGE + at], position, 2, places[i]);
        }
        TIERED(sample_first_level)(&render->stage[at], places, count, texels);
    } else {
        struct lookup lookups[BUNDLE];
        TIERED(find_lookups)(render, at, bundle, which, count, lookups);
        TIERED(sample_pixels)(&render->stage[at], lookups, count, texels);
    }
}

void TIERED(survey_stages)(const struct render_state *render, const struct interpolants *inputs,
                           struct box box, struct survey *surveys)
{
    const float origin[2] = {inputs->gradients.origin[0][0], inputs->gradients.origin[1][0]};
    for (unsigned at = 0; at < render->stage_count; at++) {
        surveys[at] = (struct survey){SURVEY_NOTHING, 0};
        if (box_area(box) < FEWEST_TO_SURVEY)
            continue;
        float plane[3][4];
        for (unsigned i = 0; i < 12; i++)
            plane[i / 4][i % 4] = inputs->varyings[VARYING_STAGE + at][i / 4][i % 4][0];
        surveys[at] = survey_texture(&render->stage[at], plane, origin, box);
    }
}
