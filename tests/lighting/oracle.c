#include "tests/lighting/oracle.h"

#include <math.h>
#include <string.h>

static const double hair = 2e-6;

typedef struct {
    double x, y, z, w;
} point;

static double inner(point a, point b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static point times(point a, double factor)
{
    return (point){a.x * factor, a.y * factor, a.z * factor, 0};
}

static point plus(point a, point b)
{
    return (point){a.x + b.x, a.y + b.y, a.z + b.z, 0};
}

static point unit(point a)
{
    return times(a, 1 / sqrt(inner(a, a)));
}

static point transformed(const float m[16], const float v[3], double w)
{
    double out[4];
    for (int row = 0; row < 4; row++)
        out[row] = (double)m[row] * v[0] + (double)m[4 + row] * v[1] + (double)m[8 + row] * v[2] +
                   m[12 + row] * w;
    return (point){out[0], out[1], out[2], out[3]};
}

/* The way from one homogeneous point to another, either of which may be at infinity. */
static point way(point from, point to)
{
    if (from.w != 0 && to.w != 0)
        return plus(times(to, 1 / to.w), times(from, -1 / from.w));
    return to.w == 0 ? to : times(from, -1);
}

void oracle_invert(double inverse[3][3], const float matrix[16])
{
    for (int row = 0; row < 3; row++) {
        const float *a = &matrix[(size_t)4 * ((row + 1) % 3)];
        const float *b = &matrix[(size_t)4 * ((row + 2) % 3)];
        for (int i = 0; i < 3; i++)
            inverse[row][i] =
                (double)a[(i + 1) % 3] * b[(i + 2) % 3] - (double)a[(i + 2) % 3] * b[(i + 1) % 3];
    }
    double determinant =
        inverse[0][0] * matrix[0] + inverse[0][1] * matrix[1] + inverse[0][2] * matrix[2];
    for (int i = 0; i < 9; i++)
        inverse[i / 3][i % 3] /= determinant;
}

/* A normal is a row, and multiplies the inverse from the left. */
static point eye_normal(const struct rig *rig, const float normal[3])
{
    double inverse[3][3];
    oracle_invert(inverse, rig->modelview);
    point n = {0}, row = {0};
    for (int i = 0; i < 3; i++) {
        row = (point){inverse[i][0], inverse[i][1], inverse[i][2], 0};
        n = plus(n, times(row, normal[i]));
    }
    if (rig->rescale)
        n = times(n, 1 / sqrt(inner(row, row)));
    return rig->normalize ? unit(n) : n;
}

static struct rig_material material_of(const struct rig *rig, const float color[4], bool back)
{
    struct rig_material material = rig->materials[back];
    if (!rig->color_material || rig->tracked_face == (back ? GL_FRONT : GL_BACK))
        return material;
    GLenum property = rig->tracked_property;
    if (property == GL_AMBIENT || property == GL_AMBIENT_AND_DIFFUSE)
        memcpy(material.ambient, color, sizeof material.ambient);
    if (property == GL_DIFFUSE || property == GL_AMBIENT_AND_DIFFUSE)
        memcpy(material.diffuse, color, sizeof material.diffuse);
    if (property == GL_SPECULAR)
        memcpy(material.specular, color, sizeof material.specular);
    if (property == GL_EMISSION)
        memcpy(material.emission, color, sizeof material.emission);
    return material;
}

/* The equation's sums as they grow, and the vertex that they are for. */
struct sums {
    point vertex;
    point normal;
    point to_eye;
    struct rig_material material;
    double primary[3];
    double specular[3];
    double gained; /* The positive terms and the negative ones, each added up. */
    double lost;
    bool delicate;
    bool zero_to_the_zero;
};

/* C's pow gives 1 for 0 to the power 0, as the specification does. */
static double clamped_power(struct sums *sums, double base, double exponent)
{
    sums->delicate |= exponent > 0 && exponent < 1 && fabs(base) < 100 * hair;
    return pow(fmax(base, 0), exponent);
}

static double spot(struct sums *sums, const struct rig_light *light, point position)
{
    if (light->cutoff == 180)
        return 1;
    point direction = unit(transformed(light->modelview, light->direction, 0));
    double cosine = inner(unit(way(position, sums->vertex)), direction);
    double edge = cos(light->cutoff * M_PI / 180);
    sums->delicate |= fabs(cosine - edge) < 2 * hair;
    return cosine >= edge ? clamped_power(sums, cosine, light->exponent) : 0;
}

static double attenuation(const struct sums *sums, const struct rig_light *light, point position)
{
    if (position.w == 0)
        return 1;
    point between = way(sums->vertex, position);
    double distance = sqrt(inner(between, between));
    const float *k = light->attenuation;
    return 1 / (k[0] + k[1] * distance + k[2] * distance * distance);
}

static void add_term(struct sums *sums, double *sum, double term)
{
    *sum += term;
    sums->gained += fmax(term, 0);
    sums->lost -= fmin(term, 0);
}

static void add_light(struct sums *sums, const struct rig_light *light)
{
    const struct rig_material *material = &sums->material;
    point position = transformed(light->modelview, light->position, light->position[3]);
    point to_light = unit(way(sums->vertex, position));
    double reach = attenuation(sums, light, position) * spot(sums, light, position);
    double facing = inner(sums->normal, to_light);
    point half = plus(to_light, sums->to_eye);
    double highlight =
        facing > 0 ? clamped_power(sums, inner(sums->normal, unit(half)), material->shininess) : 0;
    sums->delicate |= fabs(facing) < 2 * hair || (facing > 0 && inner(half, half) < 1e-4);
    sums->zero_to_the_zero |= reach != 0 && facing > 0 && material->shininess == 0 &&
                              inner(sums->normal, unit(half)) < 100 * hair;

    for (int i = 0; i < 3; i++) {
        add_term(sums, &sums->primary[i], reach * material->ambient[i] * light->ambient[i]);
        add_term(sums, &sums->primary[i],
                 reach * fmax(facing, 0) * material->diffuse[i] * light->diffuse[i]);
        add_term(sums, &sums->specular[i],
                 reach * highlight * material->specular[i] * light->specular[i]);
    }
}

static double clamped(double value)
{
    return fmin(fmax(value, 0), 1);
}

struct shade oracle_shade(const struct rig *rig, const struct rig_vertex *vertex, bool back_facing)
{
    bool back = back_facing && rig->two_side;
    struct sums sums = {
        .vertex = transformed(rig->modelview, vertex->position, vertex->position[3]),
        .normal = times(eye_normal(rig, vertex->normal), back ? -1 : 1),
        .to_eye = {0, 0, 1, 0},
        .material = material_of(rig, vertex->color, back),
    };
    if (rig->local_viewer)
        sums.to_eye = unit(way(sums.vertex, (point){0, 0, 0, 1}));
    for (int i = 0; i < 3; i++)
        sums.primary[i] =
            sums.material.emission[i] + (double)sums.material.ambient[i] * rig->scene_ambient[i];
    for (int i = 0; i < 8; i++)
        if (rig->lights[i].enabled)
            add_light(&sums, &rig->lights[i]);

    struct shade shade = {.color[3] = clamped(sums.material.diffuse[3]),
                          .delicate = sums.delicate || fmin(sums.gained, sums.lost) > 100,
                          .zero_to_the_zero = sums.zero_to_the_zero};
    for (int i = 0; i < 3; i++)
        shade.color[i] = rig->separate_specular
                             ? clamped(clamped(sums.primary[i]) + clamped(sums.specular[i]))
                             : clamped(sums.primary[i] + sums.specular[i]);
    return shade;
}
