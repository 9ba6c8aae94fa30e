/* The small picture that native_warm draws. */
#include <stdlib.h>

#include "server/native/native.h"

enum {
    PICTURE_SIDE = 256,
    SIDE = 72, /* Of the grid, in vertices. */
};

/* Its squares grow from one corner to the other, so that triangles of every size are drawn. */
struct grid {
    float positions[SIDE * SIDE][2];
    uint16_t indices[(SIDE - 1) * SIDE][2];
    struct run strips[SIDE - 1];
};

static float spacing(unsigned place)
{
    float share = (float)place / (SIDE - 1);
    return 2.1F * share * share * share * share - 1;
}

static void grid_init(struct grid *grid)
{
    for (unsigned i = 0; i < COUNT_OF(grid->positions); i++) {
        grid->positions[i][0] = spacing(i % SIDE);
        grid->positions[i][1] = spacing(i / SIDE);
    }
    for (unsigned i = 0; i < COUNT_OF(grid->indices); i++) {
        grid->indices[i][0] = (uint16_t)(i + SIDE);
        grid->indices[i][1] = (uint16_t)i;
    }
    for (unsigned i = 0; i < COUNT_OF(grid->strips); i++)
        grid->strips[i] = (struct run){GL_TRIANGLE_STRIP, 2 * SIDE * i, 2 * SIDE};
}

static void draw_grid(struct native *native, const struct render_target *target,
                      const struct grid *grid)
{
    struct gl_state state;
    state_init(&state);
    state.viewport.box[2] = state.viewport.box[3] = PICTURE_SIDE;
    state.enabled[CAP_DEPTH_TEST] = state.enabled[CAP_LIGHTING] = state.enabled[CAP_LIGHT0] = true;
    const struct draw draw = {
        .runs = grid->strips,
        .run_count = COUNT_OF(grid->strips),
        .vertex_count = COUNT_OF(grid->positions),
        .slots = BIT(SLOT_POSITION),
        .arrays = &(struct array){.data = (const uint8_t *)grid->positions,
                                  .stride = sizeof *grid->positions,
                                  .size = 2,
                                  .type = TYPE_FLOAT},
        .indices = {.data = (const uint8_t *)grid->indices,
                    .stride = sizeof(uint16_t),
                    .size = 1,
                    .type = TYPE_USHORT},
    };
    const struct native_setup setup = {.target = *target, .state = &state, .changed = PART_ALL};
    native_clear(native, &setup, GL_DEPTH_BUFFER_BIT);
    native_draw(native, &setup, &draw, NULL);
    image_finish(target->color);
}

void native_warm(struct native *native)
{
    struct grid *grid = malloc(sizeof *grid);
    struct image_info info = {IMAGE_RGBA8, GL_RGBA, false, PICTURE_SIDE, PICTURE_SIDE, 1, 1};
    struct render_target target = {.color = image_new(native, &info),
                                   .width = PICTURE_SIDE,
                                   .height = PICTURE_SIDE,
                                   .depth = true};
    info.format = IMAGE_DEPTH24_STENCIL8;
    info.base = GL_DEPTH_STENCIL;
    target.depth_stencil = image_new(native, &info);
    if (grid && target.color && target.depth_stencil) {
        grid_init(grid);
        draw_grid(native, &target, grid);
    }
    counted_release(target.color);
    counted_release(target.depth_stencil);
    free(grid);
}
