#include "client/command/import/gltf_mesh.h"

#include <farlight_gl.h>
#include <stdio.h>
#include <stdlib.h>

#include "client/command/base/memory.h"
#include "client/command/import/colors.h"
#include "client/command/import/gltf_draco.h"
#include "client/command/import/gltf_material.h"
#include "client/command/import/textures.h"
#include "client/command/import/verdict.h"

enum attribute {
    POSITION,
    NORMAL,
    TEXCOORD,
    COLOR,
    JOINTS, /* Two sets of each. */
    WEIGHTS = JOINTS + 2,
    ATTRIBUTE_COUNT = WEIGHTS + 2,
};

/* A morph target that has a weight. */
struct target {
    double weight;
    const struct accessor *shifts[JOINTS];
};

struct source {
    const struct instance *instance;
    const struct gltf_material *material;
    const struct accessor *attributes[ATTRIBUTE_COUNT];
    const struct accessor *indices; /* NULL if the vertices come in order. */
    size_t vertex_count;
    size_t mode;
    struct bytes targets; /* struct target */
};

static enum primitive primitive_of(size_t mode)
{
    if (mode > GL_TRIANGLE_FAN)
        give_up("it is damaged: %zu is no mode of a primitive", mode);
    return mode == GL_POINTS ? POINTS : (mode < GL_TRIANGLES ? LINES : TRIANGLES);
}

static size_t mode_of(const json_t *primitive)
{
    return json_object_get(primitive, "mode") ? gltf_size(primitive, "mode") : GL_TRIANGLES;
}

static size_t count_primitives(size_t mode, size_t corners)
{
    size_t size = primitive_of(mode);
    if (mode == GL_LINES || mode == GL_TRIANGLES)
        return corners / size;
    return corners < size ? 0 : corners - (size - 1) + (mode == GL_LINE_LOOP);
}

void gltf_count_mesh(const struct gltf *gltf, const json_t *mesh, double times, double counts[2])
{
    const json_t *primitives = json_object_get(mesh, "primitives");
    for (size_t i = 0; i < json_array_size(primitives); i++) {
        const json_t *primitive = json_array_get(primitives, i);
        const json_t *attributes = json_object_get(primitive, "attributes");
        const json_t *indices = gltf_follow(gltf, primitive, "indices", "accessors");
        size_t vertices =
            gltf_size(gltf_follow(gltf, attributes, "POSITION", "accessors"), "count");
        size_t corners = indices ? gltf_size(indices, "count") : vertices;
        counts[0] += times * (double)MAX(count_primitives(mode_of(primitive), corners), 1);
        counts[1] += times * (double)MIN(vertices, corners);
    }
}

static void find_targets(struct gltf *gltf, struct source *source, const json_t *primitive,
                         const char *const *names)
{
    const json_t *targets = json_object_get(primitive, "targets");
    for (size_t i = 0; i < json_array_size(targets); i++) {
        struct target target = {
            .weight = json_number_value(json_array_get(source->instance->weights, i))};
        for (enum attribute k = POSITION; k < JOINTS && target.weight; k++)
            target.shifts[k] =
                names[k] ? gltf_accessor(gltf, json_array_get(targets, i), names[k]) : NULL;
        if (target.weight)
            need_memory(bytes_append(&source->targets, &target, sizeof target));
    }
}

