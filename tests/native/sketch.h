/* A draw with its state, as plain data that a test can make at random or by itself. */
#pragma once

#include "server/native/native.h"
#include "tests/support/dice.h"

enum {
    SKETCH_SIDE = 200, /* Of the picture, which is not a whole number of tiles. */
    SKETCH_VERTICES = 1 << 15,
    SKETCH_RUNS = 16,
    SKETCH_TEXTURES = 2,
    SKETCH_TEXTURE_SIDE = 32,
};

struct sketch_vertex {
    float position[4];
    float normal[3];
    float color[4];
    float secondary_color[3];
    float fog;
    float edge_flag;
    float texcoord[SKETCH_TEXTURES][4];
};

struct sketch_texture {
    enum texture_target target;
    GLenum format;
    struct sampler sampler;
    unsigned level_count;          /* 0 if it is not used. */
    uint32_t width, height, depth; /* A depth of 0 counts as 1. */
    /* Packed levels as in an IMAGE_RGBA8, and then those of each further face. */
    uint32_t texels[2 * CUBE_FACES * SKETCH_TEXTURE_SIDE * SKETCH_TEXTURE_SIDE];
    bool srgb;
    bool floats; /* It is kept as an IMAGE_RGBA32F. */
};

static inline unsigned sketch_faces(const struct sketch_texture *texture)
{
    return texture->target == TARGET_CUBE_MAP ? CUBE_FACES : 1;
}

struct sketch {
    struct gl_state state;
    struct sketch_texture texture[SKETCH_TEXTURES];
    struct run runs[SKETCH_RUNS];
    uint64_t version; /* Of the vertices. Each sketch_init gives a new one. */
    uint32_t run_count;
    uint32_t vertex_count;
    uint32_t index_count; /* 0 if it is not indexed. */
    struct sketch_vertex vertices[SKETCH_VERTICES];
    uint32_t indices[6 * SKETCH_VERTICES];
};

/* What a random sketch tries. With none, it is a few smooth triangles under a depth test. */
enum feature {
    WITH_MESH = 1 << 0, /* Many triangles of about a pixel, and some larger ones. */
    WITH_LINES = 1 << 1,
    WITH_POINTS = 1 << 2,
    WITH_POLYGON_MODES = 1 << 3,
    WITH_SMOOTHING = 1 << 4,
    WITH_LIGHTING = 1 << 5,
    WITH_FLAT_SHADING = 1 << 6,
    WITH_CLIP_PLANES = 1 << 7,
    WITH_OFFSET = 1 << 8,
    WITH_FOG = 1 << 9,
    WITH_BLENDING = 1 << 10,
    WITH_TESTS = 1 << 11, /* Alpha, depth, stencil, scissor and masks. */
    WITH_LOGIC_OP = 1 << 12,
    WITH_TEXTURES = 1 << 13,
    WITH_MIPMAPS = 1 << 14,
    WITH_TEXGEN = 1 << 15,
    WITH_COLOR_SUM = 1 << 16,
    WITH_WHOLE_PIXELS = 1 << 17, /* Vertices on centres and borders of pixels, where rules tie. */
    WITH_CUBE_MAPS = 1 << 18,
    WITH_SRGB = 1 << 19,
    WITH_CLIP_CONTROL = 1 << 20, /* And reversed depth. */
    WITH_SAMPLE_MODES = 1 << 21, /* GL_MULTISAMPLE off, and coverage from alpha or a constant. */
    WITH_VOLUMES = 1 << 22,
    WITH_RECTANGLE_TEXTURES = 1 << 23,
    WITH_FLOAT_TEXTURES = 1 << 24,
    WITH_STIPPLES = 1 << 25,
    WITH_SPRITES = 1 << 26,
    WITH_ATTENUATION = 1 << 27,
    WITH_COMBINERS = 1 << 28,
    ALL_FEATURES = (1 << 29) - 1,
    WITH_ANY_TEXTURES = WITH_TEXTURES | WITH_MIPMAPS | WITH_TEXGEN | WITH_CUBE_MAPS | WITH_SRGB |
                        WITH_COMBINERS | WITH_VOLUMES | WITH_RECTANGLE_TEXTURES |
                        WITH_FLOAT_TEXTURES,
};

/* An empty sketch with a depth test, whose x and y are window coordinates. */
void sketch_init(struct sketch *sketch);

/* Adds a vertex to the last run, or to a new one if that has another mode. */
struct sketch_vertex *sketch_add(struct sketch *sketch, GLenum mode, float x, float y, float z);

void sketch_randomize(struct sketch *sketch, uint32_t seed, unsigned features);

/* The part of that which makes one or two textures, and their units. */
void sketch_randomize_textures(struct sketch *sketch, struct dice *dice, unsigned features);

static inline void random_fill(struct dice *dice, float *values, unsigned count, float low,
                               float high)
{
    for (unsigned i = 0; i < count; i++)
        values[i] = between(dice, low, high);
}

static inline bool coin(struct dice *dice)
{
    return below(dice, 2);
}

/* About a quarter of the features. */
unsigned random_features(struct dice *dice);
