/* Assembles, culls and clips the primitives of a draw, and records what is left of them. Polygons
 * are recorded as triangles, cut up as Mesa cuts them. */
#include <string.h>

#include "proto/state/runs.h"
#include "proto/state/vertex_stage.h"
#include "server/feedback/feedback.h"

/* Clipping adds at most one corner for each plane. */
#define MAX_CORNERS (3 + ALL_PLANES)

struct corner {
    struct processed_vertex vertex;
    unsigned outside; /* A bit for each plane that clips it. */
    bool edge;        /* Its edge flag. */
};

struct recorder {
    struct feedback *feedback;
    struct machine *machine;
    const struct gl_state *state;
    const struct draw *draw;
    struct vertex_stage stage;
    float attributes[SLOT_COUNT][4];
    bool selecting;
    const struct corner *provoking; /* Of the primitive in hand, and the side that it shows. */
    enum side side;
};

static void corner_init(struct corner *corner, struct recorder *recorder, size_t place)
{
    const struct draw *draw = recorder->draw;
    uint64_t wanted = recorder->selecting ? BIT(SLOT_POSITION) | BIT(SLOT_EDGE_FLAG) : UINT64_MAX;
    FOR_EACH_BIT (slot, draw->slots & wanted)
        array_fetch(draw_array(draw, slot), draw_vertex(draw, place), recorder->attributes[slot]);
    vertex_place(&recorder->stage, recorder->attributes[SLOT_POSITION], &corner->vertex);
    if (!recorder->selecting)
        vertex_shade(&recorder->stage, recorder->attributes, 1, &corner->vertex);
    corner->edge = recorder->attributes[SLOT_EDGE_FLAG][0] != 0;
    corner->outside = 0;
    for (unsigned plane = 0; plane < ALL_PLANES; plane++)
        corner->outside |=
            (unsigned)!(vertex_plane_distance(recorder->state, &corner->vertex, plane) >= 0)
            << plane;
}

static void record(const struct recorder *recorder, GLenum token,
                   const struct processed_vertex *const *vertices, unsigned count)
{
    if (!recorder->selecting)
        feedback_add(recorder->feedback, recorder->machine, (float[]){(float)token, 3},
                     token == GL_POLYGON_TOKEN ? 2 : 1);
    for (unsigned i = 0; i < count; i++) {
        const struct processed_vertex *colored = recorder->state->lighting.shade_model == GL_FLAT
                                                     ? &recorder->provoking->vertex
                                                     : vertices[i];
        float window[4];
        vertex_to_window(&recorder->state->viewport, vertices[i]->clip, window);
        if (recorder->selecting)
            feedback_hit(recorder->feedback, recorder->machine, window[2]);
        else
            feedback_add_vertex(recorder->feedback, recorder->machine, window,
                                colored->color[recorder->side], vertices[i]->texcoord[0]);
    }
}

static void mix(float result[4], const float from[4], const float to[4], float share)
{
    for (unsigned i = 0; i < 4; i++)
        result[i] = from[i] + share * (to[i] - from[i]);
}

/* Where the edge from a vertex inside a plane to one outside it meets the plane. */
static struct processed_vertex crossing(const struct gl_state *state, unsigned plane,
                                        const struct processed_vertex *in,
                                        const struct processed_vertex *out)
{
    float depth = vertex_plane_distance(state, in, plane);
    float share = depth / (depth - vertex_plane_distance(state, out, plane));
    struct processed_vertex met = *in;
    mix(met.eye, in->eye, out->eye, share);
    mix(met.clip, in->clip, out->clip, share);
    mix(met.color[FRONT], in->color[FRONT], out->color[FRONT], share);
    mix(met.color[BACK], in->color[BACK], out->color[BACK], share);
    mix(met.texcoord[0], in->texcoord[0], out->texcoord[0], share);
    return met;
}

static bool is_inside(const struct recorder *recorder, const struct processed_vertex *vertex,
                      unsigned plane)
{
    return vertex_plane_distance(recorder->state, vertex, plane) >= 0;
}

static void add_point(const struct recorder *recorder, const struct corner *point)
{
    if (!point->outside)
        record(recorder, GL_POINT_TOKEN, (const struct processed_vertex *[]){&point->vertex}, 1);
}

static void add_line(const struct recorder *recorder, const struct corner *from,
                     const struct corner *to, bool first)
{
    struct processed_vertex ends[2] = {from->vertex, to->vertex};
    FOR_EACH_BIT (plane, from->outside | to->outside) {
        bool inside[2] = {is_inside(recorder, &ends[0], plane),
                          is_inside(recorder, &ends[1], plane)};
        if (!inside[0] && !inside[1])
            return;
        if (inside[0] != inside[1])
            ends[inside[0]] = crossing(recorder->state, plane, &ends[inside[1]], &ends[inside[0]]);
    }
    record(recorder, first ? GL_LINE_RESET_TOKEN : GL_LINE_TOKEN,
           (const struct processed_vertex *[]){&ends[0], &ends[1]}, 2);
}

