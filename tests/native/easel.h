/* A native pipeline with one target, for drawing sketches and reading the result. */
#pragma once

#include "tests/native/sketch.h"

enum {
    PICTURE_PIXELS = SKETCH_SIDE * SKETCH_SIDE
};

struct picture {
    uint32_t color[PICTURE_PIXELS];
    uint32_t depth[PICTURE_PIXELS]; /* 24 bits, or those of a float. */
    uint8_t stencil[PICTURE_PIXELS];
};

/* What is drawn on. */
enum easel_kind {
    EASEL_WINDOW,
    EASEL_MULTISAMPLED, /* A framebuffer object with four samples and float depths. */
};

struct easel {
    struct pool *pool;           /* Owned. */
    struct native *native;       /* Owned. */
    struct render_target target; /* Its images are held. */
};

/* What a picture holds before anything is drawn, and its colour as a pixel. */
struct background {
    float color[4];
    double depth;
    uint8_t stencil;
};
extern const struct background background;
#define BACKGROUND_PIXEL 0xcc996633U

/* It starts as a window. `tier` is NULL for the CPU's best. It ends the program if memory runs out.
 */
void easel_init(struct easel *easel, unsigned threads, const char *tier);
void easel_destroy(struct easel *easel);

/* Gives it new images. */
void easel_change(struct easel *easel, enum easel_kind kind);

/* Fills every buffer with the background. */
void easel_clear(struct easel *easel);

/* A view with no levels yet, which releases those that it gets. */
struct texture_view *view_new(enum texture_target target, const struct sampler *sampler);

/* Draws a sketch's vertices with any target and textures. */
void sketch_draw(struct native *native, const struct native_setup *setup,
                 const struct sketch *sketch);

/* Queues a sketch, which must stay as it is until the next easel_read. */
void easel_draw(struct easel *easel, const struct sketch *sketch);
void easel_read(struct easel *easel, struct picture *picture);

/* From packed rows of either kind of depth image. */
void unpack_depths(const uint32_t *words, bool floating, struct picture *picture);

/* Draws one sketch on the background, and reads it. */
void easel_paint(struct easel *easel, const struct sketch *sketch, struct picture *picture);

/* The first pixel in which two pictures differ, or PICTURE_PIXELS. */
size_t first_difference(const struct picture *a, const struct picture *b);
#define assert_same_picture(a, b) assert_int_equal(first_difference(a, b), PICTURE_PIXELS)

/* The greatest difference in a channel between two pixels. */
unsigned pixel_distance(uint32_t a, uint32_t b);
