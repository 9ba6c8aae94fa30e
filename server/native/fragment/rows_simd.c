#include "server/native/fragment/rows.h"

static uint32_t find_mapping(struct texel_cache *cache, const struct texture_stage *stage,
                             const struct interpolants *inputs)
{
    struct texture_mapping mapping = {
        .texture = stage->texture,
        .origin = {inputs->gradients.origin[0][0], inputs->gradients.origin[1][0]},
        .lod_bias = stage->unit->lod_bias,
        .seamless = stage->seamless};
    for (unsigned i = 0; i < 12; i++)
        mapping.planes[i / 4][i % 4] = inputs->varyings[VARYING_STAGE][i / 4][i % 4][0];
    for (uint32_t i = 0; i < cache->count; i++)
        if (cache->mappings[i].origin[0] == mapping.origin[0] &&
            has_same_bytes(&cache->mappings[i], &mapping, sizeof mapping))
            return i + 1;
    if (cache->count == CACHED_MAPPINGS)
        return 0;
    if (!cache->count)
        memset(cache->owners, 0, sizeof cache->owners);
    cache->mappings[cache->count] = mapping;
    return ++cache->count;
}

static bool starts_with_pixels(const struct render_state *render)
{
    return render->stage_count && binding_gives_pixels(render->stage[0].texture);
}

/* Shades once for all fragments, if nothing that their colour depends on varies. */
static bool settle(struct row_shader *shader)
{
    const struct render_state *render = shader->render;
    if (!render->modulates || !shader->has_one_color || render->gl.enabled[CAP_ALPHA_TEST] ||
        render->stage_count != 1 || shader->surveys[0].finding != SURVEY_ONE_TEXEL)
        return false;
    vfloat color[4];
    unpack_color(splat_int((int32_t)shader->surveys[0].texel), color);
    for (unsigned c = 0; c < 4; c++)
        color[c] *= shader->inputs->varyings[VARYING_COLOR][0][c];
    for (size_t i = 0; i < BUNDLE; i++)
        shader->colors[i] = pack_color(color);
    return true;
}

void TIERED(row_shader_init)(struct row_shader *shader, const struct render_state *render,
                             const struct interpolants *inputs, struct box box,
                             struct texel_cache *cache)
{
    shader->render = render;
    shader->inputs = inputs;
    shader->cache = cache;
    shader->bundle.surveys = shader->surveys;
    TIERED(survey_stages)(render, inputs, box, shader->surveys);
    bool caches = cache && render->modulates && starts_with_pixels(render) &&
                  render->stage[0].texture->revisited &&
                  shader->surveys[0].finding != SURVEY_ONE_TEXEL;
    shader->mapping = caches ? find_mapping(cache, &render->stage[0], inputs) : 0;
    vint varies = splat_int(0);
    for (unsigned i = 4; i < 12; i++)
        varies |= inputs->varyings[VARYING_COLOR][i / 4][i % 4] != 0;
    shader->has_one_color = !any(varies);
    shader->is_settled = settle(shader);
    for (size_t i = 0; i < BUNDLE; i++)
        shader->bundle.inputs[i] = inputs;
}

/* The first stage's texels, from the cache where it has them. */
INLINE void find_first_texels(const struct row_shader *restrict shader, vint *restrict texels)
{
    const struct render_state *render = shader->render;
    const struct bundle *bundle = &shader->bundle;
    if (!shader->mapping) {
        TIERED(find_texels)(render, 0, shader->surveys[0], bundle, NULL, bundle->count, texels);
        return;
    }
    struct texel_cache *restrict cache = shader->cache;
    const vint mapping = splat_int((int32_t)shader->mapping);
    uint8_t missed[BUNDLE];
    size_t count = 0;
    for (size_t i = 0; i < bundle->count; i++) {
        size_t at = shader->places[i];
        texels[i] = load_int(cache->texels + at);
        missed[count] = (uint8_t)i;
        count += any(bundle->fragments[i].live & ~(load_int(cache->owners + at) == mapping));
    }
    if (!count)
        return;
    vint fresh[BUNDLE];
    TIERED(find_texels)(render, 0, shader->surveys[0], bundle, missed, count, fresh);
    for (size_t i = 0; i < count; i++) {
        const struct fragments *fragments = &bundle->fragments[missed[i]];
        texels[missed[i]] = fresh[i];
        store_where(cache->texels + shader->places[missed[i]], fragments->live, fresh[i]);
        store_where(cache->owners + shader->places[missed[i]], fragments->live, mapping);
    }
}

/* `texels` and `last` are those of a first stage that gives pixels and of one other, or NULL. */
INLINE void modulate(struct row_shader *restrict shader, const vint *texels,
                     const struct lookup *last)
{
    const struct render_state *render = shader->render;
    const struct interpolants *inputs = shader->inputs;
    const bool has_one_color = shader->has_one_color;
    const bool tests_alpha = render->gl.enabled[CAP_ALPHA_TEST];
    const GLenum alpha_func = render->gl.color.alpha_func;
    const vint alpha_ref = to_byte(splat(render->gl.color.alpha_ref));
    for (size_t i = 0, count = shader->bundle.count; i < count; i++) {
        struct fragments *fragments = &shader->bundle.fragments[i];
        struct fragments shaded;
        shaded.x = fragments->x;
        shaded.y = fragments->y;
        vfloat texel[4];
        for (unsigned c = 0; c < 4; c++)
            shaded.color[c] = inputs->varyings[VARYING_COLOR][0][c];
        if (!has_one_color)
            shade_plainly(inputs, &shaded);
        if (texels)
            unpack_color(texels[i], texel);
#pragma GCC unroll 4
        for (unsigned c = 0; c < 4; c++) {
            if (texels)
                shaded.color[c] *= texel[c];
            if (last)
                shaded.color[c] *= last[i].texel[c];
        }
        if (tests_alpha)
            fragments->live &= compare(alpha_func, to_byte(shaded.color[3]), alpha_ref);
        shader->colors[i] = pack_color(shaded.color);
    }
}

void TIERED(shade_rows)(struct row_shader *shader)
{
    const struct render_state *render = shader->render;
    struct bundle *bundle = &shader->bundle;
    if (shader->is_settled)
        return;
    unsigned last = starts_with_pixels(render);
    if (!render->modulates || render->stage_count > last + 1) {
        TIERED(shade_bundle)(render, PRIMITIVE_SOLID, bundle);
        for (size_t i = 0; i < bundle->count; i++)
            shader->colors[i] = pack_color(bundle->fragments[i].color);
        return;
    }
    vint texels[BUNDLE];
    if (last)
        find_first_texels(shader, texels);
    if (last == render->stage_count) {
        last ? modulate(shader, texels, NULL) : modulate(shader, NULL, NULL);
        return;
    }
    struct lookup lookups[BUNDLE];
    TIERED(find_lookups)(render, last, bundle, NULL, bundle->count, lookups);
    TIERED(sample_texture)(&render->stage[last], lookups, bundle->count);
    last ? modulate(shader, texels, lookups) : modulate(shader, NULL, lookups);
}
