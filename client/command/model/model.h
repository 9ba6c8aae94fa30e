/* A mesh that is ready to draw: indexed triangles, lines and points with their materials. */
#pragma once

#include "client/command/model/material.h"
#include "proto/base/bytes.h"

enum {
    MAX_PRIMITIVES = 50000000, /* Triangles, lines and points together. */
    MAX_VERTICES = 3 * MAX_PRIMITIVES,
};

struct vertex {
    float position[3];
    float normal[3];
    float texture[2]; /* 0, 0 is the top left of the image. */
    uint8_t color[4];
};

/* Each is its number of corners. */
enum primitive {
    POINTS = 1,
    LINES,
    TRIANGLES,
};

/* A run of indices with one material. */
struct part {
    uint32_t first;
    uint32_t count;
    enum primitive primitive;
    uint32_t object; /* Which of the file's objects or nodes it belongs to, from 0. */
    struct material material;
};

/* Where a file puts a camera or a light. */
struct pose {
    float position[3];
    float forward[3];
    float up[3];
};

struct model_camera {
    struct pose pose;
    float fov;         /* Degrees from the bottom of the picture to its top, or 0... */
    float half_height; /* ...and then this, for a parallel projection. Both 0: there is none. */
};

struct model_light {
    struct pose pose;
    bool distant;
    float color[3]; /* Amounts of light: those that arrive, or that would at a distance of 1. */
    float cone[2];  /* A spot starts to fade at the first angle, and ends at the second, or 0. */
};

struct model_facts {
    double center[3]; /* The file's coordinates are center + radius * position. */
    double radius;
    uint32_t corners; /* So many of the indices are of triangles. They come first. */
    bool solid;       /* Seen from outside, it shows only front faces. */
    struct model_camera camera;
};

/* All zeros is an empty one. */
struct model {
    struct model_facts facts;
    struct bytes vertices; /* struct vertex */
    struct bytes indices;  /* uint32_t */
    struct bytes parts;    /* struct part */
    struct bytes lights;   /* struct model_light */
    struct bytes images;   /* struct image */
    struct bytes texels;
};

/* A run of bytes as an array. */
#define ITEMS(type, run) ((type *)(run).data)
#define ITEM_COUNT(type, run) ((run).size / sizeof(type))

/* Runs the next statement with `name` pointing at each item. The run must not grow meanwhile. */
#define FOR_EACH(type, name, run)                                                                  \
    for (__typeof__(type) *(name) = ITEMS(type, run);                                              \
         (uintptr_t)(name) < (uintptr_t)(run).data + (run).size; (name)++)

void model_destroy(struct model *model);

/* Completes a model that is given as vertices, indices and parts, and whose center is the origin of
 * its positions. It is moved and scaled into the unit sphere, normals that are zero are made, and
 * unused vertices go. NULL, or why it cannot be drawn. */
const char *model_finish(struct model *model);

/* The bytes that it holds. */
size_t model_size(const struct model *model);

/* Carry a model from the importer to the command, which is always of the same build. */
bool model_write(const struct model *model, int file);
bool model_read(struct model *model, int file);
