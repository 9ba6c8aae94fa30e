/* Reduces Assimp's materials to what fixed-function lighting shows: a colour and a texture. */
#pragma once

#include <assimp/scene.h>

#include "client/command/model/model.h"

struct material {
    bool read;
    bool colored;
    bool linear; /* Colours are amounts of light, as in glTF, and not what a screen shows. */
    float color[4];
    int32_t image;
    unsigned coordinate_set;
    struct aiUVTransform mapping;
};

struct materials {
    const struct aiScene *scene;
    const char *path;
    struct model *model;    /* It gets the images. */
    struct material *items; /* Owned. */
};

void materials_init(struct materials *materials, const struct aiScene *scene, const char *path,
                    struct model *model);
void materials_destroy(struct materials *materials);

/* A material is read, with its texture, when it is first used. */
const struct material *materials_get(struct materials *materials, unsigned index);

/* The part for a mesh with this material, but for its run of indices. */
struct part material_part(const struct material *material, const struct aiMesh *mesh);

/* A vertex's colour and texture coordinates, from those that the file gives. */
void material_paint(const struct material *material, const struct aiColor4D *given,
                    uint8_t color[4]);
void material_map_point(const struct material *material, const struct aiVector3D *given,
                        float point[2]);
