#include "server/native/setup/assembly.h"

#include "server/native/setup/clip.h"
#include "server/native/setup/setup.h"

/* One primitive of a batch. */
struct primitive {
    const struct batch *batch;
    uint32_t number;
    struct pen pen;
};

static struct vertex corner_vertex(const struct primitive *primitive, unsigned corner)
{
    const struct batch *batch = primitive->batch;
    uint32_t vertex = batch_vertex(batch, primitive->number, corner);
    size_t varyings = varyings_at(primitive->pen.style, vertex, primitive->pen.side);
    return (struct vertex){batch->window[vertex], batch->varyings + varyings};
}

static void set_side(struct primitive *primitive, enum side side)
{
    primitive->pen.side = side;
    primitive->pen.provoking = corner_vertex(primitive, primitive->batch->arity - 1).varyings;
}

/* A vertex that clipping made gets its varyings in `storage`. */
static struct vertex clipped_vertex(const struct primitive *primitive,
                                    const struct polygon_vertex *vertex, float4 *storage)
{
    if (vertex->corner >= 0)
        return (struct vertex){vertex->window,
                               corner_vertex(primitive, (unsigned)vertex->corner).varyings};
    const float4 *first = corner_vertex(primitive, 0).varyings;
    for (unsigned i = 0; i < primitive->pen.style->varying_count; i++) {
        storage[i] = first[i];
        for (unsigned k = 1; k < primitive->batch->arity; k++)
            storage[i] += vertex->share[k] * (corner_vertex(primitive, k).varyings[i] - first[i]);
    }
    return (struct vertex){vertex->window, storage};
}

static void draw_line(const struct primitive *primitive, const struct clipped *line)
{
    float4 storage[2][MAX_VARYINGS];
    pen_line(&primitive->pen, clipped_vertex(primitive, &line->vertex[0], storage[0]),
             clipped_vertex(primitive, &line->vertex[1], storage[1]));
}

/* GL_LINE and GL_POINT. `edges` has a bit for each vertex that starts an edge. */
static void outline_triangle(const struct pen *pen, struct vertex vertices[3], unsigned edges)
{
    const struct gl_state *state = &pen->style->state;
    bool as_lines = state->polygon.mode[pen->side] == GL_LINE;
    if (state->enabled[as_lines ? CAP_POLYGON_OFFSET_LINE : CAP_POLYGON_OFFSET_POINT]) {
        float offset = triangle_offset(pen->style, vertices);
        for (unsigned k = 0; k < 3; k++)
            vertices[k].window[2] += offset;
    }
    for (unsigned i = 0; i < 3; i++) {
        unsigned k = as_lines ? (i + 2) % 3 : i;
        if (edges >> k & 1 && as_lines)
            pen_line(pen, vertices[k], vertices[(k + 1) % 3]);
        else if (edges >> k & 1)
            pen_point(pen, vertices[k]);
    }
}

/* Filling goes by the snapped area, so that no pixel is hit twice. An outline has pixels even if
 * its triangle has none, and needs the finer one. */
static enum side side_of(const struct style *style, const struct vertex v[3])
{
    float4 a = v[1].window - v[0].window;
    float4 b = v[2].window - v[0].window;
    double area = style->filled ? (double)triangle_area(v) : a[0] * b[1] - b[0] * a[1];
    return (style->state.polygon.front_face == GL_CCW ? area > 0 : area < 0) ? FRONT : BACK;
}

static void draw_triangle(struct primitive *primitive, const struct polygon_vertex *const from[3],
                          unsigned edges)
{
    const struct style *style = primitive->pen.style;
    struct vertex vertices[3] = {
        {.window = from[0]->window}, {.window = from[1]->window}, {.window = from[2]->window}};
    enum side side = side_of(style, vertices);
    if (style->culled_sides >> side & 1)
        return;
    set_side(primitive, side);
    float4 storage[3][MAX_VARYINGS];
    for (unsigned k = 0; k < 3; k++) {
        vertices[k] = clipped_vertex(primitive, from[k], storage[k]);
        if (!from[k]->starts_edge)
            edges &= ~(1U << k);
    }
    if (style->state.polygon.mode[side] == GL_FILL)
        pen_triangle(&primitive->pen, vertices);
    else
        outline_triangle(&primitive->pen, vertices, edges);
}

static void draw_fan(struct primitive *primitive, const struct clipped *polygon)
{
    const struct polygon_vertex *v = polygon->vertex;
    for (unsigned i = 2; i < polygon->count; i++) {
        unsigned edges = (i == 2) | 2U | (i + 1 == polygon->count) << 2;
        draw_triangle(primitive, (const struct polygon_vertex *[3]){v, v + i - 1, v + i}, edges);
    }
}

void draw_survivor(const struct batch *batch, uint32_t survivor, uint32_t rank, struct bins *bins)
{
    uint32_t number = survivor & SURVIVOR_NUMBER;
    struct primitive primitive = {
        .batch = batch,
        .number = number,
        .pen = {.style = batch->command->style, .bins = bins, .rank = rank},
    };
    set_side(&primitive, survivor & SURVIVOR_BACK ? BACK : FRONT);
    if (survivor & SURVIVOR_UNDECIDED) {
        struct clipped clipped;
        clip_primitive(batch, number, &clipped);
        if (clipped.count == 2)
            draw_line(&primitive, &clipped);
        else
            draw_fan(&primitive, &clipped);
    } else if (batch->arity == 3) {
        pen_triangle(&primitive.pen,
                     (struct vertex[3]){corner_vertex(&primitive, 0), corner_vertex(&primitive, 1),
                                        corner_vertex(&primitive, 2)});
    } else if (batch->arity == 2) {
        pen_line(&primitive.pen, corner_vertex(&primitive, 0), corner_vertex(&primitive, 1));
    } else {
        pen_point(&primitive.pen, corner_vertex(&primitive, 0));
    }
}
