#include "server/native/fragment/shading.h"

#include "server/native/fragment/combine.h"
#include "server/native/fragment/light.h"
#include "server/native/fragment/merge.h"

/* Tables 3.22 and 3.23 of the OpenGL 2.1 specification. */
INLINE void apply_texel(const struct texture_stage *stage, const vfloat texel[4], vfloat color[4])
{
    GLenum format = stage->texture->format;
    GLenum mode = stage->unit->env_mode;
    bool has_alpha = format != GL_LUMINANCE && format != GL_RGB;
    if (mode == GL_DECAL) {
        for (unsigned c = 0; c < 3 && (format == GL_RGB || format == GL_RGBA); c++)
            color[c] = mix(color[c], texel[c], texel[3]);
        return;
    }
#pragma GCC unroll 4
    for (unsigned c = 0; c < 4; c++) {
        if (c < 3 ? format == GL_ALPHA : !has_alpha)
            continue;
        bool like_color = c < 3 || format == GL_INTENSITY;
        if (mode == GL_REPLACE)
            color[c] = texel[c];
        else if (mode == GL_BLEND && like_color)
            color[c] = mix(color[c], splat(stage->unit->env_color[c]), texel[c]);
        else if (mode == GL_ADD && like_color)
            color[c] = saturate(color[c] + texel[c]);
        else
            color[c] *= texel[c];
    }
}

INLINE void modulate(const struct lookup *restrict lookups, struct bundle *restrict bundle)
{
    for (size_t i = 0, count = bundle->count; i < count; i++)
        for (unsigned c = 0; c < 4; c++)
            bundle->fragments[i].color[c] *= lookups[i].texel[c];
}

/* All are sampled before any is applied, since a combiner may take the texel of a later unit. */
INLINE void apply_textures(const struct render_state *render, struct bundle *bundle)
{
    struct combiner_sources sources;
    for (unsigned at = 0; at < render->stage_count; at++) {
        struct lookup *lookups = sources.lookups[at];
        if (bundle->surveys && bundle->surveys[at].finding != SURVEY_NOTHING) {
            vint texels[BUNDLE];
            TIERED(find_texels)
            (render, at, bundle->surveys[at], bundle, NULL, bundle->count, texels);
            for (size_t i = 0; i < bundle->count; i++)
                unpack_color(texels[i], lookups[i].texel);
            continue;
        }
        TIERED(find_lookups)(render, at, bundle, NULL, bundle->count, lookups);
        TIERED(sample_texture)(&render->stage[at], lookups, bundle->count);
    }
    for (size_t i = 0; render->combines && i < bundle->count; i++)
        memcpy(sources.primary[i], bundle->fragments[i].color, sizeof sources.primary[i]);
    for (unsigned at = 0; at < render->stage_count; at++) {
        const struct texture_stage *stage = &render->stage[at];
        if (stage->unit->env_mode == GL_COMBINE)
            TIERED(combine_stage)(render, at, &sources, bundle);
        else if (stage->unit->env_mode == GL_MODULATE && stage->texture->format != GL_ALPHA)
            modulate(sources.lookups[at], bundle);
        else
            for (size_t i = 0; i < bundle->count; i++)
                apply_texel(stage, sources.lookups[at][i].texel, bundle->fragments[i].color);
    }
}

/* The share of its own colour that a fragment keeps. */
INLINE vfloat clearness(const struct fog *fog, vfloat distance)
{
    if (fog->mode == GL_LINEAR)
        return saturate((fog->end - distance) *
                        (fog->end == fog->start ? 1 : 1 / (fog->end - fog->start)));
    vfloat thickness = fog->density * distance;
    if (fog->mode == GL_EXP2)
        thickness *= thickness;
    return saturate(exp2_of(thickness * (float)-M_LOG2E));
}

INLINE void apply_extras(const struct render_state *render, const vfloat extras[3][4],
                         const vfloat highlight[3], struct fragments *fragments)
{
    vfloat *color = fragments->color;
    for (unsigned c = 0; c < 3 && render->color_sum; c++)
        color[c] =
            saturate(color[c] + (render->per_pixel ? highlight[c]
                                                   : interpolate(extras, c, fragments->weights)));
    if (render->gl.enabled[CAP_FOG]) {
        vfloat share = clearness(&render->gl.fog, interpolate(extras, 3, fragments->weights));
        for (unsigned c = 0; c < 3; c++)
            color[c] = mix(splat(render->gl.fog.color[c]), color[c], share);
    }
}

/* setup.h says what the last varying of a smooth primitive holds. */
INLINE void apply_coverage(enum primitive_kind kind, const vfloat coverage[3][4],
                           struct fragments *fragments)
{
    vfloat at[4];
    for (unsigned c = 0; c < 4; c++)
        at[c] = interpolate(coverage, c, fragments->weights);
    if (kind == PRIMITIVE_SMOOTH_LINE) {
        fragments->color[3] *=
            saturate(at[2] - magnitude(at[0])) * saturate(at[3] - magnitude(at[1]));
    } else {
        vfloat distance = at[0] * at[0] + at[1] * at[1];
        fragments->live &= distance <= 1;
        /* llvmpipe raises alpha in the core, where GL would fade the rim, and so do we. */
        fragments->color[3] *= pick(distance <= at[2], (1 - distance) / (1 - at[2]), splat(1));
    }
}

/* The fragments whose bit is set in the polygon stipple. */
INLINE vint stippled(const uint32_t pattern[32], const struct fragments *fragments)
{
    return (vint)((vuint)gather(pattern, fragments->y & 31) << (vuint)(fragments->x & 31)) >> 31;
}

void TIERED(shade_bundle)(const struct render_state *render, enum primitive_kind kind,
                          struct bundle *restrict bundle)
{
    for (size_t i = 0; kind != PRIMITIVE_PIXELS && i < bundle->count; i++)
        shade_plainly(bundle->inputs[i], &bundle->fragments[i]);
    vfloat highlights[BUNDLE][3];
    if (render->per_pixel)
        TIERED(light_fragments)(render, bundle, highlights);
    apply_textures(render, bundle);
    for (size_t i = 0; i < bundle->count; i++) {
        struct fragments *fragments = &bundle->fragments[i];
        if (render->extras)
            apply_extras(render, bundle->inputs[i]->varyings[render->extras], highlights[i],
                         fragments);
        if (primitive_is_smooth(kind))
            apply_coverage(kind, bundle->inputs[i]->varyings[render->varying_count], fragments);
        if (kind == PRIMITIVE_SOLID && render->gl.enabled[CAP_POLYGON_STIPPLE])
            fragments->live &= stippled(render->gl.polygon_stipple, fragments);
        if (render->gl.enabled[CAP_ALPHA_TEST])
            fragments->live &= compare(render->gl.color.alpha_func, to_byte(fragments->color[3]),
                                       to_byte(splat(render->gl.color.alpha_ref)));
    }
}
