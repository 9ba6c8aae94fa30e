#include "server/native/lighting/lighting.h"

#include <float.h>
#include <math.h>

/* A vertex exactly on a cone's edge is lit, though its cosine may be rounded down by this much. */
#define CONE_TOLERANCE (2 * FLT_EPSILON)

struct vector {
    float x, y, z;
};

static struct vector vector_of(const float v[3])
{
    return (struct vector){v[0], v[1], v[2]};
}

static struct vector column(float rows[3][BLOCK_VERTICES], unsigned at)
{
    return (struct vector){rows[0][at], rows[1][at], rows[2][at]};
}

static struct vector plus(struct vector a, struct vector b)
{
    return (struct vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static struct vector times(float factor, struct vector v)
{
    return (struct vector){factor * v.x, factor * v.y, factor * v.z};
}

static float dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct vector unit(struct vector v)
{
    return times(1 / sqrtf(fmaxf(dot(v, v), FLT_MIN)), v);
}

static float attenuation(const struct light *light, float d)
{
    return 1 / (light->constant_attenuation + light->linear_attenuation * d +
                light->quadratic_attenuation * d * d);
}

static float spotlight(const struct light_source *source, struct vector to_light)
{
    if (!source->spot)
        return 1;
    float cosine = -dot(to_light, vector_of(source->axis));
    return cosine >= source->cone ? powf(fmaxf(cosine, 0), source->light->spot_exponent) : 0;
}

/* Section 2.14.1 of the OpenGL 2.1 specification, in which 0 to the power of 0 is 1:
 *
 *   colour = emission + ambient * scene ambient + the sum over the lights of
 *       attenuation * spotlight * (ambient * light ambient
 *           + max(n.l, 0) * diffuse * light diffuse
 *           + [n.l > 0] * max(n.h, 0)^shininess * specular * light specular)
 */
static void light_vertex(const struct light_set *lights, struct vertex_block *block, unsigned at)
{
    struct vector from_vertex = times(-1, column(block->eye, at));
    struct vector v = lights->model->local_viewer ? unit(from_vertex) : (struct vector){0, 0, 1};
    struct vector n = column(block->normal, at);
    float shininess = block->material[MATERIAL_SHININESS][0][at];
    float ambient[3] = {lights->model->ambient[0], lights->model->ambient[1],
                        lights->model->ambient[2]};
    float diffuse[3] = {0};
    float specular[3] = {0};

    for (const struct light_source *source = lights->source;
         source < lights->source + lights->count; source++) {
        struct vector l = vector_of(source->position);
        float strength = 1;
        if (source->positional) {
            struct vector path = plus(l, from_vertex);
            l = unit(path);
            strength = attenuation(source->light, sqrtf(dot(path, path)));
        }
        float spot = spotlight(source, l);
        if (spot == 0)
            continue;
        strength = fminf(strength, FLT_MAX) * spot;
        struct vector h = unit(plus(l, v));
        float facing = fmaxf(dot(n, l), 0);
        float highlight = facing > 0 ? fminf(powf(fmaxf(dot(n, h), 0), shininess), FLT_MAX) : 0;
        for (unsigned c = 0; c < 3; c++) {
            ambient[c] += strength * source->light->ambient[c];
            diffuse[c] += strength * facing * source->light->diffuse[c];
            specular[c] += strength * highlight * source->light->specular[c];
        }
    }

    for (unsigned c = 0; c < 3; c++) {
        block->primary[c][at] = block->material[MATERIAL_EMISSION][c][at] +
                                block->material[MATERIAL_AMBIENT][c][at] * ambient[c] +
                                block->material[MATERIAL_DIFFUSE][c][at] * diffuse[c];
        block->specular[c][at] = block->material[MATERIAL_SPECULAR][c][at] * specular[c];
    }
}

void light_vertices_plainly(const struct light_set *lights, struct vertex_block *block,
                            unsigned count)
{
    for (unsigned at = 0; at < count; at++)
        light_vertex(lights, block, at);
}

/* In double precision, so that no length that a float can hold is lost in squaring. */
static void normalize(float result[3], const float v[3])
{
    double length = sqrt((double)v[0] * v[0] + (double)v[1] * v[1] + (double)v[2] * v[2]);
    for (unsigned i = 0; i < 3; i++)
        result[i] = length > 0 ? (float)(v[i] / length) : 0;
}

struct power power_of(float exponent)
{
    if (!(exponent >= 1 && exponent <= 128) || exponent != (float)(int)exponent)
        return (struct power){.exponent = exponent};
    return (struct power){exponent, (unsigned)exponent, exp2f(-64 / exponent)};
}

static void light_source_init(struct light_source *source, const struct light *light)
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
        source->focus = power_of(light->spot_exponent);
        source->cone = (float)(cos(light->spot_cutoff * M_PI / 180) - CONE_TOLERANCE);
    }
}

void light_set_init(struct light_set *lights, const struct gl_state *state)
{
    lights->model = &state->lighting;
    lights->count = 0;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        if (state->enabled[CAP_LIGHT0 + i])
            light_source_init(&lights->source[lights->count++], &state->light[i]);
}
