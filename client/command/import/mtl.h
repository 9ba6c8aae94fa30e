/* The materials of an OBJ file, from the MTL files that it names. */
#pragma once

#include <jansson.h>

#include "client/command/model/model.h"

/* A material, and how its images lie on texture coordinates. */
struct mtl_material {
    struct material material;
    double scale[2];
    double offset[2];
};

/* All zeros but for the path is one with no materials. */
struct mtl_library {
    const char *path;     /* The OBJ file's. */
    struct bytes entries; /* struct mtl_entry */
    json_t *numbers;      /* Owned. Of the entries, by name. NULL until a file has been read. */
};

/* Reads the files of an mtllib line, from after that word. */
void mtl_add_files(struct mtl_library *library, const char *names);

/* The number, from 1, of the material that a usemtl line names. 0 if there is none. */
uint32_t mtl_find(struct mtl_library *library, const char *name);

/* Loads the images too, if the faces are `mapped` by texture coordinates. */
struct mtl_material mtl_material(struct mtl_library *library, struct model *model, uint32_t number,
                                 bool mapped);
