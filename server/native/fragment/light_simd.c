/* Interpolates what the lighting equation takes, and has the vertices' kernel evaluate it. */
#include "server/native/fragment/light.h"

_Static_assert(BUNDLE *MAX_LANES <= BLOCK_VERTICES, "a bundle fits a block");

/* A vector of points on a surface, in eye space. */
struct surface {
    vfloat point[3];
    vfloat normal[3]; /* Of unit length. */
    vint back;
};

/* A normal's direction and its length are blended apart, so that it does not shrink between the
 * vertices. */
INLINE struct surface put_geometry(const struct pixel_lights *lights,
                                   const struct interpolants *inputs,
                                   const struct fragments *fragments, struct vertex_block *block,
                                   size_t at)
{
    const vfloat(*position)[4] = inputs->varyings[lights->position];
    struct surface surface = {.back = (vint)inputs->varyings[VARYING_COLOR][0][3] >> 31};
    vfloat w = interpolate(position, 3, fragments->weights);
    vfloat scale = any(w != 1) ? inverse_of_w(w) : splat(1);
    for (unsigned c = 0; c < 3; c++) {
        surface.point[c] = interpolate(position, c, fragments->weights) * scale;
        surface.normal[c] = fragments->color[c];
    }
    normalize(surface.normal);
    for (unsigned c = 0; c < 3; c++) {
        store(block->eye[c] + at, surface.point[c]);
        store(block->normal[c] + at, surface.normal[c] * magnitude(fragments->color[3]));
    }
    return surface;
}

INLINE void put_material(const struct render_state *render, const struct interpolants *inputs,
                         const struct fragments *fragments, vint back, struct vertex_block *block,
                         size_t at)
{
    const float(*shared)[MATERIAL_PROPERTIES][4] = render->gl.material;
    bool has_backs = any(back);
#pragma GCC unroll 5
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        unsigned varying = render->per_pixel->varying[property];
        unsigned count = property == MATERIAL_SHININESS ? 1 : property == MATERIAL_DIFFUSE ? 4 : 3;
        float(*rows)[BLOCK_VERTICES] = block->material[property];
        if (varying)
            for (unsigned c = 0; c < count; c++)
                store(rows[c] + at, interpolate(inputs->varyings[varying], c, fragments->weights));
        else if (has_backs)
            for (unsigned c = 0; c < count; c++)
                store(rows[c] + at, pick(back, splat(shared[BACK][property][c]),
                                         splat(shared[FRONT][property][c])));
        else
            for (unsigned c = 0; c < count; c++)
                store(rows[c] + at, splat(shared[FRONT][property][c]));
    }
}

/* A flat triangle lies below the curved surface that its normals describe, and would be shaded by
 * its neighbours. So the point is raised towards the tangent plane of each corner that is above it,
 * as in Hanika, "Hacking the Shadow Terminator". */
INLINE void raise_to_curve(const struct pixel_lights *lights, const struct interpolants *inputs,
                           const vfloat weights[2], vfloat point[3])
{
    const vfloat(*positions)[4] = inputs->varyings[lights->position];
    const vfloat(*normals)[4] = inputs->varyings[VARYING_COLOR];
    vint curved = splat_int(0);
    for (unsigned c = 0; c < 3; c++)
        curved |= (normals[1][c] != 0) | (normals[2][c] != 0);
    if (!any(curved))
        return;
    const vfloat shares[3] = {1 - weights[0] - weights[1], weights[0], weights[1]};
    vfloat inside[3];
    for (unsigned c = 0; c < 3; c++)
        inside[c] = weights[0] * positions[1][c] + weights[1] * positions[2][c];
#pragma GCC unroll 3
    for (unsigned k = 0; k < 3; k++) {
        vfloat normal[3];
        vfloat to_corner[3];
        for (unsigned c = 0; c < 3; c++) {
            normal[c] = k ? normals[0][c] + normals[k][c] : normals[0][c];
            to_corner[c] = k ? positions[k][c] - inside[c] : -inside[c];
        }
        vfloat height = greatest(dot(to_corner, normal), splat(0)) * saturate(shares[k]);
        for (unsigned c = 0; c < 3; c++)
            point[c] += pick(curved, height, splat(0)) * normal[c];
    }
}

