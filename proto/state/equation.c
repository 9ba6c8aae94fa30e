#include "proto/state/equation.h"

#include <float.h>
#include <math.h>

#include "proto/base/vector.h"

/* A vertex exactly on a cone's edge is lit, though its cosine may be rounded down by this much. */
#define CONE_TOLERANCE (2 * FLT_EPSILON)

/* Unlike `unit`, it scales a vector however short it is. */
static vector direction_of(vector v)
{
    return 1 / sqrtf(fmaxf(dot(v, v), FLT_MIN)) * v;
}

static float attenuation(const struct light *light, float d)
{
    return 1 / (light->constant_attenuation + light->linear_attenuation * d +
                light->quadratic_attenuation * d * d);
}

static float spotlight(const struct light_source *source, vector to_light)
{
    if (!source->spot)
        return 1;
    float cosine = -dot(to_light, vector_of(source->axis));
    return cosine >= source->cone ? powf(fmaxf(cosine, 0), source->light->spot_exponent) : 0;
}

static vector way_to_eye(const struct lighting *model, const float eye[3])
{
    return model->local_viewer ? direction_of(-vector_of(eye)) : (vector){0, 0, 1};
}

static struct incidence incidence_of(const struct light_source *source, vector point, vector n,
                                     vector v, float shininess)
{
    struct incidence found = {.attenuation = 1};
    vector l = vector_of(source->position);
    if (source->positional) {
        vector path = l - point;
        l = direction_of(path);
        found.attenuation = fminf(attenuation(source->light, length(path)), FLT_MAX);
    }
    found.spot = spotlight(source, l);
    found.facing = fmaxf(dot(n, l), 0);
    if (found.spot != 0 && found.facing > 0) {
        vector h = direction_of(l + v);
        found.highlight = fminf(powf(fmaxf(dot(n, h), 0), shininess), FLT_MAX);
    }
    return found;
}

struct incidence light_incidence(const struct light_sources *sources, unsigned which,
                                 const float eye[3], const float normal[3], float shininess)
{
    return incidence_of(&sources->source[which], vector_of(eye), vector_of(normal),
                        way_to_eye(sources->model, eye), shininess);
}

/* Section 2.14.1 of the OpenGL 2.1 specification, in which 0 to the power of 0 is 1:
 *
 *   colour = emission + ambient * scene ambient + the sum over the lights of
 *       attenuation * spotlight * (ambient * light ambient
 *           + max(n.l, 0) * diffuse * light diffuse
 *           + [n.l > 0] * max(n.h, 0)^shininess * specular * light specular)
 */
void light_vertex(const struct light_sources *sources, const float (*material)[4],
                  const float eye[3], const float normal[3], float primary[3], float specular[3])
{
    vector v = way_to_eye(sources->model, eye);
    vector n = vector_of(normal);
    float shininess = material[MATERIAL_SHININESS][0];
    float ambient[3] = {sources->model->ambient[0], sources->model->ambient[1],
                        sources->model->ambient[2]};
    float diffuse[3] = {0};
    float highlights[3] = {0};

    for (unsigned i = 0; i < sources->count; i++) {
        const struct light *light = sources->source[i].light;
        struct incidence at = incidence_of(&sources->source[i], vector_of(eye), n, v, shininess);
        if (at.spot == 0)
            continue;
        float strength = at.attenuation * at.spot;
        for (unsigned c = 0; c < 3; c++) {
            ambient[c] += strength * light->ambient[c];
            diffuse[c] += strength * at.facing * light->diffuse[c];
            highlights[c] += strength * at.highlight * light->specular[c];
        }
    }

    for (unsigned c = 0; c < 3; c++) {
        primary[c] = material[MATERIAL_EMISSION][c] + material[MATERIAL_AMBIENT][c] * ambient[c] +
                     material[MATERIAL_DIFFUSE][c] * diffuse[c];
        specular[c] = material[MATERIAL_SPECULAR][c] * highlights[c];
    }
}

/* In double precision, so that no length that a float can hold is lost in squaring. */
static void normalize(float result[3], const float v[3])
{
    double size = sqrt((double)v[0] * v[0] + (double)v[1] * v[1] + (double)v[2] * v[2]);
    for (unsigned i = 0; i < 3; i++)
        result[i] = size > 0 ? (float)(v[i] / size) : 0;
}

static void source_init(struct light_source *source, const struct light *light)
{
    *source = (struct light_source){
        .light = light,
        .positional = light->position[3] != 0,
        .spot = light->spot_cutoff != 180,
    };
    if (source->positional) {
        for (unsigned i = 0; i < 3; i++)
            source->position[i] = light->position[i] / light->position[3];
    } else {
        normalize(source->position, light->position);
    }
    if (source->spot) {
        normalize(source->axis, light->spot_direction);
        source->cone = (float)(cos(light->spot_cutoff * M_PI / 180) - CONE_TOLERANCE);
    }
}

void light_sources_init(struct light_sources *sources, const struct gl_state *state)
{
    sources->model = &state->lighting;
    sources->count = 0;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        if (state->enabled[CAP_LIGHT0 + i])
            source_init(&sources->source[sources->count++], &state->light[i]);
}
