/* What Assimp needs help with in each format: text as people save it, and damage that it would
 * pass over in silence. These give up on a file that is beyond help. */
#pragma once

#include "proto/base/bytes.h"

/* Beyond this, a float may be too coarse for a model, as for a building on a map's grid. */
#define FAR_FROM_ORIGIN 1000

/* What a file says that does not get through Assimp. All zeros is nothing. */
struct mesh_notes {
    double origin[3];             /* Coordinates were made relative to it. */
    struct bytes triangle_colors; /* Four bytes each, in the order of the file. */
};

/* The contents are as file_load gives them. */
void prepare_mesh(const char *path, struct bytes *contents, struct mesh_notes *notes);
void prepare_materials(struct bytes *text);

/* The parts of the above. */
void prepare_obj(const char *path, struct bytes *text, struct mesh_notes *notes);
void prepare_ply(struct bytes *contents, struct mesh_notes *notes);
void prepare_gltf(const char *path, struct bytes *contents);

/* As text_decode. */
void decode_or_give_up(struct bytes *text);

/* The same. It also trims each line, parts its words with single spaces, ends it with a line feed,
 * and drops it if it is blank. */
void tidy_text(struct bytes *text);
