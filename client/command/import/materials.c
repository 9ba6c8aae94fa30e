#include "client/command/import/materials.h"

#include <assimp/GltfMaterial.h>
#include <assimp/material.h>
#include <farlight_gl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/files.h"
#include "client/command/import/textures.h"

void materials_init(struct materials *materials, const struct aiScene *scene, const char *path,
                    struct model *model)
{
    *materials = (struct materials){scene, path, model,
                                    allocate(scene->mNumMaterials, sizeof(struct material))};
}

void materials_destroy(struct materials *materials)
{
    free(materials->items);
}

static uint32_t wrap_mode(enum aiTextureMapMode mode)
{
    if (mode == aiTextureMapMode_Wrap)
        return GL_REPEAT;
    return mode == aiTextureMapMode_Mirror ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE;
}

static void read_texture(struct materials *materials, const struct aiMaterial *source,
                         enum aiTextureType type, struct material *material, bool opaque)
{
    struct aiString name;
    enum aiTextureMapMode modes[3] = {aiTextureMapMode_Wrap, aiTextureMapMode_Wrap};
    if (aiGetMaterialTexture(source, type, 0, &name, NULL, &material->coordinate_set, NULL, NULL,
                             modes, NULL))
        return;
    material->coordinate_set %= AI_MAX_NUMBER_OF_TEXTURECOORDS;
    aiGetMaterialFloatArray(source, AI_MATKEY_UVTRANSFORM(type, 0), (float *)&material->mapping,
                            &(unsigned){sizeof material->mapping / sizeof(float)});
    const struct image wanted = {.wrap = {wrap_mode(modes[0]), wrap_mode(modes[1])},
                                 .has_holes = !opaque};
    material->image =
        texture_load(materials->model, materials->scene, materials->path, name.data, &wanted);
}

/* Assimp makes up a material for what has none, and for formats that have none. */
static bool is_made_up(const struct materials *materials, unsigned index)
{
    struct aiString name = {0};
    aiGetMaterialString(materials->scene->mMaterials[index], AI_MATKEY_NAME, &name);
    if (has_extension(materials->path, "gltf glb"))
        return index == materials->scene->mNumMaterials - 1 && !name.length;
    if (has_extension(materials->path, "obj") && !files_have_materials())
        return true;
    return has_extension(materials->path, "stl ply") ||
           !strcmp(name.data, AI_DEFAULT_MATERIAL_NAME);
}

static float brightest(const struct aiColor4D *color)
{
    return fmaxf(color->r, fmaxf(color->g, color->b));
}

/* Some OBJ and MTL files count colours to 255. */
static struct aiColor4D at_most_one(struct aiColor4D color)
{
    float scale = brightest(&color) >= 2 ? 1 / 255.0F : 1;
    return (struct aiColor4D){color.r * scale, color.g * scale, color.b * scale, color.a};
}

/* A scan that is meant to look unlit is black, and has its colours as emission. */
static bool only_glows(const struct aiMaterial *source)
{
    struct aiColor4D diffuse = {1, 1, 1, 1}, emission = {0};
    aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &diffuse);
    aiGetMaterialColor(source, AI_MATKEY_COLOR_EMISSIVE, &emission);
    return brightest(&diffuse) == 0 && brightest(&emission) > 0;
}

const struct material *materials_get(struct materials *materials, unsigned index)
{
    struct material *material = &materials->items[index];
    if (material->read)
        return material;
    const struct aiMaterial *source = materials->scene->mMaterials[index];
    bool gltf = has_extension(materials->path, "gltf glb");
    *material = (struct material){
        .read = true, .linear = gltf, .image = NO_IMAGE, .mapping.mScaling = {1, 1}};

    struct aiString alpha_mode = {0};
    aiGetMaterialString(source, AI_MATKEY_GLTF_ALPHAMODE, &alpha_mode);
    bool glows = gltf && only_glows(source);
    read_texture(materials, source, glows ? aiTextureType_EMISSIVE : aiTextureType_DIFFUSE,
                 material, gltf && !strcmp(alpha_mode.data, "OPAQUE"));

    /* Only in glTF does a colour tint a texture. Elsewhere it stands in for a missing one. */
    struct aiColor4D color = {1, 1, 1, 1};
    if (glows)
        material->colored = !aiGetMaterialColor(source, AI_MATKEY_COLOR_EMISSIVE, &color);
    else if (!is_made_up(materials, index) && (gltf || material->image == NO_IMAGE))
        material->colored = !aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &color);
    color = gltf ? color : at_most_one(color);

    /* Exporters disagree on which end of the scale is clear, and no one means "invisible". */
    float opacity = 1;
    if (!gltf || !strcmp(alpha_mode.data, "BLEND"))
        aiGetMaterialFloatArray(source, AI_MATKEY_OPACITY, &opacity, NULL);
    color.a = opacity > 0 && opacity < 1 ? opacity : 1;
    memcpy(material->color, &color, sizeof material->color);
    return material;
}

/* Lighting works on the values that a screen shows, which are sRGB. */
static float shown(const struct material *material, float value)
{
    value = value > 0 ? MIN(value, 1) : 0;
    if (!material->linear)
        return value;
    return value <= 0.0031308F ? 12.92F * value : 1.055F * powf(value, 1 / 2.4F) - 0.055F;
}

struct part material_part(const struct material *material, const struct aiMesh *mesh)
{
    struct part part = {.color[3] = material->color[3], .image = NO_IMAGE};
    if (mesh->mTextureCoords[material->coordinate_set])
        part.image = material->image;
    if (mesh->mColors[0])
        part.coloring = VERTEX_COLORS;
    else if (material->colored || part.image != NO_IMAGE)
        part.coloring = ONE_COLOR;
    for (int i = 0; i < 3; i++)
        part.color[i] = shown(material, material->color[i]);
    return part;
}

void material_paint(const struct material *material, const struct aiColor4D *given,
                    uint8_t color[4])
{
    const struct aiColor4D scaled = at_most_one(*given);
    const float own[] = {scaled.r, scaled.g, scaled.b};
    for (int i = 0; i < 3; i++) {
        float tint = material->linear ? material->color[i] : 1;
        color[i] = (uint8_t)lrintf(255 * shown(material, own[i] * tint));
    }
    color[3] = (uint8_t)lrintf(255 * material->color[3]);
}

/* glTF scales, turns about the top left of the image, and moves. Assimp gives points from the
 * bottom left, reverses the angle, and folds terms into the offset that are taken out here. */
void material_map_point(const struct material *material, const struct aiVector3D *given,
                        float point[2])
{
    const struct aiUVTransform *mapping = &material->mapping;
    const struct aiVector2D scale = mapping->mScaling, moved = mapping->mTranslation;
    float cosine = cosf(mapping->mRotation), sine = -sinf(mapping->mRotation);
    float u = scale.x * given->x, v = scale.y * (1 - given->y);
    point[0] = cosine * u + sine * v + (moved.x - scale.x * (1 + sine - cosine) / 2);
    point[1] = cosine * v - sine * u + (1 - moved.y - scale.y * (3 - sine - cosine) / 2);
}
