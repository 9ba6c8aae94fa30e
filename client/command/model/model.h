/* A mesh that is ready to draw: indexed triangles with normals, colours and textures. */
#pragma once

#include "proto/base/bytes.h"

enum {
    MAX_TRIANGLES = 50000000,
    NO_IMAGE = -1,
};

struct vertex {
    float position[3];
    float normal[3];
    float texture[2]; /* 0, 0 is the top left of the image. */
    uint8_t color[4];
};

enum coloring {
    UNCOLORED, /* The file says nothing of it. */
    ONE_COLOR,
    VERTEX_COLORS,
};

/* A run of indices with one material. */
struct part {
    uint32_t first;
    uint32_t count;
    enum coloring coloring;
    float color[4]; /* Its alpha holds for any coloring. */
    int32_t image;
};

/* RGBA texels with the top row first, and behind them each smaller mipmap level. */
struct image {
    size_t offset;
    int width;
    int height;
    uint32_t wrap[2]; /* As GL names the modes. */
    bool has_holes;   /* Where alpha is low. Without them it is 255 throughout. */
};

static inline int image_levels(const struct image *image)
{
    return 32 - __builtin_clz((unsigned)(image->width | image->height));
}

struct model_facts {
    double center[3]; /* The file's coordinates are center + radius * position. */
    double radius;
    bool solid; /* Seen from outside, it shows only front faces. */
};

/* All zeros is an empty one. */
struct model {
    struct model_facts facts;
    struct bytes vertices; /* struct vertex */
    struct bytes indices;  /* uint32_t, three a triangle */
    struct bytes parts;    /* struct part */
    struct bytes images;   /* struct image */
    struct bytes texels;
};

/* A run of bytes as an array. */
#define ITEMS(type, run) ((type *)(run).data)
#define ITEM_COUNT(type, run) ((run).size / sizeof(type))

void model_destroy(struct model *model);

/* Completes a model that is given as vertices, indices and parts, and whose center is the origin of
 * its positions. It is moved and scaled into the unit sphere, normals that are zero are made, and
 * equal vertices are joined. NULL, or why it cannot be drawn. */
const char *model_finish(struct model *model);

/* Carry a model from the importer to the command, which is always of the same build. */
bool model_write(struct model *model, int file);
bool model_read(struct model *model, int file);
