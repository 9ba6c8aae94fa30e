/* The colours of fragments: chapter 3 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/setup/gradients.h"
#include "server/native/simd/maths.h"
#include "server/native/simd/tier.h"
#include "server/native/texture/sampler.h"
#include "server/native/texture/survey.h"

/* The gradients and varyings of struct primitive, for each lane. */
struct interpolants {
    struct vgradients gradients;
    vfloat varyings[MAX_VARYINGS][3][4];
};

/* A pixel in each lane. */
struct fragments {
    vint x;
    vint y;
    vint live;
    vint depth;
    vfloat weights[2];
    vfloat color[4];
};

INLINE vfloat interpolate(const vfloat varying[3][4], unsigned c, const vfloat weights[2])
{
    return varying[0][c] + weights[0] * varying[1][c] + weights[1] * varying[2][c];
}

/* Gives each lane the interpolants of the triangle that it names. */
INLINE void choose_interpolants(struct interpolants *chosen, const struct interpolants *all,
                                size_t varyings, vint lane)
{
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(all->gradients.all); i++)
        chosen->gradients.all[i] = from_lanes(&all->gradients.all[i], lane);
    for (size_t i = 0; i < varyings; i++)
#pragma GCC unroll 12
        for (size_t k = 0; k < 12; k++)
            chosen->varyings[i][k / 4][k % 4] = from_lanes(&all->varyings[i][k / 4][k % 4], lane);
}

/* Texture coordinates over w change evenly across the window. So their varyings are turned into
 * that value at the first vertex, and its steps in x and y. */
INLINE void make_texture_planes(const struct render_state *render, struct interpolants *inputs)
{
    const struct vgradients *by = &inputs->gradients;
    for (size_t i = 0; i < render->stage_count; i++) {
        vfloat(*varying)[4] = inputs->varyings[VARYING_STAGE + i];
        for (unsigned c = 0; c < 4; c++) {
            const vfloat given[3] = {varying[0][c], varying[1][c], varying[2][c]};
            varying[0][c] = given[0] * by->first_inverse_w;
            for (unsigned axis = 0; axis < 2; axis++)
                varying[1 + axis][c] = given[0] * by->inverse_w[axis] +
                                       given[1] * by->weight[0][axis] +
                                       given[2] * by->weight[1][axis];
        }
    }
}

/* All the shading that a plain render state needs. */
INLINE void shade_plainly(const struct interpolants *inputs, struct fragments *fragments)
{
    weights_at(&inputs->gradients, to_float(fragments->x), to_float(fragments->y),
               fragments->weights);
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++)
        fragments->color[c] = interpolate(inputs->varyings[VARYING_COLOR], c, fragments->weights);
}

/* Texturing is a long chain of steps that each wait for the last, so every step is done for
 * several vectors in turn, which the CPU can overlap. */
struct bundle {
    size_t count;
    const struct survey *surveys; /* By stage, if all the fragments are one primitive's, or NULL. */
    const struct interpolants *inputs[BUNDLE];
    struct fragments fragments[BUNDLE];
};

/* Finds a texture stage's lookups for `count` vectors: those that `which` lists, or else the first.
 */
void TIERED(find_lookups)(const struct render_state *render, unsigned at,
                          const struct bundle *bundle, const uint8_t *which, size_t count,
                          struct lookup *lookups);

/* The same vectors' texels, if binding_gives_pixels. */
void TIERED(find_texels)(const struct render_state *render, unsigned at, struct survey survey,
                         const struct bundle *bundle, const uint8_t *which, size_t count,
                         vint *texels);

/* For a primitive whose inputs are in every lane, and whose fragments lie in the box. */
void TIERED(survey_stages)(const struct render_state *render, const struct interpolants *inputs,
                           struct box box, struct survey *surveys);

/* Interpolates, and applies textures, the secondary colour, fog, smoothing, the polygon stipple and
 * the alpha test. The fragments of a pixel rectangle bring their own colours and weights. */
void TIERED(shade_bundle)(const struct render_state *render, enum primitive_kind kind,
                          struct bundle *bundle);
