/* A native pipeline with one canvas, for drawing sketches and reading the result. */
#pragma once

#include "tests/native/sketch.h"

enum {
    PICTURE_PIXELS = SKETCH_SIDE * SKETCH_SIDE
};

struct picture {
    uint32_t color[PICTURE_PIXELS];
    uint32_t depth[PICTURE_PIXELS]; /* With the stencil value in the low byte. */
};

struct easel {
    struct pool *pool;     /* Owned. */
    struct native *native; /* Owned. */
    struct canvas *canvas; /* Owned. */
};

/* What a picture holds before anything is drawn, and its colour as a pixel. */
extern const struct canvas_fill background;
#define BACKGROUND_PIXEL 0xcc996633U

/* `tier` is NULL for the CPU's best. It ends the program if memory runs out. */
void easel_init(struct easel *easel, unsigned threads, const char *tier);
void easel_destroy(struct easel *easel);

struct native_setup sketch_setup(const struct sketch *sketch);

/* Queues a sketch, which must stay as it is until the next easel_read. */
void easel_draw(struct easel *easel, const struct sketch *sketch);
void easel_read(struct easel *easel, struct picture *picture);

/* Draws one sketch on the background, and reads it. */
void easel_paint(struct easel *easel, const struct sketch *sketch, struct picture *picture);

/* The first pixel in which two pictures differ, or PICTURE_PIXELS. */
size_t first_difference(const struct picture *a, const struct picture *b);
#define assert_same_picture(a, b) assert_int_equal(first_difference(a, b), PICTURE_PIXELS)

/* The greatest difference in a channel between two pixels. */
unsigned pixel_distance(uint32_t a, uint32_t b);
