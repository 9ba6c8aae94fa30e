/* The lighting equation on vectors. proto/state/equation.c has it as a formula. Each step runs over
 * the whole block before the next begins, so that the CPU has many short, independent chains to
 * overlap. */
#include "server/native/lighting/lighting.h"
#include "server/native/simd/maths.h"
#include "server/native/simd/tier.h"

enum {
    VECTORS = BLOCK_VERTICES / LANES,
    CHAINS = 4, /* Vectors whose squarings overlap. */
};

struct work {
    const struct vertex_block *block;
    size_t count; /* Of vectors. */
    vfloat to_eye[VECTORS][3];
    /* For one light. */
    vfloat to_light[VECTORS][3];
    vfloat strength[VECTORS];
    vfloat facing[VECTORS];
    vfloat off_axis[VECTORS];    /* The cosine from a spot's axis. */
    vfloat off_halfway[VECTORS]; /* n.h */
    /* The light of all lights so far. */
    vfloat ambient[VECTORS][3];
    vfloat diffuse[VECTORS][3];
    vfloat specular[VECTORS][3];
};

INLINE void load_rows(const float rows[3][BLOCK_VERTICES], size_t i, vfloat result[3])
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
                to_eye[c] = -load(work->block->eye[c] + i * LANES);
            normalize(to_eye);
        }
        for (unsigned c = 0; c < 3; c++)
            work->to_eye[i][c] = to_eye[c];
    }
    for (size_t i = 0; i < work->count || i % CHAINS; i++) {
        for (unsigned c = 0; c < 3; c++) {
            work->ambient[i][c] = splat(model->ambient[c]);
            work->diffuse[i][c] = work->specular[i][c] = splat(0);
        }
    }
    for (size_t i = work->count; i % CHAINS; i++)
        work->strength[i] = work->facing[i] = work->off_axis[i] = work->off_halfway[i] = splat(0);
}

/* Finds the way to the light and its attenuation. False if no vertex is inside its cone. */
static bool reach(struct work *restrict work, const struct light_source *restrict source)
{
    const struct light *light = source->light;
    const float terms[3] = {light->constant_attenuation, light->linear_attenuation,
                            light->quadratic_attenuation};
    vint lit = splat_int(0);
    for (size_t i = 0; i < work->count; i++) {
        vfloat l[3] = {splat(source->position[0]), splat(source->position[1]),
                       splat(source->position[2])};
        vfloat strength = splat(1);
        if (source->positional) {
            for (unsigned c = 0; c < 3; c++)
                l[c] -= load(work->block->eye[c] + i * LANES);
            vfloat d = length(l);
            vfloat inverse = 1 / d;
            for (unsigned c = 0; c < 3; c++)
                l[c] *= inverse;
            strength = least(1 / (terms[0] + d * (terms[1] + d * terms[2])), splat(FLT_MAX));
        }
        if (source->spot) {
            work->off_axis[i] = -dot_constant(l, source->axis);
            vint inside = work->off_axis[i] >= source->cone;
            strength = pick(inside, strength, splat(0));
            lit |= inside;
        }
        work->strength[i] = strength;
        for (unsigned c = 0; c < 3; c++)
            work->to_light[i][c] = l[c];
    }
    return !source->spot || any(lit);
}

/* A base of 0 or less gets a logarithm so low that every power of it but the 0th is nothing. */
INLINE vfloat raise_to(vfloat base, vfloat exponent)
{
    return exp2_of(pick(base > 0, log2_of(base), splat(-FLT_MAX)) * exponent);
}

/* Nearly every exponent is whole, and then a few squarings do. */
INLINE void raise_chains(const vfloat bases[CHAINS], const struct power *power,
                         vfloat result[CHAINS])
{
    if (!power->whole) {
        for (size_t i = 0; i < CHAINS; i++)
            result[i] = raise_to(bases[i], splat(power->exponent));
        return;
    }
    vfloat base[CHAINS];
    for (size_t i = 0; i < CHAINS; i++)
        result[i] = base[i] = pick(bases[i] > power->least_base, bases[i], splat(0));
    for (unsigned bit = 1U << (31 - __builtin_clz(power->whole)); bit >>= 1;) {
        for (size_t i = 0; i < CHAINS; i++)
            result[i] *= result[i];
        if (power->whole & bit)
            for (size_t i = 0; i < CHAINS; i++)
                result[i] *= base[i];
    }
    for (size_t i = 0; i < CHAINS; i++)
        result[i] = least(result[i], splat(0x1p80F));
}

