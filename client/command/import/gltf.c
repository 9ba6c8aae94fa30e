/* glTF 2.0 and GLB: the nodes of the default scene, with their meshes, cameras and lights. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/gltf_accessor.h"
#include "client/command/import/gltf_mesh.h"
#include "client/command/import/readers.h"
#include "client/command/import/verdict.h"

struct node {
    const json_t *source;
    struct node *parent;
    struct transform world;
    bool placed;
};

/* A node where the scene shows it. Sound files show none twice. */
struct visit {
    const struct node *node;
    struct transform world;
};

enum {
    MAX_VISITS = 1000000,
    MAX_DEPTH = 1000,
};

static const char instancing[] = "EXT_mesh_gpu_instancing";

static void check_extensions(const json_t *tree)
{
    static const char *const known[] = {instancing,
                                        "EXT_meshopt_compression",
                                        "EXT_texture_webp",
                                        "KHR_draco_mesh_compression",
                                        "KHR_lights_punctual",
                                        "KHR_materials_emissive_strength",
                                        "KHR_materials_pbrSpecularGlossiness",
                                        "KHR_materials_transmission",
                                        "KHR_materials_unlit",
                                        "KHR_materials_variants",
                                        "KHR_mesh_quantization",
                                        "KHR_node_visibility",
                                        "KHR_texture_transform"};
    const json_t *required = json_object_get(tree, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        bool honoured = !name;
        for (size_t k = 0; k < COUNT_OF(known) && !honoured; k++)
            honoured = !strcmp(name, known[k]);
        if (honoured)
            continue;
        /* Without these, its shape is still right. */
        if (!strstr(name, "_materials_") && !strstr(name, "_texture_") &&
            !strstr(name, "_technique"))
            give_up("it needs %s, which cannot be read: export it without", name);
        warn_user("drawing without %s, which it requires", name);
    }
}

static struct transform transform_of_columns(const double matrix[16])
{
    struct transform transform;
    for (int i = 0; i < 12; i++)
        transform.rows[i / 4][i % 4] = matrix[4 * (i % 4) + i / 4];
    return transform;
}

static struct transform transform_of_node(const json_t *node)
{
    double matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
    double translation[3] = {0}, rotation[4] = {[3] = 1}, scale[3] = {1, 1, 1};
    gltf_numbers(node, "matrix", matrix, 16);
    gltf_numbers(node, "translation", translation, 3);
    gltf_numbers(node, "rotation", rotation, 4);
    gltf_numbers(node, "scale", scale, 3);
    return json_array_size(json_object_get(node, "matrix"))
               ? transform_of_columns(matrix)
               : transform_compose(translation, rotation, scale);
}

static struct node *node_of(struct gltf *gltf, const json_t *number)
{
    const json_t *source = gltf_item(gltf, "nodes", number);
    if (!source)
        give_up("it is damaged: a list of nodes has something else in it");
    bool fresh;
    struct node *node = gltf_memo(gltf, source, sizeof *node, &fresh);
    node->source = source;
    return node;
}

static void check_depth(size_t depth)
{
    if (depth > MAX_DEPTH)
        give_up("it is damaged: its nodes form a loop, or lie more than %d deep", MAX_DEPTH);
}

static const struct transform *world_of(struct node *node, size_t depth)
{
    check_depth(depth);
    if (!node->placed) {
        node->world = transform_of_node(node->source);
        if (node->parent)
            node->world = transform_combine(world_of(node->parent, depth + 1), &node->world);
        node->placed = true;
    }
    return &node->world;
}

static void visit_node(struct gltf *gltf, const struct node *node, const struct transform *parent,
                       size_t depth, struct bytes *visits)
{
    check_depth(depth);
    if (ITEM_COUNT(struct visit, *visits) == MAX_VISITS)
        give_up("it has more than %d nodes, which is the limit", MAX_VISITS);
    if (json_is_false(
            json_object_get(gltf_extension(node->source, "KHR_node_visibility"), "visible")))
        return;
    struct visit visit = {node, transform_of_node(node->source)};
    visit.world = transform_combine(parent, &visit.world);
    need_memory(bytes_append(visits, &visit, sizeof visit));
    const json_t *children = json_object_get(node->source, "children");
    for (size_t i = 0; i < json_array_size(children); i++)
        visit_node(gltf, node_of(gltf, json_array_get(children, i)), &visit.world, depth + 1,
                   visits);
}

/* A file that has no scene shows all its nodes, and one that has no nodes all its meshes. */
static struct bytes visit_scene(struct gltf *gltf)
{
    if (!json_array_size(json_object_get(gltf->tree, "nodes"))) {
        json_t *nodes = must(json_array());
        for (size_t i = 0; i < json_array_size(json_object_get(gltf->tree, "meshes")); i++)
            json_array_append_new(nodes, json_pack("{sI}", "mesh", (json_int_t)i));
        json_object_set_new(gltf->tree, "nodes", nodes);
    }
    json_t *all = must(json_array());
    for (size_t i = 0; i < json_array_size(json_object_get(gltf->tree, "nodes")); i++) {
        json_array_append_new(all, json_integer((json_int_t)i));
        struct node *node = node_of(gltf, json_array_get(all, i));
        const json_t *children = json_object_get(node->source, "children");
        for (size_t k = 0; k < json_array_size(children); k++)
            node_of(gltf, json_array_get(children, k))->parent = node;
    }
    const json_t *scene =
        json_array_get(json_object_get(gltf->tree, "scenes"), gltf_size(gltf->tree, "scene"));
    const json_t *roots = json_object_get(scene, "nodes");
    roots = json_array_size(roots) ? roots : all;
    struct bytes visits = {0};
    for (size_t i = 0; i < json_array_size(roots); i++) {
        struct node *node = node_of(gltf, json_array_get(roots, i));
        if (roots != all || !node->parent)
            visit_node(gltf, node, &NO_TRANSFORM, 0, &visits);
        else
            world_of(node, 0);
    }
    json_decref(all);
    return visits;
}