INLINE vint faces_light(const struct light_source *source, const struct surface *surface)
{
    vfloat along = dot_constant(surface->normal, source->position);
    return along > (source->positional ? dot(surface->normal, surface->point) : splat(0));
}

void TIERED(find_surfaces)(const struct render_state *render, const struct bundle *bundle,
                           struct vertex_block *block, float visible[LIGHT_COUNT][BLOCK_VERTICES])
{
    const struct pixel_lights *lights = render->per_pixel;
    block->shininess = lights->shininess[FRONT];
    block->has_one_shininess =
        !lights->varying[MATERIAL_SHININESS] &&
        (render->lit_sides == 1 || lights->shininess[BACK].exponent == block->shininess.exponent);
    block->shadowed = 0;
    block->visible = visible;
    for (size_t i = 0; i < bundle->count; i++) {
        const struct fragments *fragments = &bundle->fragments[i];
        const struct surface surface =
            put_geometry(lights, bundle->inputs[i], fragments, block, i * LANES);
        put_material(render, bundle->inputs[i], fragments, surface.back, block, i * LANES);
        if (!lights->shadow_count)
            continue;
        vfloat raised[3] = {surface.point[0], surface.point[1], surface.point[2]};
        raise_to_curve(lights, bundle->inputs[i], fragments->weights, raised);
        for (unsigned k = 0; k < lights->shadow_count; k++) {
            const struct bound_shadow *shadow = &lights->shadows[k];
            vint live = fragments->live &
                        faces_light(&render->lights.sources.source[shadow->source], &surface);
            vfloat share = TIERED(shadow_visibility)(shadow, live, raised, surface.normal);
            store(visible[shadow->source] + i * LANES, share);
            block->shadowed |= (unsigned)any(share < 1) << shadow->source;
        }
    }
}

INLINE vfloat brightness(const struct vertex_block *block, size_t at)
{
    return load(block->primary[0] + at) + load(block->primary[1] + at) +
           load(block->primary[2] + at);
}

static void show_only_shadows(const struct render_state *render, struct bundle *bundle,
                              struct vertex_block *block)
{
    vfloat taken[BUNDLE] = {0};
    if (block->shadowed) {
        TIERED(kernels).light_vertices(&render->lights, block, (unsigned)bundle->count * LANES);
        for (size_t i = 0; i < bundle->count; i++)
            taken[i] = brightness(block, i * LANES);
        block->shadowed = 0;
        TIERED(kernels).light_vertices(&render->lights, block, (unsigned)bundle->count * LANES);
        for (size_t i = 0; i < bundle->count; i++)
            taken[i] = saturate(1 - taken[i] / brightness(block, i * LANES));
    }
    for (size_t i = 0; i < bundle->count; i++) {
        vfloat *color = bundle->fragments[i].color;
        color[0] = color[1] = color[2] = splat(0);
        color[3] = taken[i] * saturate(load(block->material[MATERIAL_DIFFUSE][3] + i * LANES));
    }
}

void TIERED(light_fragments)(const struct render_state *render, struct bundle *bundle,
                             vfloat highlights[BUNDLE][3])
{
    struct vertex_block block;
    _Alignas(CACHE_LINE) float visible[LIGHT_COUNT][BLOCK_VERTICES];
    TIERED(find_surfaces)(render, bundle, &block, visible);
    if (render->per_pixel->only_shadows) {
        show_only_shadows(render, bundle, &block);
        memset(highlights, 0, BUNDLE * sizeof *highlights);
        return;
    }
    TIERED(kernels).light_vertices(&render->lights, &block, (unsigned)bundle->count * LANES);
    for (size_t i = 0, at = 0; i < bundle->count; i++, at += LANES) {
        vfloat *color = bundle->fragments[i].color;
        for (unsigned c = 0; c < 3; c++) {
            vfloat primary = load(block.primary[c] + at);
            vfloat specular = load(block.specular[c] + at);
            color[c] = saturate(render->color_sum ? primary : primary + specular);
            highlights[i][c] = saturate(specular);
        }
        color[3] = saturate(load(block.material[MATERIAL_DIFFUSE][3] + at));
    }
}