static void find_arrays(struct gltf *gltf, struct source *source, const json_t *primitive)
{
    const struct material *material = &source->material->material;
    char texcoord[32];
    snprintf(texcoord, sizeof texcoord, "TEXCOORD_%zu", source->material->mapping.set);
    bool textured = material->image != NO_IMAGE || material->emission_image != NO_IMAGE;
    const char *const names[MAX_DRACO_ATTRIBUTES] = {
        "POSITION",  "NORMAL",   textured ? texcoord : NULL, "COLOR_0", "JOINTS_0", "JOINTS_1",
        "WEIGHTS_0", "WEIGHTS_1"};
    const struct draco_mesh *draco = gltf_draco(gltf, primitive, names);
    for (enum attribute k = POSITION; k < ATTRIBUTE_COUNT; k++) {
        if (draco && draco->attributes[k].data)
            source->attributes[k] = &draco->attributes[k];
        else if (names[k] && (k < JOINTS || source->instance->joints))
            source->attributes[k] =
                gltf_accessor(gltf, json_object_get(primitive, "attributes"), names[k]);
    }
    source->indices = draco ? &draco->indices : gltf_accessor(gltf, primitive, "indices");
    source->mode = draco ? GL_TRIANGLES : mode_of(primitive);
    source->vertex_count = source->attributes[POSITION] ? source->attributes[POSITION]->count : 0;
    find_targets(gltf, source, primitive, names);
}

/* Replaces up to four numbers, and tells whether there is such an attribute. */
static bool get_morphed(const struct source *source, enum attribute attribute, size_t vertex,
                        double numbers[4])
{
    if (!source->attributes[attribute])
        return false;
    /* Colours can mean nothing but that, and some programs do not say so. */
    struct accessor accessor = *source->attributes[attribute];
    accessor.normalized |= attribute == COLOR;
    accessor_get(&accessor, vertex, numbers, 4);
    FOR_EACH (struct target, target, source->targets) {
        double shift[4] = {0};
        if (target->shifts[attribute])
            accessor_get(target->shifts[attribute], vertex, shift, 4);
        for (int i = 0; i < 4; i++)
            numbers[i] += target->weight * shift[i];
    }
    return true;
}

static struct transform transform_at(const struct source *source, size_t vertex)
{
    const struct instance *instance = source->instance;
    double joints[8] = {0}, weights[8] = {0}, total = 0;
    for (int set = 0;
         set < 2 && source->attributes[JOINTS + set] && source->attributes[WEIGHTS + set]; set++) {
        accessor_get(source->attributes[JOINTS + set], vertex, joints + 4 * set, 4);
        accessor_get(source->attributes[WEIGHTS + set], vertex, weights + 4 * set, 4);
    }
    for (int i = 0; i < 8; i++)
        total += weights[i];
    if (!instance->joints || !(total > 0))
        return instance->transform;
    struct transform blend = {0};
    for (int i = 0; i < 8; i++) {
        if (weights[i] && !(joints[i] >= 0 && joints[i] < (double)instance->joint_count))
            give_up("it is damaged: a vertex follows a joint that its skin lacks");
        for (int k = 0; k < 12 && weights[i]; k++)
            blend.rows[k / 4][k % 4] +=
                weights[i] / total * instance->joints[(size_t)joints[i]].rows[k / 4][k % 4];
    }
    return blend;
}

static struct vertex make_vertex(struct builder *builder, const struct source *source,
                                 size_t number)
{
    const struct gltf_material *material = source->material;
    const struct transform transform = transform_at(source, number);
    double position[4] = {0}, normal[4] = {0}, uv[4] = {0}, color[4] = {1, 1, 1, 1};
    struct vertex vertex = {0};
    get_morphed(source, POSITION, number, position);
    bool has_normal = get_morphed(source, NORMAL, number, normal);
    transform_vertex(&transform, builder, position, has_normal ? normal : NULL, &vertex);
    if (get_morphed(source, TEXCOORD, number, uv)) {
        for (int i = 0; i < 2; i++) {
            const double *row = material->mapping.rows[i];
            vertex.texture[i] = (float)(row[0] * uv[0] + row[1] * uv[1] + row[2]);
        }
    }
    if (get_morphed(source, COLOR, number, color)) {
        for (int i = 0; i < 3; i++)
            vertex.color[i] = byte_of(material->share * shown_of(color[i] * material->tint[i]));
        bool opaque = material->material.alpha_mode == ALPHA_OPAQUE;
        vertex.color[3] = byte_of(opaque ? 1 : color[3] * material->material.color[3]);
    }
    return vertex;
}

