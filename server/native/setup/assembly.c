#include "server/native/setup/assembly.h"

#include <math.h>

#include "server/native/setup/clip.h"

/* One primitive of a chunk. */
struct assembly {
    const struct chunk *chunk;
    uint32_t number;
    struct primitive_setup setup;
};

static struct vertex corner_vertex(const struct assembly *assembly, unsigned corner)
{
    const struct chunk *chunk = assembly->chunk;
    uint32_t vertex = chunk_vertex(chunk, assembly->number, corner);
    size_t varyings = varyings_at(assembly->setup.render, vertex, assembly->setup.side);
    return (struct vertex){.window = chunk->window[vertex], .varyings = chunk->varyings + varyings};
}

static void set_side(struct assembly *assembly, enum side side)
{
    assembly->setup.side = side;
    assembly->setup.provoking = corner_vertex(assembly, assembly->chunk->arity - 1).varyings;
}

/* A vertex that clipping made gets its varyings in `storage`. */
static struct vertex clipped_vertex(const struct assembly *assembly,
                                    const struct polygon_vertex *vertex, float4 *storage)
{
    if (vertex->corner >= 0)
        return (struct vertex){.window = vertex->window,
                               .varyings =
                                   corner_vertex(assembly, (unsigned)vertex->corner).varyings};
    const float4 *first = corner_vertex(assembly, 0).varyings;
    for (unsigned i = 0; i < assembly->setup.render->varying_count; i++) {
        storage[i] = first[i];
        for (unsigned k = 1; k < assembly->chunk->arity; k++)
            storage[i] += vertex->share[k] * (corner_vertex(assembly, k).varyings[i] - first[i]);
    }
    return (struct vertex){.window = vertex->window, .varyings = storage};
}

/* How far a point between the corners is from the eye plane, which Mesa attenuates by. */
static float eye_distance(const struct assembly *assembly, const float share[3])
{
    const struct chunk *chunk = assembly->chunk;
    const float *modelview = chunk->operation->modelview;
    float z = 0;
    for (unsigned k = 0; k < chunk->arity; k++) {
        float4 object;
        float4 clip;
        chunk_position(chunk, chunk->source[chunk_vertex(chunk, assembly->number, k)], &object,
                       &clip);
        for (unsigned i = 0; i < 4; i++)
            z += share[k] * modelview[4 * i + 2] * object[i];
    }
    return fabsf(z);
}

static void draw_point(const struct assembly *assembly)
{
    struct vertex vertex = corner_vertex(assembly, 0);
    if (assembly->setup.render->attenuates_points)
        vertex.distance = eye_distance(assembly, (float[3]){1});
    setup_point(&assembly->setup, vertex);
}

static void draw_line(struct primitive_setup *setup, struct vertex from, struct vertex to)
{
    if (setup->render->stipples_lines)
        stipple_line(setup, from, to);
    else
        setup_line(setup, from, to);
}

static void draw_clipped_line(struct assembly *assembly, const struct clipped *line)
{
    float4 storage[2][MAX_VARYINGS];
    draw_line(&assembly->setup, clipped_vertex(assembly, &line->vertex[0], storage[0]),
              clipped_vertex(assembly, &line->vertex[1], storage[1]));
}

/* GL_LINE and GL_POINT. `edges` has a bit for each vertex that starts an edge. */
static void outline_triangle(struct primitive_setup *setup, struct vertex vertices[3],
                             unsigned edges)
{
    const struct gl_state *state = &setup->render->gl;
    bool as_lines = state->polygon.mode[setup->side] == GL_LINE;
    if (state->enabled[as_lines ? CAP_POLYGON_OFFSET_LINE : CAP_POLYGON_OFFSET_POINT]) {
        float offset = triangle_offset(setup->render, vertices);
        for (unsigned k = 0; k < 3; k++)
            vertices[k].window[2] += offset;
    }
    for (unsigned i = 0; i < 3; i++) {
        unsigned k = as_lines ? (i + 2) % 3 : i;
        if (edges >> k & 1 && as_lines)
            draw_line(setup, vertices[k], vertices[(k + 1) % 3]);
        else if (edges >> k & 1)
            setup_point(setup, vertices[k]);
    }
}

/* Filling goes by the snapped area, so that no pixel is hit twice. An outline has pixels even if
 * its triangle has none, and needs the finer one. */
static enum side side_of(const struct render_state *render, const struct vertex v[3])
{
    float4 a = v[1].window - v[0].window;
    float4 b = v[2].window - v[0].window;
    double area = render->filled ? (double)triangle_area(v) : a[0] * b[1] - b[0] * a[1];
    return (render->gl.polygon.front_face == GL_CCW ? area > 0 : area < 0) ? FRONT : BACK;
}

static void draw_triangle(struct assembly *assembly, const struct polygon_vertex *const from[3],
                          unsigned edges)
{
    const struct render_state *render = assembly->setup.render;
    struct vertex vertices[3] = {
        {.window = from[0]->window}, {.window = from[1]->window}, {.window = from[2]->window}};
    enum side side = side_of(render, vertices);
    if (render->culled_sides >> side & 1)
        return;
    set_side(assembly, side);
    float4 storage[3][MAX_VARYINGS];
    for (unsigned k = 0; k < 3; k++) {
        vertices[k] = clipped_vertex(assembly, from[k], storage[k]);
        if (render->attenuates_points && render->gl.polygon.mode[side] == GL_POINT)
            vertices[k].distance = eye_distance(assembly, from[k]->share);
        if (!from[k]->starts_edge)
            edges &= ~(1U << k);
    }
    if (render->gl.polygon.mode[side] == GL_FILL)
        setup_triangle(&assembly->setup, vertices);
    else
        outline_triangle(&assembly->setup, vertices, edges);
}

static void draw_fan(struct assembly *assembly, const struct clipped *polygon)
{
    const struct polygon_vertex *v = polygon->vertex;
    for (unsigned i = 2; i < polygon->count; i++) {
        unsigned edges = (i == 2 ? EDGE_AB : 0) | EDGE_BC | (i + 1 == polygon->count ? EDGE_CA : 0);
        draw_triangle(assembly, (const struct polygon_vertex *[3]){v, v + i - 1, v + i}, edges);
    }
}

void draw_survivor(const struct chunk *chunk, uint32_t survivor, uint32_t rank,
                   struct binner *binner, struct stipple_walk *walk)
{
    uint32_t number = survivor & SURVIVOR_NUMBER;
    struct assembly assembly = {
        .chunk = chunk,
        .number = number,
        .setup = {.render = chunk->operation->render, .binner = binner, .rank = rank},
    };
    set_side(&assembly, survivor & SURVIVOR_BACK ? BACK : FRONT);
    const struct render_state *render = assembly.setup.render;
    if (render->stipples_lines && (chunk->arity == 2 || !render->filled))
        assembly.setup.stipple_counter = stipple_walk_to(walk, binner->round, chunk, number);
    if (survivor & SURVIVOR_UNDECIDED) {
        struct clipped clipped;
        clip_primitive(chunk, number, &clipped);
        if (clipped.count == 2)
            draw_clipped_line(&assembly, &clipped);
        else
            draw_fan(&assembly, &clipped);
    } else if (chunk->arity == 3) {
        setup_triangle(&assembly.setup,
                       (struct vertex[3]){corner_vertex(&assembly, 0), corner_vertex(&assembly, 1),
                                          corner_vertex(&assembly, 2)});
    } else if (chunk->arity == 2) {
        draw_line(&assembly.setup, corner_vertex(&assembly, 0), corner_vertex(&assembly, 1));
    } else {
        draw_point(&assembly);
    }
}