/* Finds max(n.l, 0) and n.h. False if every vertex is turned away. */
static bool face(struct work *work)
{
    vint facing = splat_int(0);
    for (size_t i = 0; i < work->count; i++) {
        vfloat n[3];
        vfloat h[3];
        load_rows(work->block->normal, i, n);
        for (unsigned c = 0; c < 3; c++)
            h[c] = work->to_light[i][c] + work->to_eye[i][c];
        work->facing[i] = greatest(dot(n, work->to_light[i]), splat(0));
        work->off_halfway[i] = dot(n, h) / length(h);
        facing |= work->facing[i] > 0;
    }
    return any(facing);
}

INLINE void add_light(vfloat sum[3], vfloat amount, const float color[3])
{
    for (unsigned c = 0; c < 3; c++)
        sum[c] += amount * color[c];
}

static bool is_black(const float color[3])
{
    return color[0] == 0 && color[1] == 0 && color[2] == 0;
}

INLINE void find_highlights(const struct work *work, size_t first, vfloat highlight[CHAINS])
{
    const float *shininess = work->block->material[MATERIAL_SHININESS][0];
    if (work->block->has_one_shininess)
        raise_chains(work->off_halfway + first, &work->block->shininess, highlight);
    else
        for (size_t i = 0; i < CHAINS; i++)
            highlight[i] =
                raise_to(work->off_halfway[first + i], load(shininess + (first + i) * LANES));
}

static void add_source(struct work *restrict work, const struct light_source *source,
                       const struct power *focus, const float *visible, bool glossy)
{
    const struct light light = *source->light;
    if (!reach(work, source))
        return;
    bool is_faced = face(work);
    bool has_ambient = !is_black(light.ambient);
    bool has_focus = source->spot && light.spot_exponent != 0;
    bool has_highlight = is_faced && glossy && !is_black(light.specular);

    for (size_t first = 0; (is_faced || has_ambient) && first < work->count; first += CHAINS) {
        vfloat strength[CHAINS];
        vfloat highlight[CHAINS];
        if (has_focus)
            raise_chains(work->off_axis + first, focus, strength);
        for (size_t i = 0; i < CHAINS; i++)
            strength[i] =
                has_focus ? strength[i] * work->strength[first + i] : work->strength[first + i];
        if (has_ambient)
            for (size_t i = 0; i < CHAINS; i++)
                add_light(work->ambient[first + i], strength[i], light.ambient);
        if (visible)
            for (size_t i = 0; i < CHAINS; i++)
                strength[i] *= load(visible + MIN(first + i, work->count - 1) * LANES);
        for (size_t i = 0; i < CHAINS; i++)
            add_light(work->diffuse[first + i], strength[i] * work->facing[first + i],
                      light.diffuse);
        if (!has_highlight)
            continue;
        find_highlights(work, first, highlight);
        for (size_t i = 0; i < CHAINS; i++)
            add_light(work->specular[first + i],
                      strength[i] * pick(work->facing[first + i] > 0, highlight[i], splat(0)),
                      light.specular);
    }
}

static bool is_glossy(const struct work *work)
{
    vint glossy = splat_int(0);
    for (size_t i = 0; i < work->count; i++)
        for (unsigned c = 0; c < 3; c++)
            glossy |= load(work->block->material[MATERIAL_SPECULAR][c] + i * LANES) != 0;
    return any(glossy);
}

void TIERED(light_vertices)(const struct light_set *lights, struct vertex_block *block,
                            unsigned count)
{
    struct work work;
    work.block = block;
    work.count = (count + LANES - 1) / LANES;
    start(&work, lights->sources.model);
    bool glossy = is_glossy(&work);
    for (unsigned i = 0; i < lights->sources.count; i++)
        add_source(&work, &lights->sources.source[i], &lights->focus[i],
                   block->shadowed >> i & 1 ? block->visible[i] : NULL, glossy);

    for (size_t i = 0; i < work.count; i++) {
        for (size_t c = 0, at = i * LANES; c < 3; c++) {
            vfloat emission = load(block->material[MATERIAL_EMISSION][c] + at);
            vfloat ambient = load(block->material[MATERIAL_AMBIENT][c] + at);
            vfloat diffuse = load(block->material[MATERIAL_DIFFUSE][c] + at);
            vfloat specular = load(block->material[MATERIAL_SPECULAR][c] + at);
            store(block->primary[c] + at,
                  emission + ambient * work.ambient[i][c] + diffuse * work.diffuse[i][c]);
            store(block->specular[c] + at,
                  pick(specular != 0, specular * work.specular[i][c], splat(0)));
        }
    }
}
