#include "client/command/import/geometry.h"

#include <string.h>

#include "client/command/base/path.h"
#include "client/command/import/materials.h"
#include "client/command/import/verdict.h"
#include "proto/base/vector.h"

enum {
    DENSE_MESH = 10000 /* Triangles. */
};

/* The upper three rows of a matrix. Doubles keep a small model whole far from the origin. */
struct transform {
    double rows[3][4];
};

struct gatherer {
    struct model *model;
    const struct aiScene *scene;
    struct materials materials;
    bool is_stl;
    bool has_origin;
    double origin[3];
};

void geometry_check(const struct aiScene *scene)
{
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        const struct aiMesh *mesh = scene->mMeshes[i];
        if (mesh->mNumFaces && (!mesh->mFaces || !mesh->mVertices))
            give_up("it has no faces");
        for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces;
             face++) {
            for (unsigned corner = 0; corner < face->mNumIndices; corner++) {
                if (face->mIndices[corner] >= mesh->mNumVertices)
                    give_up("it is damaged: a face uses vertex %u, and there are only %u",
                            face->mIndices[corner], mesh->mNumVertices);
            }
        }
    }
}

static struct transform combine(const struct transform *outer, const struct aiMatrix4x4 *matrix)
{
    float inner[4][4];
    memcpy(inner, matrix, sizeof inner);
    struct transform result = {0};
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 4; column++) {
            for (int k = 0; k < 4; k++)
                result.rows[row][column] += outer->rows[row][k] * inner[k][column];
        }
    }
    return result;
}

/* Writes the rows of a matrix that carries normals, and tells whether the transform mirrors. */
static bool find_normal_matrix(const struct transform *transform, vector cofactors[3])
{
    double largest = 0;
    for (int i = 0; i < 9; i++)
        largest = fmax(largest, fabs(transform->rows[i / 3][i % 3]));
    vector rows[3] = {0};
    for (int i = 0; i < 9; i++)
        rows[i / 3][i % 3] = (float)(transform->rows[i / 3][i % 3] / largest);
    for (int row = 0; row < 3; row++)
        cofactors[row] = cross(rows[(row + 1) % 3], rows[(row + 2) % 3]);
    return dot(rows[0], cofactors[0]) < 0;
}

static void place_vertex(struct gatherer *gatherer, const struct transform *transform,
                         const struct aiVector3D *given, float position[3])
{
    double at[3];
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform->rows[axis];
        at[axis] = row[0] * given->x + row[1] * given->y + row[2] * given->z + row[3];
    }
    if (!gatherer->has_origin) {
        for (int axis = 0; axis < 3; axis++)
            gatherer->origin[axis] = transform->rows[axis][3];
        gatherer->has_origin = true;
    }
    for (int axis = 0; axis < 3; axis++)
        position[axis] = (float)(at[axis] - gatherer->origin[axis]);
}

/* Whether the file's normals are worth keeping. Flat facets are a style in a coarse mesh, but in a
 * dense one they are an exporter's habit, and show as grain. STL can have nothing else. */
static bool has_useful_normals(const struct gatherer *gatherer, const struct aiMesh *mesh)
{
    if (!mesh->mNormals || gatherer->is_stl)
        return false;
    for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces; face++) {
        for (unsigned corner = 1; corner < face->mNumIndices; corner++) {
            const struct aiVector3D *first = &mesh->mNormals[face->mIndices[0]];
            const struct aiVector3D *normal = &mesh->mNormals[face->mIndices[corner]];
            if (normal->x != first->x || normal->y != first->y || normal->z != first->z)
                return true;
        }
    }
    return mesh->mNumFaces < DENSE_MESH;
}

