#include "client/command/model/model.h"

#include <stdlib.h>

#include "client/command/base/memory.h"
#include "client/command/model/normals.h"
#include "client/command/model/topology.h"
#include "proto/base/io.h"
#include "proto/base/vector.h"

#define RUNS_OF(model)                                                                             \
    {                                                                                              \
        &(model)->vertices, &(model)->indices, &(model)->parts, &(model)->lights,                  \
            &(model)->images, &(model)->texels                                                     \
    }

void model_destroy(struct model *model)
{
    struct bytes *runs[] = RUNS_OF(model);
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        bytes_destroy(runs[i]);
}

size_t model_size(const struct model *model)
{
    return model->vertices.size + model->indices.size + model->texels.size;
}

static bool drop_unused_vertices(struct model *model)
{
    struct vertex *vertices = ITEMS(struct vertex, model->vertices);
    uint32_t count = ITEM_COUNT(struct vertex, model->vertices), kept = 0;
    uint32_t *places = allocate_large(count, sizeof *places);
    if (!places)
        return false;
    FOR_EACH (uint32_t, index, model->indices)
        places[*index] = true;
    for (uint32_t i = 0; i < count; i++) {
        if (!places[i])
            continue;
        if (kept < i)
            vertices[kept] = vertices[i];
        places[i] = kept++;
    }
    if (kept < count) {
        FOR_EACH (uint32_t, index, model->indices)
            *index = places[*index];
    }
    model->vertices.size = kept * sizeof *vertices;
    free(places);
    return true;
}

/* Doubles keep the squares of any floats finite. */
static const char *measure(const struct model *model, double center[3], double *radius)
{
    float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    FOR_EACH (struct vertex, vertex, model->vertices) {
        for (int axis = 0; axis < 3; axis++) {
            float value = vertex->position[axis];
            if (!isfinite(value))
                return "a vertex has a coordinate that is not a finite number";
            low[axis] = MIN(low[axis], value);
            high[axis] = MAX(high[axis], value);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        center[axis] = ((double)low[axis] + high[axis]) / 2;

    double farthest = 0;
    FOR_EACH (struct vertex, vertex, model->vertices) {
        const float *at = vertex->position;
        double x = at[0] - center[0], y = at[1] - center[1], z = at[2] - center[2];
        farthest = MAX(farthest, x * x + y * y + z * z);
    }
    *radius = sqrt(farthest);
    return farthest > 0 ? NULL : "all its vertices lie at one point";
}

static void fit(float position[3], const double center[3], double radius)
{
    /* Adding zero turns -0 into 0, so that equal positions have equal bytes. */
    for (int axis = 0; axis < 3; axis++)
        position[axis] = (float)((position[axis] - center[axis]) / radius) + 0.0F;
}

static const char *fit_into_unit_sphere(struct model *model)
{
    double center[3], radius;
    const char *fault = measure(model, center, &radius);
    if (fault)
        return fault;
    FOR_EACH (struct vertex, vertex, model->vertices)
        fit(vertex->position, center, radius);
    FOR_EACH (struct model_light, light, model->lights) {
        fit(light->pose.position, center, radius);
        for (int i = 0; i < 3 && !light->distant; i++)
            light->color[i] = (float)(light->color[i] / (radius * radius));
    }
    struct model_facts *facts = &model->facts;
    fit(facts->camera.pose.position, center, radius);
    facts->camera.half_height = (float)(facts->camera.half_height / radius);
    for (int axis = 0; axis < 3; axis++)
        facts->center[axis] += center[axis];
    facts->radius = radius;
    return NULL;
}

/* Holes and windows show the inside of a closed surface. One that is glass all over hides it, so
 * that it is as clear as its file says. */
static bool can_hide_its_inside(const struct model *model)
{
    uint64_t modes = 0;
    FOR_EACH (struct part, part, model->parts) {
        const struct material *material = &part->material;
        if (part->primitive != TRIANGLES)
            continue;
        if (material->alpha_mode != ALPHA_OPAQUE &&
            (material->image != NO_IMAGE || material->sides != SIDES_UNSAID))
            return false;
        modes |= BIT(material->alpha_mode);
    }
    return modes == BIT(ALPHA_OPAQUE) || modes == BIT(ALPHA_BLEND);
}

/* Lines have no normals, and points need not. Those with colours of their own show just these.
 * The rest are lit as if they lay on a ball, which tells their near side from the far one, and glow
 * a little so that none is lost. */
static void light_points_and_lines(struct model *model, struct part *part)
{
    struct vertex *vertices = ITEMS(struct vertex, model->vertices);
    const uint32_t *indices = ITEMS(uint32_t, model->indices) + part->first;
    bool has_normals = false;
    for (uint32_t i = 0; i < part->count; i++) {
        struct vertex *vertex = &vertices[indices[i]];
        vector normal = unit(vector_of(vertex->normal));
        has_normals |= dot(normal, normal) > 0;
        if (!dot(normal, normal))
            normal = unit(vector_of(vertex->position));
        vector_store(vertex->normal, dot(normal, normal) ? normal : (vector){0, 0, 1});
    }
    struct material *material = &part->material;
    material->unlit |=
        part->primitive == LINES || (!has_normals && material->coloring != UNCOLORED);
    if (material->unlit || has_normals)
        return;
    const float clay[] = {CLAY};
    material->coloring = ONE_COLOR;
    for (int i = 0; i < 3; i++) {
        material->color[i] = 0.6F * clay[i];
        material->emission[i] = 0.35F * clay[i];
    }
}

static const char *finish_triangles(struct model *model)
{
    struct bytes sites = {0};
    const char *fault = "out of memory";
    if (find_sites(&sites, model)) {
        bool solid = is_solid(model, ITEMS(uint32_t, sites));
        model->facts.solid = solid && can_hide_its_inside(model);
        fault = complete_normals(model, &sites, solid);
    }
    bytes_destroy(&sites);
    return fault || drop_unused_vertices(model) ? fault : "out of memory";
}

const char *model_finish(struct model *model)
{
    if (!model->indices.size)
        return "it has no faces, lines or points";
    const char *fault = drop_unused_vertices(model) ? fit_into_unit_sphere(model) : "out of memory";
    FOR_EACH (struct part, part, model->parts)
        model->facts.corners += part->primitive == TRIANGLES ? part->count : 0;
    if (!fault && model->facts.corners)
        fault = finish_triangles(model);
    FOR_EACH (struct part, part, model->parts) {
        if (!fault && part->primitive != TRIANGLES)
            light_points_and_lines(model, part);
    }
    return fault;
}

bool model_write(const struct model *model, int file)
{
    const struct bytes *runs[] = RUNS_OF(model);
    int error = write_all(file, &model->facts, sizeof model->facts);
    for (size_t i = 0; i < COUNT_OF(runs) && !error; i++) {
        error = write_all(file, &runs[i]->size, sizeof runs[i]->size);
        error = error ? error : write_all(file, runs[i]->data, runs[i]->size);
    }
    return !error;
}

bool model_read(struct model *model, int file)
{
    struct bytes *runs[] = RUNS_OF(model);
    bool whole = read_exactly(file, &model->facts, sizeof model->facts);
    for (size_t i = 0; i < COUNT_OF(runs) && whole; i++) {
        size_t size;
        whole = read_exactly(file, &size, sizeof size) && reserve_large(runs[i], size) &&
                read_exactly(file, bytes_extend(runs[i], size), size);
    }
    return whole;
}