/* The caller frees them. */
static struct transform *pose_skin(struct gltf *gltf, const json_t *skin, size_t *count)
{
    const json_t *joints = json_object_get(skin, "joints");
    const struct accessor *binds = gltf_accessor(gltf, skin, "inverseBindMatrices");
    *count = json_array_size(joints);
    struct transform *posed = allocate(*count, sizeof *posed);
    for (size_t i = 0; i < *count; i++) {
        double matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
        if (binds)
            accessor_get(binds, i, matrix, 16);
        const struct transform bind = transform_of_columns(matrix);
        posed[i] = transform_combine(world_of(node_of(gltf, json_array_get(joints, i)), 0), &bind);
    }
    return posed;
}

static size_t count_copies(const struct gltf *gltf, const json_t *node)
{
    json_t *attributes = json_object_get(gltf_extension(node, instancing), "attributes");
    const json_t *first = json_object_iter_value(json_object_iter(attributes));
    return first ? gltf_size(gltf_item(gltf, "accessors", first), "count") : 1;
}

static struct transform transform_of_copy(struct gltf *gltf, const json_t *node, size_t copy)
{
    static const char *const keys[] = {"TRANSLATION", "ROTATION", "SCALE"};
    const json_t *attributes = json_object_get(gltf_extension(node, instancing), "attributes");
    double parts[][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const struct accessor *accessor = gltf_accessor(gltf, attributes, keys[i]);
        if (accessor)
            accessor_get(accessor, copy, parts[i], 4);
    }
    return transform_compose(parts[0], parts[1], parts[2]);
}

static void add_mesh(struct gltf *gltf, const struct visit *visit, const json_t *mesh,
                     uint32_t object)
{
    const json_t *node = visit->node->source, *skin = gltf_follow(gltf, node, "skin", "skins");
    struct instance instance = {
        mesh, object,
        .weights = json_object_get(json_object_get(node, "weights") ? node : mesh, "weights")};
    struct transform *joints = skin ? pose_skin(gltf, skin, &instance.joint_count) : NULL;
    instance.joints = joints;
    for (size_t copy = 0, count = count_copies(gltf, node); copy < count; copy++) {
        const struct transform own = transform_of_copy(gltf, node, copy);
        instance.transform = transform_combine(&visit->world, &own);
        gltf_add_instance(gltf, &instance);
    }
    free(joints);
}

static void add_camera(struct gltf *gltf, const struct visit *visit)
{
    const json_t *source = gltf_follow(gltf, visit->node->source, "camera", "cameras");
    struct model_camera *camera = &gltf->builder->model.facts.camera;
    if (!source || camera->fov || camera->half_height)
        return;
    double fov = gltf_number(json_object_get(source, "perspective"), "yfov", 0) * 180 / M_PI;
    double half_height = fabs(gltf_number(json_object_get(source, "orthographic"), "ymag", 0));
    *camera = (struct model_camera){transform_pose(&visit->world, gltf->builder),
                                    (float)CLAMP(fov, 0, 170), fov > 0 ? 0 : (float)half_height};
}

static void add_light(struct gltf *gltf, const struct visit *visit)
{
    const json_t *source = gltf_follow(
        gltf, gltf_extension(visit->node->source, "KHR_lights_punctual"), "light", "lights");
    if (!source)
        return;
    struct model_light light = {transform_pose(&visit->world, gltf->builder),
                                .distant = gltf_says(source, "type", "directional")};
    double color[3] = {1, 1, 1};
    gltf_numbers(source, "color", color, 3);
    for (int i = 0; i < 3; i++)
        light.color[i] = (float)fmax(color[i] * gltf_number(source, "intensity", 1), 0);
    if (gltf_says(source, "type", "spot")) {
        light.cone[0] = (float)gltf_number(json_object_get(source, "spot"), "innerConeAngle", 0);
        light.cone[1] =
            (float)gltf_number(json_object_get(source, "spot"), "outerConeAngle", M_PI_4);
    }
    need_memory(bytes_append(&gltf->builder->model.lights, &light, sizeof light));
}

void read_gltf(struct builder *builder, const char *path)
{
    static struct gltf gltf;
    gltf.builder = builder;
    if (!gltf_open(&gltf, path)) {
        read_with_assimp(builder, path,
                         "it is glTF of version 1, and cannot be read: export it as glTF 2.0");
        return;
    }
    check_extensions(gltf.tree);
    struct bytes visits = visit_scene(&gltf);
    double counts[2] = {0};
    FOR_EACH (struct visit, visit, visits) {
        const json_t *node = visit->node->source;
        gltf_count_mesh(&gltf, gltf_follow(&gltf, node, "mesh", "meshes"),
                        (double)count_copies(&gltf, node), counts);
    }
    check_counts(counts[0], counts[1]);

    uint32_t objects = 0;
    FOR_EACH (struct visit, visit, visits) {
        const json_t *mesh = gltf_follow(&gltf, visit->node->source, "mesh", "meshes");
        if (json_array_size(json_object_get(mesh, "primitives")))
            add_mesh(&gltf, visit, mesh, objects++);
    }
    /* These come last, so that the origin of the model's positions is one of its vertices. */
    FOR_EACH (struct visit, visit, visits) {
        add_camera(&gltf, visit);
        add_light(&gltf, visit);
    }
    bytes_destroy(&visits);
    bytes_destroy(&gltf.contents);
}
