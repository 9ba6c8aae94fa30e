/* The formats that have no reader here, such as FBX, Collada and 3DS. */
#include <assimp/material.h>
#include <farlight_gl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/assimp_io.h"
#include "client/command/import/colors.h"
#include "client/command/import/files.h"
#include "client/command/import/readers.h"
#include "client/command/import/text.h"
#include "client/command/import/textures.h"
#include "client/command/import/transform.h"
#include "client/command/import/verdict.h"

/* What has been made of one of Assimp's materials. */
struct surface {
    bool read;
    struct material material;
    unsigned set; /* Of texture coordinates. */
    struct aiUVTransform mapping;
};

struct gatherer {
    struct builder *builder;
    const struct aiScene *scene;
    const char *path;
    struct surface *surfaces; /* Owned. One for each material. */
    uint32_t objects;
};

static uint32_t wrap_mode(enum aiTextureMapMode mode)
{
    if (mode == aiTextureMapMode_Wrap)
        return GL_REPEAT;
    return mode == aiTextureMapMode_Mirror ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE;
}

/* With no height, it is the bytes of an image file. */
static struct texels decode_embedded(const struct aiTexture *texture, const char *name)
{
    if (!texture->mHeight)
        return texels_decode(&(struct bytes){(uint8_t *)texture->pcData, texture->mWidth, 0}, name);
    size_t count = (size_t)texture->mWidth * texture->mHeight;
    struct texels texels = {allocate(count, 4), (int)texture->mWidth, (int)texture->mHeight};
    for (size_t i = 0; i < count; i++) {
        const struct aiTexel texel = texture->pcData[i];
        memcpy(texels.data + 4 * i, (uint8_t[]){texel.r, texel.g, texel.b, texel.a}, 4);
    }
    return texels;
}

/* Assimp names an image inside the mesh's file by a star and its number, or by its old name. */
static int32_t load_image(const struct gatherer *gatherer, struct image wanted, const char *name)
{
    struct model *model = &gatherer->builder->model;
    for (unsigned i = 0; i < gatherer->scene->mNumTextures; i++) {
        const struct aiTexture *texture = gatherer->scene->mTextures[i];
        bool named = *name == '*' ? strtoul(name + 1, NULL, 10) == i
                                  : !strcmp(texture->mFilename.data, name);
        if (named && texture->mWidth)
            return image_add(model, wanted, decode_embedded(texture, name));
    }
    return image_load(model, wanted, gatherer->path, name, NULL);
}

static void read_texture(const struct gatherer *gatherer, const struct aiMaterial *source,
                         struct surface *surface)
{
    struct aiString name;
    enum aiTextureMapMode modes[3] = {aiTextureMapMode_Wrap, aiTextureMapMode_Wrap};
    if (aiGetMaterialTexture(source, aiTextureType_DIFFUSE, 0, &name, NULL, &surface->set, NULL,
                             NULL, modes, NULL) ||
        !name.length)
        return;
    surface->set %= AI_MAX_NUMBER_OF_TEXTURECOORDS;
    aiGetMaterialFloatArray(source, AI_MATKEY_UVTRANSFORM(aiTextureType_DIFFUSE, 0),
                            (float *)&surface->mapping,
                            &(unsigned){sizeof surface->mapping / sizeof(float)});
    struct image wanted = default_image();
    wanted.wrap[0] = wrap_mode(modes[0]);
    wanted.wrap[1] = wrap_mode(modes[1]);
    surface->material.image = load_image(gatherer, wanted, name.data);
}

static void store_color(float color[3], struct aiColor4D given)
{
    const float own[] = {given.r, given.g, given.b};
    for (int i = 0; i < 3; i++)
        color[i] = saturate(own[i] / full_scale(brightest(own)));
}

static const struct surface *surface_of(struct gatherer *gatherer, unsigned index)
{
    struct surface *surface = &gatherer->surfaces[index];
    if (surface->read)
        return surface;
    const struct aiMaterial *source = gatherer->scene->mMaterials[index];
    struct material *material = &surface->material;
    *surface = (struct surface){true, PLAIN_MATERIAL, .mapping.mScaling = {1, 1}};
    read_texture(gatherer, source, surface);

    /* Assimp makes up a material for what has none. A colour stands in for a missing texture. */
    struct aiString name = {0};
    struct aiColor4D color;
    aiGetMaterialString(source, AI_MATKEY_NAME, &name);
    if (material->image != NO_IMAGE) {
        material->coloring = ONE_COLOR;
    } else if (strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) &&
               !aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &color)) {
        material->coloring = ONE_COLOR;
        store_color(material->color, color);
        if (!aiGetMaterialColor(source, AI_MATKEY_COLOR_EMISSIVE, &color))
            store_color(material->emission, color);
    }
    float opacity = 1;
    aiGetMaterialFloatArray(source, AI_MATKEY_OPACITY, &opacity, NULL);
    material->color[3] = alpha_of(opacity);
    infer_alpha_mode(material, image_at(&gatherer->builder->model, material->image));
    return surface;
}

/* Assimp's texture coordinates start at the bottom left, and turn about the image's middle. */
static void map_point(const struct aiUVTransform *mapping, struct aiVector3D given, float point[2])
{
    float cosine = cosf(mapping->mRotation), sine = sinf(mapping->mRotation);
    float u = given.x + mapping->mTranslation.x - 0.5F,
          v = given.y + mapping->mTranslation.y - 0.5F;
    point[0] = mapping->mScaling.x * (cosine * u - sine * v + 0.5F);
    point[1] = 1 - mapping->mScaling.y * (sine * u + cosine * v + 0.5F);
}

