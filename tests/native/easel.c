#include "tests/native/easel.h"

#include <stdlib.h>

const struct canvas_fill background = {{0.2F, 0.4F, 0.6F, 0.8F}, 0.875, 1};

void easel_init(struct easel *easel, unsigned threads, const char *tier)
{
    const struct canvas_format format = {SKETCH_SIDE, SKETCH_SIDE, .depth = true, .stencil = true};
    if (tier)
        setenv("FARLIGHT_TIER", tier, 1);
    easel->pool = pool_new(threads);
    easel->native = easel->pool ? native_new(easel->pool) : NULL;
    easel->canvas = easel->native ? canvas_new(easel->native, &format) : NULL;
    if (!easel->canvas)
        abort();
    if (tier)
        unsetenv("FARLIGHT_TIER");
    canvas_reset(easel->canvas, &background);
}

void easel_destroy(struct easel *easel)
{
    canvas_free(easel->canvas);
    native_free(easel->native);
    pool_free(easel->pool);
}

struct native_setup sketch_setup(const struct sketch *sketch)
{
    struct native_setup setup = {.state = &sketch->state, .changed = PART_ALL};
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        setup.textures[unit] = sketch->texture[unit].level_count ? &sketch->texture[unit] : NULL;
    return setup;
}

static struct array float_array(uint64_t version, const float *data, enum slot slot, uint8_t size)
{
    return (struct array){.data = (const uint8_t *)data,
                          .version = version,
                          .stride = sizeof(struct sketch_vertex),
                          .slot = slot,
                          .size = size,
                          .type = TYPE_FLOAT};
}

void easel_draw(struct easel *easel, const struct sketch *sketch)
{
    const struct sketch_vertex *first = sketch->vertices;
    const struct array arrays[] = {
        float_array(sketch->version, first->position, SLOT_POSITION, 4),
        float_array(sketch->version, first->normal, SLOT_NORMAL, 3),
        float_array(sketch->version, first->color, SLOT_COLOR, 4),
        float_array(sketch->version, first->secondary_color, SLOT_SECONDARY_COLOR, 3),
        float_array(sketch->version, &first->fog, SLOT_FOG, 1),
        float_array(sketch->version, &first->edge_flag, SLOT_EDGE_FLAG, 1),
        float_array(sketch->version, first->texcoord[0], SLOT_TEXCOORD, 4),
        float_array(sketch->version, first->texcoord[1], SLOT_TEXCOORD + 1, 4),
    };
    struct draw draw = {.runs = sketch->runs,
                        .run_count = sketch->run_count,
                        .vertex_count = sketch->vertex_count,
                        .arrays = arrays};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        draw.slots |= BIT(arrays[i].slot);
    if (sketch->index_count)
        draw.indices = (struct array){
            .data = (const uint8_t *)sketch->indices, .stride = 4, .size = 1, .type = TYPE_UINT};
    struct native_setup setup = sketch_setup(sketch);
    if (native_obstacle(&setup, &draw))
        abort();
    canvas_draw(easel->canvas, &setup, &draw);
}

void easel_read(struct easel *easel, struct picture *picture)
{
    if (!canvas_finish(easel->canvas))
        abort();
    for (unsigned y = 0; y < SKETCH_SIDE; y++) {
        for (unsigned left = 0; left < SKETCH_SIDE; left += TILE_SIDE) {
            struct tile tile = canvas_tile(easel->canvas, left / TILE_SIDE, y / TILE_SIDE, 0);
            for (unsigned x = 0; x < TILE_SIDE && left + x < SKETCH_SIDE; x++)
                picture->color[y * SKETCH_SIDE + left + x] =
                    tile.pixels ? tile.pixels[y % TILE_SIDE * tile.stride + x] : tile.color;
        }
    }
    canvas_read_depth_stencil(easel->canvas, (GLint[]){0, 0, SKETCH_SIDE, SKETCH_SIDE},
                              picture->depth);
}

void easel_paint(struct easel *easel, const struct sketch *sketch, struct picture *picture)
{
    canvas_reset(easel->canvas, &background);
    easel_draw(easel, sketch);
    easel_read(easel, picture);
}

size_t first_difference(const struct picture *a, const struct picture *b)
{
    size_t at = 0;
    while (at < PICTURE_PIXELS && a->color[at] == b->color[at] && a->depth[at] == b->depth[at])
        at++;
    return at;
}

unsigned pixel_distance(uint32_t a, uint32_t b)
{
    int distance = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        int step = abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff));
        distance = MAX(distance, step);
    }
    return (unsigned)distance;
}