static void add_vertices(struct gatherer *gatherer, const struct aiMesh *mesh,
                         const struct transform *transform, const vector cofactors[3])
{
    const struct material *material = materials_get(&gatherer->materials, mesh->mMaterialIndex);
    const struct aiVector3D *texture = mesh->mTextureCoords[material->coordinate_set];
    bool normals = has_useful_normals(gatherer, mesh);
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        struct vertex vertex = {0};
        place_vertex(gatherer, transform, &mesh->mVertices[i], vertex.position);
        if (normals) {
            vector normal = {mesh->mNormals[i].x, mesh->mNormals[i].y, mesh->mNormals[i].z};
            for (int axis = 0; axis < 3; axis++)
                vertex.normal[axis] = dot(cofactors[axis], normal);
        }
        if (texture && material->image != NO_IMAGE)
            material_map_point(material, &texture[i], vertex.texture);
        if (mesh->mColors[0])
            material_paint(material, &mesh->mColors[0][i], vertex.color);
        need_memory(bytes_append(&gatherer->model->vertices, &vertex, sizeof vertex));
    }
}

static void add_mesh(struct gatherer *gatherer, const struct aiMesh *mesh,
                     const struct transform *transform)
{
    struct model *model = gatherer->model;
    size_t base = ITEM_COUNT(struct vertex, model->vertices);
    size_t first = ITEM_COUNT(uint32_t, model->indices);
    if (first / 3 + mesh->mNumFaces > MAX_TRIANGLES ||
        base + mesh->mNumVertices > 3 * MAX_TRIANGLES)
        give_up("it has more than %d triangles, which is the limit", MAX_TRIANGLES);

    vector cofactors[3];
    bool mirrored = find_normal_matrix(transform, cofactors);
    for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces; face++) {
        if (face->mNumIndices != 3)
            continue;
        const unsigned *at = face->mIndices;
        const uint32_t triangle[] = {base + at[0], base + at[1 + mirrored],
                                     base + at[2 - mirrored]};
        need_memory(bytes_append(&model->indices, triangle, sizeof triangle));
    }
    struct part part =
        material_part(materials_get(&gatherer->materials, mesh->mMaterialIndex), mesh);
    part.first = first;
    part.count = ITEM_COUNT(uint32_t, model->indices) - first;
    if (part.count) {
        need_memory(bytes_append(&model->parts, &part, sizeof part));
        add_vertices(gatherer, mesh, transform, cofactors);
    }
}

static void add_node(struct gatherer *gatherer, const struct aiNode *node,
                     const struct transform *parent)
{
    struct transform transform = combine(parent, &node->mTransformation);
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        add_mesh(gatherer, gatherer->scene->mMeshes[node->mMeshes[i]], &transform);
    for (unsigned i = 0; i < node->mNumChildren; i++)
        add_node(gatherer, node->mChildren[i], &transform);
}

/* Gives each corner a vertex of its own, in its triangle's colour, unless there are others. */
static void paint_triangles(struct model *model, const struct bytes *colors)
{
    struct part *part = ITEMS(struct part, model->parts);
    if (!part || part->coloring != UNCOLORED || part->count / 3 != colors->size / 4)
        return;
    part->coloring = VERTEX_COLORS;
    uint32_t *indices = ITEMS(uint32_t, model->indices);
    for (size_t corner = 0; corner < part->count; corner++) {
        struct vertex vertex = ITEMS(struct vertex, model->vertices)[indices[corner]];
        memcpy(vertex.color, colors->data + corner / 3 * sizeof vertex.color, sizeof vertex.color);
        indices[corner] = ITEM_COUNT(struct vertex, model->vertices);
        need_memory(bytes_append(&model->vertices, &vertex, sizeof vertex));
    }
}

void geometry_gather(struct model *model, const struct aiScene *scene, const char *path,
                     const struct mesh_notes *notes)
{
    static const struct transform identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    struct gatherer gatherer = {model, scene, .is_stl = has_extension(path, "stl")};
    materials_init(&gatherer.materials, scene, path, model);
    if (scene->mRootNode)
        add_node(&gatherer, scene->mRootNode, &identity);
    materials_destroy(&gatherer.materials);
    paint_triangles(model, &notes->triangle_colors);
    for (int axis = 0; axis < 3; axis++)
        model->facts.center[axis] = notes->origin[axis] + gatherer.origin[axis];
}