static void fill_triangle(const struct recorder *recorder, const struct corner *const corners[3])
{
    struct processed_vertex polygons[2][MAX_CORNERS], *polygon = polygons[0],
                                                      *clipped = polygons[1];
    unsigned count = 3, planes = corners[0]->outside | corners[1]->outside | corners[2]->outside;
    for (unsigned i = 0; i < 3; i++)
        polygon[i] = corners[i]->vertex;
    FOR_EACH_BIT (plane, planes) {
        unsigned kept = 0;
        for (unsigned i = 0; i < count; i++) {
            const struct processed_vertex *from = &polygon[i], *to = &polygon[(i + 1) % count];
            bool inside = is_inside(recorder, from, plane);
            if (inside && kept < MAX_CORNERS)
                clipped[kept++] = *from;
            if (inside != is_inside(recorder, to, plane) && kept < MAX_CORNERS)
                clipped[kept++] =
                    crossing(recorder->state, plane, inside ? from : to, inside ? to : from);
        }
        clipped = polygon;
        polygon = polygons[polygon == polygons[0]];
        count = kept;
    }
    for (unsigned i = 2; i < count; i++) {
        const struct processed_vertex *fan[4] = {&polygon[0], &polygon[i - 1], &polygon[i],
                                                 &polygon[0]};
        record(recorder, GL_POLYGON_TOKEN, fan + (planes != 0), 3);
    }
}

/* The determinant of x, y and w tells it also for corners behind the eye. */
static enum side side_shown(const struct gl_state *state, const struct corner *const corners[3])
{
    double area = 0;
    for (unsigned i = 0; i < 3; i++) {
        const float *a = corners[(i + 1) % 3]->vertex.clip, *b = corners[(i + 2) % 3]->vertex.clip;
        area += corners[i]->vertex.clip[3] * ((double)a[0] * b[1] - (double)a[1] * b[0]);
    }
    return (area > 0) == (state->polygon.front_face == GL_CCW) ? FRONT : BACK;
}

/* `edges` are those that belong to the whole polygon. */
static void add_triangle(struct recorder *recorder, const struct corner *const corners[3],
                         unsigned edges)
{
    const struct polygon *polygon = &recorder->state->polygon;
    if (corners[0]->outside & corners[1]->outside & corners[2]->outside)
        return;
    recorder->side = side_shown(recorder->state, corners);
    if (state_culls(recorder->state, recorder->side))
        return;
    GLenum mode = polygon->mode[recorder->side];
    if (mode == GL_FILL)
        fill_triangle(recorder, corners);
    for (unsigned i = 0; mode != GL_FILL && i < 3; i++) {
        if (!(edges & BIT(i)) || !corners[i]->edge)
            continue;
        if (mode == GL_POINT)
            add_point(recorder, corners[i]);
        else
            add_line(recorder, corners[i], corners[(i + 1) % 3], !(edges & (BIT(i) - 1)));
    }
}

/* Each vertex is processed once. A primitive has only the run's first and its last four so far. */
static void add_run(struct recorder *recorder, const struct run *run)
{
    struct corner first = {0}, ring[4] = {0};
    uint32_t processed = 0;
    for (uint32_t i = 0; i < run_primitives(run); i++) {
        const struct places places = places_of(run, i);
        const struct corner *corners[3];
        for (unsigned k = 0; k < 3; k++) {
            for (; processed <= places.at[k]; processed++) {
                struct corner *next = processed ? &ring[processed % 4] : &first;
                corner_init(next, recorder, (size_t)run->first + processed);
                next->edge |= !run_has_edge_flags(run);
            }
            corners[k] = places.at[k] ? &ring[places.at[k] % 4] : &first;
        }
        recorder->provoking = corners[run_arity(run) - 1];
        recorder->side = FRONT;
        if (run_arity(run) == 1)
            add_point(recorder, corners[0]);
        else if (run_arity(run) == 2)
            add_line(recorder, corners[0], corners[1], run->mode == GL_LINES || i == 0);
        else
            add_triangle(recorder, corners, places.edges);
    }
}

void feedback_draw(struct feedback *feedback, struct machine *machine, const struct draw *draw)
{
    struct recorder recorder = {
        .feedback = feedback,
        .machine = machine,
        .state = &machine->state,
        .draw = draw,
        .selecting = machine->render.mode == GL_SELECT,
    };
    vertex_stage_init(&recorder.stage, recorder.state);
    vertex_attributes_init(recorder.attributes, recorder.state);
    for (uint32_t i = 0; i < draw->run_count; i++)
        add_run(&recorder, &draw->runs[i]);
}
