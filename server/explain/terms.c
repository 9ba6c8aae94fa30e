#include "server/explain/terms.h"

struct surface_point vertex_surface(const struct watched_draw *watched, const float normals[16],
                                    uint32_t vertex, enum side side)
{
    const struct gl_state *state = watched->state;
    side = state->lighting.two_side ? side : FRONT;
    struct surface_point point = {.eye = vertex_position(watched, state->modelview, vertex),
                                  .normal = vertex_normal(watched, normals, vertex)};
    if (state->enabled[CAP_NORMALIZE])
        point.normal = unit(point.normal);
    if (side == BACK)
        point.normal = -point.normal;
    uint64_t tracked = state_tracked_slots(state);
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        enum slot slot = SLOT_MATERIAL + side * MATERIAL_PROPERTIES + property;
        point.material[property] =
            vertex_attribute(watched, tracked & BIT(slot) ? SLOT_COLOR : slot, vertex);
    }
    return point;
}

void terms_at(struct terms *terms, const struct light_sources *sources,
              const struct surface_point *point)
{
    const vector *material = point->material;
    float eye[3], normal[3];
    vector_store(eye, point->eye);
    vector_store(normal, point->normal);
    terms->emission = material[MATERIAL_EMISSION] * (vector){1, 1, 1};
    terms->scene_ambient = material[MATERIAL_AMBIENT] * vector_of(sources->model->ambient);
    for (unsigned i = 0; i < sources->count; i++) {
        const struct light *light = sources->source[i].light;
        struct incidence at =
            light_incidence(sources, i, eye, normal, material[MATERIAL_SHININESS][0]);
        float strength = at.attenuation * at.spot;
        terms->source[i] = (struct light_terms){
            at,
            {strength * material[MATERIAL_AMBIENT] * vector_of(light->ambient),
             strength * at.facing * material[MATERIAL_DIFFUSE] * vector_of(light->diffuse),
             strength * at.highlight * material[MATERIAL_SPECULAR] * vector_of(light->specular)},
        };
    }
}

vector terms_sum(const struct terms *terms, const struct light_sources *sources, enum term term)
{
    vector sum = {0};
    for (unsigned i = 0; i < sources->count; i++)
        sum += terms->source[i].color[term];
    return sum;
}
