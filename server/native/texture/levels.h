/* Which levels and filter a lookup takes: section 3.8.8 of the OpenGL 2.1 specification. */
#pragma once

#include "server/native/texture/footprint.h"

/* What turns the square of a step, in texels of the first level, into levels and a filter. */
struct level_rule {
    float bias;
    float least_detail;
    float most_detail;
    float last_level;
    int32_t minifies_linearly;
    int32_t magnifies_linearly;
    int32_t rounding; /* In 256ths of a level. */
    int32_t share_mask;
};

INLINE struct level_rule level_rule_of(const struct texture_stage *stage)
{
    const struct sampler *sampler = &stage->texture->sampler;
    GLenum filter = sampler->min_filter;
    bool mixes_levels = filter == GL_NEAREST_MIPMAP_LINEAR || filter == GL_LINEAR_MIPMAP_LINEAR;
    return (struct level_rule){
        .bias = CLAMP(sampler->lod_bias + stage->unit->lod_bias, -16, 16),
        .least_detail = sampler->min_lod,
        .most_detail = sampler->max_lod,
        .last_level = has_levels(sampler) ? (float)(stage->texture->level_count - 1) : 0,
        .minifies_linearly = -(filter == GL_LINEAR || filter == GL_LINEAR_MIPMAP_NEAREST ||
                               filter == GL_LINEAR_MIPMAP_LINEAR),
        .magnifies_linearly = -(sampler->mag_filter == GL_LINEAR),
        .rounding = mixes_levels ? 0 : WHOLE_SHARE / 2,
        .share_mask = mixes_levels ? WHOLE_SHARE - 1 : 0,
    };
}

/* The logarithm runs straight between powers of two, as llvmpipe's does. A NaN is far away. */
INLINE vfloat detail_of(const struct level_rule *rule, vfloat step_squared)
{
    vint bits = (vint)magnitude(least(step_squared, splat(FLT_MAX))) - (vint)splat(1);
    return clamp(to_float(bits) * (0.5F / (1 << MANTISSA_BITS)) + rule->bias, rule->least_detail,
                 rule->most_detail);
}

INLINE void choose_levels(const struct level_rule *rule, vfloat step_squared, struct filtering *how)
{
    vfloat detail = detail_of(rule, step_squared);
    how->linear = rule->magnifies_linearly ^
                  ((detail > 0) & (rule->minifies_linearly ^ rule->magnifies_linearly));
    vint fixed =
        __builtin_convertvector(clamp(detail, 0, rule->last_level) * (float)WHOLE_SHARE, vint);
    how->level = (fixed + rule->rounding) >> SHARE_BITS;
    how->next_share = fixed & rule->share_mask;
}
