/* Takes a fragment's colour apart. */
#include "server/probe/story.h"

/* A change of less than this is left to the last step, which rounds. */
#define LEAST_CHANGE 1e-4F

static vector clamped(vector color)
{
    for (unsigned c = 0; c < 4; c++)
        color[c] = fminf(fmaxf(color[c], 0), 1);
    return color;
}

static vector with_alpha(vector color, float alpha)
{
    color[3] = alpha;
    return color;
}

static void add_step(struct layer *layer, const char *name, vector result)
{
    vector change =
        result - (layer->step_count ? layer->steps[layer->step_count - 1].result : layer->sum);
    if (!(length(change) + fabsf(change[3]) < LEAST_CHANGE))
        layer->steps[layer->step_count++] = (struct step){name, result};
}

/* The corners of a fragment's primitive, and their shares of it. */
struct corners {
    unsigned count;
    struct surface_point point[3];
    float weight[3];
};

/* As the pipeline does, it blends a normal's direction and its length apart. */
static struct surface_point blend_corners(const struct corners *corners)
{
    struct surface_point blend = {0};
    float size = 0;
    for (unsigned k = 0; k < corners->count; k++) {
        const struct surface_point *point = &corners->point[k];
        blend.eye += corners->weight[k] * point->eye;
        blend.normal += corners->weight[k] * unit(point->normal);
        size += corners->weight[k] * length(point->normal);
        for (unsigned i = 0; i < MATERIAL_PROPERTIES; i++)
            blend.material[i] += corners->weight[k] * point->material[i];
    }
    blend.normal = unit(blend.normal) * size;
    return blend;
}

/* Gives the layer its surface, and returns the points at which the equation is evaluated. */
static struct corners find_lit_points(struct layer *layer, const struct watched_draw *watched,
                                      const struct traced_fragment *fragment)
{
    float normals[16];
    make_normal_matrix(normals, watched->state);
    struct corners corners = {.count = fragment->arity};
    for (unsigned k = 0; k < corners.count; k++) {
        corners.point[k] = vertex_surface(watched, normals, fragment->vertex[k], fragment->side);
        corners.weight[k] = fragment->weight[k];
    }
    layer->surface = blend_corners(&corners);
    if (watched->state->lighting.shade_model == GL_FLAT && corners.count) {
        vector eye = layer->surface.eye;
        layer->surface = corners.point[corners.count - 1];
        corners = (struct corners){1, {layer->surface}, {1}};
        layer->surface.eye = eye;
    }
    return layer->lighting == LIT_BY_PIXEL ? (struct corners){1, {layer->surface}, {1}} : corners;
}

static void add_share(struct light_share *share, const struct light_terms *terms, float weight)
{
    share->incidence.attenuation += weight * terms->incidence.attenuation;
    share->incidence.spot += weight * terms->incidence.spot;
    share->incidence.facing += weight * terms->incidence.facing;
    share->incidence.highlight += weight * terms->incidence.highlight;
    for (enum term term = 0; term < LIGHT_TERMS; term++)
        share->color[term] += weight * terms->color[term];
}

static const char *reason_for_nothing(const struct layer *layer, const struct light_share *share,
                                      const struct light *light)
{
    if (length(share->color[TERM_DIFFUSE]) + length(share->color[TERM_SPECULAR]) >= 0.5F / 255)
        return NULL;
    if (!has_color(light->diffuse) && !has_color(light->specular))
        return "its diffuse and specular colours are black";
    if (share->incidence.spot == 0)
        return layer->lighting == LIT_BY_PIXEL ? "the point is outside its cone"
                                               : "every vertex is outside its cone";
    if (share->incidence.facing == 0)
        return length(layer->surface.normal) > 0 ? "the normal points away from it"
                                                 : "the normal has no length";
    /* What is left is a product of small numbers, and the least is to blame. */
    const vector *material = layer->surface.material;
    const struct {
        float factor;
        const char *reason;
    } factors[] = {
        {share->visible, "the point is in its shadow"},
        {length(material[MATERIAL_DIFFUSE] * vector_of(light->diffuse)),
         "the material reflects next to none of its colour"},
        {share->incidence.attenuation, "attenuation leaves next to nothing"},
        {share->incidence.spot, "its spot exponent leaves next to nothing"},
        {share->incidence.facing, "it only grazes the surface"},
    };
    size_t least = 0;
    for (size_t i = 1; i < COUNT_OF(factors); i++)
        least = factors[i].factor < factors[least].factor ? i : least;
    return factors[least].reason;
}

