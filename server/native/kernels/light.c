/* The lighting equation on vectors. lighting.c has it as a formula. Each step runs over the whole
 * patch before the next begins, so that the CPU has many short, independent chains to overlap. */
#include "server/native/kernels/maths.h"
#include "server/native/kernels/tier.h"

enum {
    VECTORS = PATCH_VERTICES / LANES,
    CHAINS = 4, /* Vectors whose squarings overlap. */
};

struct work {
    const struct patch *patch;
    size_t count; /* Of vectors. */
    vfloat to_eye[VECTORS][3];
    /* For one lamp. */
    vfloat to_light[VECTORS][3];
    vfloat strength[VECTORS];
    vfloat facing[VECTORS];
    vfloat base[VECTORS]; /* A cosine, and then its power. */
    /* The light of all lamps so far. */
    vfloat ambient[VECTORS][3];
    vfloat diffuse[VECTORS][3];
    vfloat specular[VECTORS][3];
};

INLINE void load_rows(const float rows[3][PATCH_VERTICES], size_t i, vfloat result[3])
{
    for (unsigned c = 0; c < 3; c++)
        result[c] = load(rows[c] + i * LANES);
}

static void start(struct work *work, const struct lighting *model)
{
    for (size_t i = 0; i < work->count; i++) {
        vfloat to_eye[3] = {splat(0), splat(0), splat(1)};
        if (model->local_viewer) {
            for (unsigned c = 0; c < 3; c++)
                to_eye[c] = -load(work->patch->eye[c] + i * LANES);
            normalize(to_eye);
        }
        for (unsigned c = 0; c < 3; c++) {
            work->to_eye[i][c] = to_eye[c];
            work->ambient[i][c] = splat(model->ambient[c]);
            work->diffuse[i][c] = work->specular[i][c] = splat(0);
        }
    }
}

/* Finds the way to the lamp and its attenuation. False if no vertex is inside its cone. */
static bool reach(struct work *restrict work, const struct lamp *restrict lamp)
{
    const struct light *light = lamp->light;
    const float terms[3] = {light->constant_attenuation, light->linear_attenuation,
                            light->quadratic_attenuation};
    vint lit = splat_int(0);
    for (size_t i = 0; i < work->count; i++) {
        vfloat l[3] = {splat(lamp->position[0]), splat(lamp->position[1]),
                       splat(lamp->position[2])};
        vfloat strength = splat(1);
        if (lamp->positional) {
            for (unsigned c = 0; c < 3; c++)
                l[c] -= load(work->patch->eye[c] + i * LANES);
            vfloat d = length(l);
            vfloat inverse = 1 / d;
            for (unsigned c = 0; c < 3; c++)
                l[c] *= inverse;
            strength = least(1 / (terms[0] + d * (terms[1] + d * terms[2])), splat(FLT_MAX));
        }
        if (lamp->spot) {
            work->base[i] = -dot_constant(l, lamp->axis);
            vint inside = work->base[i] >= lamp->cone;
            strength = pick(inside, strength, splat(0));
            lit |= inside;
        }
        work->strength[i] = strength;
        for (unsigned c = 0; c < 3; c++)
            work->to_light[i][c] = l[c];
    }
    return !lamp->spot || any(lit);
}

/* Raises each base to its own power. One that is not above 0 gets a logarithm so low that every
 * power of it but the 0th is nothing. */
static void raise_each(struct work *work, const float *exponents, bool vary)
{
    for (size_t i = 0; i < work->count; i++) {
        vfloat exponent = vary ? load(exponents + i * LANES) : splat(*exponents);
        work->base[i] = pick(work->base[i] > 0, log2_of(work->base[i]), splat(-FLT_MAX)) * exponent;
    }
    for (size_t i = 0; i < work->count; i++)
        work->base[i] = exp2_of(work->base[i]);
}

/* Nearly every exponent is whole, and then a few squarings do. Bases whose power would be next to
 * nothing are dropped first, because denormal numbers are slow. */
