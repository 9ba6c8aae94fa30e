#include "server/native/setup/multisample.h"

#include "server/native/setup/assembly.h"
#include "server/native/setup/gradients.h"

static void drop_black_survivors(struct chunk *restrict chunk)
{
    typedef int32_t int4 __attribute__((vector_size(16)));
    struct survivors *list = &chunk->survivors[LARGE];
    const size_t varyings = chunk->operation->render->varying_count;
    size_t count = 0;
    for (size_t i = 0, end = list->count; i < end; i++) {
        int4 bits = {0};
        for (unsigned k = 0; k < 3; k++) {
            size_t corner = list->corner[k][count] = list->corner[k][i];
            bits |= (int4)chunk->varyings[corner / 4 * varyings + VARYING_COLOR];
        }
        list->item[count] = list->item[i];
        list->rank[count] = list->rank[i];
        count += (bits[0] | bits[1] | bits[2]) != 0;
    }
    list->count = (uint32_t)count;
}

/* False if memory ran out. */
static bool store_vertices(struct chunk *restrict chunk, struct binner *restrict binner)
{
    const struct render_state *render = chunk->operation->render;
    const size_t varyings = render->varying_count;
    const size_t sides = render->lit_sides;
    for (size_t side = 0; side < sides; side++) {
        for (size_t i = 0, count = chunk->chosen_count[side]; i < count; i++) {
            size_t vertex = chunk->chosen[side][i];
            float4 *copy = binner_take(binner, (1 + varyings) * sizeof *copy);
            if (!copy)
                return false;
            const float4 *from = chunk->varyings + (vertex * sides + side) * varyings;
            chunk->stored[2 * vertex + side] = copy;
            copy[0] = chunk->window[vertex];
            for (size_t k = 0; k < varyings; k++) {
                copy[1 + k] = from[k];
                __asm__(""); /* A call of memcpy would cost more than the loop. */
            }
        }
    }
    return true;
}

void multisample_survivors(struct chunk *restrict chunk, struct binner *restrict binner,
                           struct stipple_walk *walk)
{
    const struct render_state *render = chunk->operation->render;
    const struct survivors *list = &chunk->survivors[LARGE];
    if (chunk->operation->repeats)
        drop_black_survivors(chunk);
    if (!list->count || !store_vertices(chunk, binner))
        return;
    for (size_t i = 0, count = list->count; i < count; i++) {
        uint32_t item = list->item[i];
        if (item & SURVIVOR_UNDECIDED) {
            draw_survivor(chunk, item, 0, binner, walk);
            continue;
        }
        struct triangle *triangle = binner_take(binner, sizeof *triangle);
        if (!triangle)
            return;
        unsigned side = item / SURVIVOR_BACK & 1;
        const float4 *const *stored = chunk->stored + (side & (render->lit_sides - 1));
        *triangle =
            (struct triangle){{stored[list->corner[0][i] / 2], stored[list->corner[1][i] / 2],
                               stored[list->corner[2][i] / 2]},
                              render};
        uint32_t tiles = list->rank[i];
        struct box box = {tiles & 0xff, tiles >> 8 & 0xff, (tiles >> 16 & 0xff) + 1,
                          (tiles >> 24) + 1};
        struct bin_entry entry = {.triangle = triangle,
                                  .tile =
                                      (uint32_t)box.bottom * binner->columns + (uint32_t)box.left,
                                  .kind = ENTRY_FRONT_TRIANGLE + side};
        if (tiles >> 16 == (tiles & 0xffff))
            binner_add_entry(binner, entry);
        else
            binner_add_to_tiles(binner, entry, box);
    }
}

static void add_triangle(const struct primitive_setup *setup, const struct render_state *render,
                         const struct vertex vertices[3])
{
    int32_t low[2] = {INT32_MAX, INT32_MAX};
    int32_t high[2] = {INT32_MIN, INT32_MIN};
    for (unsigned i = 0; i < 6; i++) {
        int32_t at = (int32_t)snap(splat(vertices[i / 2].window[i % 2]))[0];
        low[i % 2] = MIN(low[i % 2], (at + SUBPIXELS - 1 - SAMPLE_REACH) >> SUBPIXEL_BITS);
        high[i % 2] = MAX(high[i % 2], ((at + SAMPLE_REACH) >> SUBPIXEL_BITS) + 1);
    }
    struct box box = box_meet((struct box){low[0], low[1], high[0], high[1]}, render->bounds);
    if (box_is_empty(box) || !triangle_area(vertices))
        return;
    struct triangle *triangle =
        binner_take(setup->binner, sizeof *triangle + 3 * stored_vertex_size(render));
    if (!triangle)
        return;
    triangle->render = render;
    float4 *copy = (float4 *)(triangle + 1);
    for (unsigned k = 0; k < 3; k++) {
        triangle->vertex[k] = copy;
        *copy++ = vertices[k].window;
        for (unsigned i = 0; i < render->varying_count; i++, copy++) {
            *copy = vertices[k].varyings[i];
            for (unsigned c = 0; c < flat_components(render, i); c++)
                (*copy)[c] = setup->provoking[i][c];
        }
    }
    binner_add_to_tiles(
        setup->binner,
        (struct bin_entry){.triangle = triangle, .kind = ENTRY_FRONT_TRIANGLE + setup->side},
        tiles_under(box));
}

void multisample_triangle(const struct primitive_setup *setup, const struct vertex vertices[3])
{
    add_triangle(setup, setup->render, vertices);
}

void multisample_strip(const struct primitive_setup *setup, const struct vertex corners[4])
{
    const struct render_state *render = setup->render->for_outlines;
    add_triangle(setup, render, corners);
    add_triangle(setup, render, corners + 1);
}

void multisample_line(const struct primitive_setup *setup, struct vertex from, struct vertex to,
                      float width)
{
    float4 way = to.window - from.window;
    float length = sqrtf(way[0] * way[0] + way[1] * way[1]);
    if (!(length > 0))
        return;
    float4 across = (float4){way[1], -way[0]} * (width / 2 / length);
    multisample_strip(
        setup, (struct vertex[4]){{.window = from.window + across, .varyings = from.varyings},
                                  {.window = from.window - across, .varyings = from.varyings},
                                  {.window = to.window + across, .varyings = to.varyings},
                                  {.window = to.window - across, .varyings = to.varyings}});
}

void multisample_point(const struct primitive_setup *setup, struct vertex vertex, float size)
{
    struct vertex corners[4];
    for (unsigned i = 0; i < 4; i++)
        corners[i] = (struct vertex){
            .window = vertex.window + (float4){i & 1 ? size : -size, i & 2 ? size : -size} / 2,
            .varyings = vertex.varyings};
    multisample_strip(setup, corners);
}