static uint32_t add_vertex(struct builder *builder, const struct aiMesh *mesh, unsigned number,
                           const struct surface *surface, const struct transform *transform)
{
    if (number >= mesh->mNumVertices || !mesh->mVertices)
        give_up("it is damaged: a face uses vertex %u, and there are only %u", number,
                mesh->mNumVertices);
    const struct aiVector3D at = mesh->mVertices[number];
    const struct aiVector3D normal =
        mesh->mNormals ? mesh->mNormals[number] : (struct aiVector3D){0};
    struct vertex vertex = {0};
    transform_vertex(transform, builder, (double[]){at.x, at.y, at.z},
                     (double[]){normal.x, normal.y, normal.z}, &vertex);
    if (mesh->mTextureCoords[surface->set] && surface->material.image != NO_IMAGE)
        map_point(&surface->mapping, mesh->mTextureCoords[surface->set][number], vertex.texture);
    if (mesh->mColors[0]) {
        float color[4] = {[3] = surface->material.color[3]};
        store_color(color, mesh->mColors[0][number]);
        for (int i = 0; i < 4; i++)
            vertex.color[i] = byte_of(color[i]);
    }
    uint32_t index;
    builder_weld(builder, &vertex, 1, &index);
    return index;
}

static void add_mesh(struct gatherer *gatherer, unsigned number, const struct transform *transform)
{
    const struct aiMesh *mesh = gatherer->scene->mMeshes[number];
    const struct surface *surface = surface_of(gatherer, mesh->mMaterialIndex);
    struct material material = surface->material;
    if (!mesh->mTextureCoords[surface->set] && material.image != NO_IMAGE) {
        warn_of_unmapped_faces();
        material.image = NO_IMAGE;
    }
    material.coloring = mesh->mColors[0] ? VERTEX_COLORS : material.coloring;
    bool mirrored = transform_mirrors(transform), cloud = !mesh->mNumFaces || !mesh->mFaces;
    struct bytes corners = {0};
    for (unsigned i = 0; i < (cloud ? mesh->mNumVertices : mesh->mNumFaces); i++) {
        const struct aiFace face = cloud ? (struct aiFace){1, &i} : mesh->mFaces[i];
        unsigned count = face.mNumIndices;
        if (!count)
            continue;
        corners.size = 0;
        uint32_t *indices = must(bytes_extend(&corners, count * sizeof *indices));
        for (unsigned k = 0; k < count; k++)
            indices[mirrored && k ? count - k : k] =
                add_vertex(gatherer->builder, mesh, face.mIndices[k], surface, transform);
        struct group *group = builder_group(gatherer->builder, gatherer->objects,
                                            MIN(count, TRIANGLES), number, &material);
        (count < TRIANGLES ? builder_append : builder_polygon)(gatherer->builder, group, indices,
                                                               count);
    }
    bytes_destroy(&corners);
}

static void add_node(struct gatherer *gatherer, const struct aiNode *node,
                     const struct transform *parent)
{
    float rows[4][4];
    memcpy(rows, &node->mTransformation, sizeof rows);
    struct transform transform;
    for (int i = 0; i < 12; i++)
        transform.rows[i / 4][i % 4] = rows[i / 4][i % 4];
    transform = transform_combine(parent, &transform);
    for (unsigned i = 0; i < node->mNumMeshes; i++)
        add_mesh(gatherer, node->mMeshes[i], &transform);
    gatherer->objects += node->mNumMeshes > 0;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        add_node(gatherer, node->mChildren[i], &transform);
}

/* Assimp gives black for the colours that it does not find. */
static void brighten_if_all_black(struct builder *builder)
{
    FOR_EACH (struct vertex, vertex, builder->model.vertices) {
        if (vertex->color[0] || vertex->color[1] || vertex->color[2])
            return;
    }
    FOR_EACH (struct group *, group, builder->groups) {
        const struct material *material = &(*group)->part.material;
        if (brightest(material->emission) ||
            (material->coloring != VERTEX_COLORS && brightest(material->color)))
            return;
    }
    FOR_EACH (struct group *, group, builder->groups) {
        warn_once("drawing it as clay, since all its colours read as black");
        (*group)->part.material.coloring = UNCOLORED;
    }
}

/* Assimp does not tell a damaged file from a sound one that it does not understand. */
static _Noreturn void give_up_as_assimp_did(const char *advice)
{
    const char *cause = aiGetErrorString();
    if (advice)
        give_up("%s", advice);
    if (strstr(cause, "No suitable reader"))
        give_up("it is not a mesh in a known format, a .json scene or a recording");
    if (strstr(cause, "bad_alloc") || strstr(cause, "max_size"))
        give_up("reading it takes more memory than a file of its size is allowed");
    give_up("Assimp cannot read it: %s", cause);
}

void read_with_assimp(struct builder *builder, const char *path, const char *advice)
{
    struct bytes contents = load_mesh(path);
    if (!strncmp((char *)contents.data, "\xff\xfe", 2) ||
        !strncmp((char *)contents.data, "\xfe\xff", 2))
        decode_or_give_up(&contents);
    const struct aiScene *scene =
        assimp_import(&(struct given_file){path, contents.data, contents.size}, 1);
    if (!scene)
        give_up_as_assimp_did(advice);
    bytes_destroy(&contents);
    if (scene->mFlags & AI_SCENE_FLAGS_INCOMPLETE && scene->mNumMeshes)
        warn_user("it has no whole mesh, so what is drawn may be only its skeleton");
    struct gatherer gatherer = {builder, scene, path,
                                .surfaces = allocate(scene->mNumMaterials, sizeof(struct surface))};
    if (scene->mRootNode)
        add_node(&gatherer, scene->mRootNode, &NO_TRANSFORM);
    free(gatherer.surfaces);
    brighten_if_all_black(builder);
}