static void raise_all(struct work *work, float exponent)
{
    if (!(exponent >= 1 && exponent <= 128) || exponent != (float)(int)exponent) {
        raise_each(work, &exponent, false);
        return;
    }
    unsigned whole = (unsigned)exponent;
    float smallest = exp2_of(splat(-64 / exponent))[0];
    for (size_t first = 0; first < work->count; first += CHAINS) {
        vfloat base[CHAINS];
        vfloat power[CHAINS];
        for (size_t i = 0; i < CHAINS; i++)
            power[i] = base[i] =
                pick(work->base[first + i] > smallest, work->base[first + i], splat(0));
        for (int bit = 30 - __builtin_clz(whole); bit >= 0; bit--)
            for (size_t i = 0; i < CHAINS; i++)
                power[i] = whole >> bit & 1 ? power[i] * power[i] * base[i] : power[i] * power[i];
        for (size_t i = 0; i < CHAINS; i++)
            work->base[first + i] = least(power[i], splat(0x1p80F));
    }
}

static void focus(struct work *work, float exponent)
{
    raise_all(work, exponent);
    for (size_t i = 0; i < work->count; i++)
        work->strength[i] *= work->base[i];
}

/* Finds max(n.l, 0) and n.h. False if every vertex is turned away. */
static bool face(struct work *work)
{
    vint facing = splat_int(0);
    for (size_t i = 0; i < work->count; i++) {
        vfloat n[3];
        vfloat h[3];
        load_rows(work->patch->normal, i, n);
        for (unsigned c = 0; c < 3; c++)
            h[c] = work->to_light[i][c] + work->to_eye[i][c];
        work->facing[i] = greatest(dot(n, work->to_light[i]), splat(0));
        work->base[i] = dot(n, h) / length(h);
        facing |= work->facing[i] > 0;
    }
    return any(facing);
}

INLINE void add_light(vfloat sum[3], vfloat amount, const float color[3])
{
    for (unsigned c = 0; c < 3; c++)
        sum[c] += amount * color[c];
}

static void add_highlight(struct work *restrict work, const float *restrict color)
{
    const float *shininess = work->patch->material[MATERIAL_SHININESS][0];
    if (work->patch->has_one_shininess)
        raise_all(work, *shininess);
    else
        raise_each(work, shininess, true);
    for (size_t i = 0; i < work->count; i++) {
        vfloat highlight = pick(work->facing[i] > 0, work->base[i], splat(0));
        add_light(work->specular[i], work->strength[i] * highlight, color);
    }
}

static bool is_black(const float color[3])
{
    return color[0] == 0 && color[1] == 0 && color[2] == 0;
}

static void add_lamp(struct work *restrict work, const struct lamp *lamp, bool glossy)
{
    const struct light *light = lamp->light;
    if (!reach(work, lamp))
        return;
    if (lamp->spot && light->spot_exponent != 0)
        focus(work, light->spot_exponent);
    if (!is_black(light->ambient))
        for (size_t i = 0; i < work->count; i++)
            add_light(work->ambient[i], work->strength[i], light->ambient);
    if (!face(work))
        return;
    for (size_t i = 0; i < work->count; i++)
        add_light(work->diffuse[i], work->strength[i] * work->facing[i], light->diffuse);
    if (glossy && !is_black(light->specular))
        add_highlight(work, light->specular);
}

static bool is_glossy(const struct work *work)
{
    vint glossy = splat_int(0);
    for (size_t i = 0; i < work->count; i++)
        for (unsigned c = 0; c < 3; c++)
            glossy |= load(work->patch->material[MATERIAL_SPECULAR][c] + i * LANES) != 0;
    return any(glossy);
}

void TIERED(light_patch)(const struct lamps *lamps, struct patch *patch, unsigned count)
{
    struct work work;
    work.patch = patch;
    work.count = (count + LANES - 1) / LANES;
    for (size_t i = work.count; i % CHAINS; i++)
        work.base[i] = splat(0);
    start(&work, lamps->model);
    bool glossy = is_glossy(&work);
    for (unsigned i = 0; i < lamps->count; i++)
        add_lamp(&work, &lamps->lamp[i], glossy);

    for (size_t i = 0; i < work.count; i++) {
        for (size_t c = 0, at = i * LANES; c < 3; c++) {
            vfloat emission = load(patch->material[MATERIAL_EMISSION][c] + at);
            vfloat ambient = load(patch->material[MATERIAL_AMBIENT][c] + at);
            vfloat diffuse = load(patch->material[MATERIAL_DIFFUSE][c] + at);
            vfloat specular = load(patch->material[MATERIAL_SPECULAR][c] + at);
            store(patch->matte[c] + at,
                  emission + ambient * work.ambient[i][c] + diffuse * work.diffuse[i][c]);
            store(patch->gloss[c] + at,
                  pick(specular != 0, specular * work.specular[i][c], splat(0)));
        }
    }
}