static void take_apart(struct layer *layer, const struct watched_draw *watched,
                       const struct traced_fragment *fragment)
{
    const struct gl_state *state = watched->state;
    const struct corners corners = find_lit_points(layer, watched, fragment);
    const bool separate = state->lighting.color_control == GL_SEPARATE_SPECULAR_COLOR;
    struct light_sources sources;
    light_sources_init(&sources, state);
    layer->light_count = sources.count;
    for (unsigned i = 0; i < sources.count; i++) {
        layer->lights[i].light = (unsigned)(sources.source[i].light - state->light);
        layer->lights[i].visible = fragment->visible[layer->lights[i].light];
    }

    vector primary = {0}, in_range = {0};
    for (unsigned k = 0; k < corners.count; k++) {
        const float weight = corners.weight[k];
        struct terms terms;
        terms_at(&terms, &sources, &corners.point[k]);
        for (unsigned i = 0; i < sources.count; i++) {
            terms.source[i].color[TERM_DIFFUSE] *= layer->lights[i].visible;
            terms.source[i].color[TERM_SPECULAR] *= layer->lights[i].visible;
            add_share(&layer->lights[i], &terms.source[i], weight);
        }
        layer->emission += weight * terms.emission;
        layer->scene_ambient += weight * terms.scene_ambient;
        vector specular = terms_sum(&terms, &sources, TERM_SPECULAR);
        vector rest = with_alpha(terms.emission + terms.scene_ambient +
                                     terms_sum(&terms, &sources, TERM_AMBIENT) +
                                     terms_sum(&terms, &sources, TERM_DIFFUSE),
                                 corners.point[k].material[MATERIAL_DIFFUSE][3]);
        layer->sum += weight * (rest + specular);
        primary += weight * (separate ? rest : rest + specular);
        in_range += weight * clamped(separate ? rest : rest + specular);
    }
    for (unsigned i = 0; i < sources.count; i++)
        layer->lights[i].reason =
            reason_for_nothing(layer, &layer->lights[i], sources.source[i].light);
    add_step(layer, "specular held back", primary);
    add_step(layer, "clamping", in_range);
}

static vector color_after(const struct traced_fragment *fragment, enum fragment_step step)
{
    return with_alpha(vector_of(fragment->color[step]), fragment->color[step][3]);
}

static bool is_masked(const struct gl_state *state)
{
    return !state->color.mask[0] || !state->color.mask[1] || !state->color.mask[2];
}

bool lets_pixel_through(const struct gl_state *state)
{
    return state->enabled[CAP_BLEND] || state->enabled[CAP_COLOR_LOGIC_OP] || is_masked(state);
}

void layer_init(struct layer *layer, const struct watched_draw *watched,
                const struct pixel_lighting *per_pixel, const struct traced_fragment *fragment,
                uint32_t pixel)
{
    static const char *const names[FRAGMENT_STEPS] = {NULL, "texture", "secondary colour", "fog",
                                                      "smoothing"};
    const struct gl_state *state = watched->state;
    *layer = (struct layer){.result = color_of_pixel(pixel),
                            .primitive = fragment->primitive,
                            .arity = fragment->arity,
                            .side = fragment->side};
    if (state->enabled[CAP_LIGHTING]) {
        layer->lighting = per_pixel ? LIT_BY_PIXEL : LIT_BY_VERTEX;
        take_apart(layer, watched, fragment);
    } else {
        layer->sum = color_after(fragment, STEP_PRIMARY);
    }
    if (per_pixel && per_pixel->only_shadows)
        add_step(layer, "only the shadow", color_after(fragment, STEP_PRIMARY));
    for (enum fragment_step step = STEP_TEXTURE; step < FRAGMENT_STEPS; step++) {
        vector change = color_after(fragment, step) - color_after(fragment, step - 1);
        if (length(change) + fabsf(change[3]) > 0)
            add_step(layer,
                     step == STEP_COLOR_SUM && layer->lighting ? "specular added" : names[step],
                     color_after(fragment, step));
    }
    const char *last = state->enabled[CAP_COLOR_LOGIC_OP] ? "logic operation"
                       : state->enabled[CAP_BLEND]        ? "blending"
                       : is_masked(state)                 ? "colour mask"
                                                          : "rounding";
    layer->steps[layer->step_count++] = (struct step){last, layer->result};
}
