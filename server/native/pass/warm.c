/* The small picture that native_warm draws. */
#include <stdlib.h>

#include "server/native/native.h"

enum {
    PICTURE_SIDE = 256,
    SIDE = 72, /* Of the drape, in vertices. */
};

/* Its squares grow from one corner to the other, so that triangles of every size are drawn. */
struct drape {
    float positions[SIDE * SIDE][2];
    uint16_t indices[(SIDE - 1) * SIDE][2];
    struct run strips[SIDE - 1];
};

static float spacing(unsigned place)
{
    float share = (float)place / (SIDE - 1);
    return 2.1F * share * share * share * share - 1;
}

static void drape_init(struct drape *drape)
{
    for (unsigned i = 0; i < COUNT_OF(drape->positions); i++) {
        drape->positions[i][0] = spacing(i % SIDE);
        drape->positions[i][1] = spacing(i / SIDE);
    }
    for (unsigned i = 0; i < COUNT_OF(drape->indices); i++) {
        drape->indices[i][0] = (uint16_t)(i + SIDE);
        drape->indices[i][1] = (uint16_t)i;
    }
    for (unsigned i = 0; i < COUNT_OF(drape->strips); i++)
        drape->strips[i] = (struct run){GL_TRIANGLE_STRIP, 2 * SIDE * i, 2 * SIDE};
}

static void draw_drape(struct canvas *canvas, const struct drape *drape)
{
    struct gl_state state;
    state_init(&state);
    state.viewport.box[2] = state.viewport.box[3] = PICTURE_SIDE;
    state.enabled[CAP_DEPTH_TEST] = state.enabled[CAP_LIGHTING] = state.enabled[CAP_LIGHT0] = true;
    const struct draw draw = {
        .runs = drape->strips,
        .run_count = COUNT_OF(drape->strips),
        .vertex_count = COUNT_OF(drape->positions),
        .slots = BIT(SLOT_POSITION),
        .arrays = &(struct array){.data = (const uint8_t *)drape->positions,
                                  .stride = sizeof *drape->positions,
                                  .size = 2,
                                  .type = TYPE_FLOAT},
        .indices = {.data = (const uint8_t *)drape->indices,
                    .stride = sizeof(uint16_t),
                    .size = 1,
                    .type = TYPE_USHORT},
    };
    canvas_reset(canvas, &(struct canvas_fill){.depth = 1});
    canvas_draw(canvas, &(struct native_setup){.state = &state, .changed = PART_ALL}, &draw);
    canvas_finish(canvas);
}

void native_warm(struct native *native)
{
    struct drape *drape = malloc(sizeof *drape);
    struct canvas *canvas =
        canvas_new(native, &(struct canvas_format){PICTURE_SIDE, PICTURE_SIDE, .depth = true});
    if (drape && canvas) {
        drape_init(drape);
        draw_drape(canvas, drape);
    }
    canvas_free(canvas);
    free(drape);
}