/* Where a primitive's corner is, in the order of its indices. */
static size_t place_of(size_t mode, size_t primitive, size_t corner, size_t count)
{
    if (mode == GL_LINES || mode == GL_TRIANGLES)
        return primitive * primitive_of(mode) + corner;
    if (mode == GL_TRIANGLE_FAN)
        return corner ? primitive + corner : 0;
    if (mode == GL_TRIANGLE_STRIP && primitive % 2 && corner)
        return primitive + 3 - corner;
    return (primitive + corner) % count;
}

/* Vertices are made as they are first used, since primitives may share one large array. */
static void add_geometry(struct builder *builder, const struct source *source, struct group *group)
{
    size_t count = source->indices ? source->indices->count : source->vertex_count;
    size_t primitives = count_primitives(source->mode, count), size = group->part.primitive;
    check_counts(builder->primitives + primitives, 0);
    builder_expect(builder, group, primitives * size,
                   source->indices ? MIN(count, source->vertex_count) : 0);
    uint32_t *made = allocate(source->vertex_count, sizeof *made); /* Their indices, plus 1. */
    const struct transform first = transform_at(source, 0);
    bool mirrored = size == TRIANGLES && transform_mirrors(&first);
    for (size_t primitive = 0; primitive < primitives; primitive++) {
        uint32_t corners[3];
        for (size_t corner = 0; corner < size; corner++) {
            double number = (double)place_of(source->mode, primitive, corner, count);
            if (source->indices)
                accessor_get(source->indices, (size_t)number, &number, 1);
            if (!(number >= 0 && number < (double)source->vertex_count))
                give_up("it is damaged: a face uses vertex %.0f, and there are only %zu", number,
                        source->vertex_count);
            uint32_t *index = &made[(size_t)number];
            if (!*index) {
                struct vertex vertex = make_vertex(builder, source, (size_t)number);
                if (source->indices)
                    *index = builder_add(builder, &vertex);
                else
                    builder_weld(builder, &vertex, 1, index);
                ++*index;
            }
            corners[mirrored && corner ? 3 - corner : corner] = *index - 1;
        }
        builder_append(builder, group, corners, size);
    }
    free(made);
}

/* What the primitive's attributes make of its material. */
static struct material fit_material(const struct model *model, const struct source *source)
{
    struct material material = source->material->material;
    const struct accessor *colors = source->attributes[COLOR];
    if (colors)
        material.coloring = VERTEX_COLORS;
    if (!source->attributes[TEXCOORD]) {
        if (material.image != NO_IMAGE || material.emission_image != NO_IMAGE)
            warn_of_unmapped_faces();
        for (int i = 0; i < 3 && material.emission_image != NO_IMAGE; i++)
            material.emission[i] = 0;
        material.image = material.emission_image = NO_IMAGE;
    }
    /* Many files ask for blending, and have nothing to blend. */
    const struct image *image = image_at(model, material.image);
    if (material.alpha_mode == ALPHA_BLEND && material.color[3] == 1 &&
        !(image && image->channels == 4) && !(colors && colors->components == 4))
        material.alpha_mode = ALPHA_OPAQUE;
    return material;
}

void gltf_add_instance(struct gltf *gltf, const struct instance *instance)
{
    const json_t *primitives = json_object_get(instance->mesh, "primitives");
    for (size_t i = 0; i < json_array_size(primitives); i++) {
        const json_t *primitive = json_array_get(primitives, i);
        struct source source = {
            instance,
            .material = gltf_material(gltf, gltf_follow(gltf, primitive, "material", "materials"))};
        find_arrays(gltf, &source, primitive);
        if (source.vertex_count) {
            struct material material = fit_material(&gltf->builder->model, &source);
            add_geometry(gltf->builder, &source,
                         builder_group(gltf->builder, instance->object, primitive_of(source.mode),
                                       i, &material));
        }
        bytes_destroy(&source.targets);
    }
}
