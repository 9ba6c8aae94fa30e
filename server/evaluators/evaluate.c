#include "server/evaluators/evaluate.h"

#include <math.h>
#include <string.h>

#include "proto/state/evaluators.h"

/* The most points that one glEvalMesh may have. */
#define MAX_MESH_POINTS ((double)(1 << 21))

/* A map that is on, and the attribute that it gives. */
struct source {
    enum slot slot;
    unsigned components;
    struct evaluator map;
    float current[4];
};

struct evaluation {
    struct machine *machine;
    const struct map_grid *grid;
    unsigned count; /* The last source gives the position. It is 0 if none does. */
    struct source source[4];
    bool auto_normal;
    float normal[4]; /* The current one. */
};

/* Takes the last map that is on, from one target of one dimension to another. */
static bool add_source(struct evaluation *evaluation, unsigned dimensions, enum slot slot,
                       GLenum first, GLenum last)
{
    const struct gl_state *state = &evaluation->machine->state;
    const bool *enabled = state->enabled + (dimensions == 1 ? CAP_MAP1_COLOR_4 : CAP_MAP2_COLOR_4);
    GLenum target = last;
    while (target >= first && !enabled[target - GL_MAP1_COLOR_4])
        target--;
    if (target < first)
        return false;
    target += dimensions == 1 ? 0 : GL_MAP2_COLOR_4 - GL_MAP1_COLOR_4;
    struct source *source = &evaluation->source[evaluation->count++];
    *source = (struct source){
        slot, evaluator_components(target), machine_evaluator(evaluation->machine, target), {0}};
    memcpy(source->current, state->current[slot], sizeof source->current);
    return true;
}

static void evaluation_init(struct evaluation *evaluation, struct machine *machine,
                            unsigned dimensions)
{
    *evaluation = (struct evaluation){
        .machine = machine,
        .grid = &machine->state.grid[dimensions - 1],
        .auto_normal = dimensions == 2 && machine->state.enabled[CAP_AUTO_NORMAL],
    };
    memcpy(evaluation->normal, machine->state.current[SLOT_NORMAL], sizeof evaluation->normal);
    add_source(evaluation, dimensions, SLOT_COLOR, GL_MAP1_COLOR_4, GL_MAP1_COLOR_4);
    add_source(evaluation, dimensions, SLOT_TEXCOORD, GL_MAP1_TEXTURE_COORD_1,
               GL_MAP1_TEXTURE_COORD_4);
    if (!evaluation->auto_normal)
        add_source(evaluation, dimensions, SLOT_NORMAL, GL_MAP1_NORMAL, GL_MAP1_NORMAL);
    if (!add_source(evaluation, dimensions, SLOT_POSITION, GL_MAP1_VERTEX_3, GL_MAP1_VERTEX_4))
        evaluation->count = 0;
}

/* The Bernstein polynomials of an order at t, and their derivatives. */
struct basis {
    double value[MAX_EVAL_ORDER];
    double slope[MAX_EVAL_ORDER];
};

static void basis_init(struct basis *basis, int order, double t)
{
    basis->value[0] = 1;
    basis->slope[0] = 0;
    for (int degree = 1; degree < order; degree++) {
        basis->value[degree] = 0;
        for (int i = degree; i >= 0; i--) {
            double before = i ? basis->value[i - 1] : 0;
            basis->slope[i] = degree * (before - basis->value[i]);
            basis->value[i] = t * before + (1 - t) * basis->value[i];
        }
    }
}

/* A point of a map, with its derivatives along u and v. */
struct sample {
    double value[4];
    double slope[2][4];
};

static struct sample sample_map(const struct source *source, const float at[2])
{
    const struct evaluator *map = &source->map;
    struct basis basis[2];
    for (unsigned i = 0; i < 2; i++)
        basis_init(&basis[i], map->order[i],
                   ((double)at[i] - map->domain[i][0]) /
                       ((double)map->domain[i][1] - map->domain[i][0]));
    struct sample sample = {.value[3] = source->components < 4};
    const float *point = map->points;
    for (int u = 0; u < map->order[0]; u++) {
        for (int v = 0; v < map->order[1]; v++) {
            for (unsigned c = 0; c < source->components; c++, point++) {
                sample.value[c] += basis[0].value[u] * basis[1].value[v] * *point;
                sample.slope[0][c] += basis[0].slope[u] * basis[1].value[v] * *point;
                sample.slope[1][c] += basis[0].value[u] * basis[1].slope[v] * *point;
            }
        }
    }
    return sample;
}

static void find_normal(float normal[4], const struct sample *position)
{
    double tangent[2][3], cross[3], length = 0;
    for (unsigned i = 0; i < 2; i++)
        for (unsigned c = 0; c < 3; c++)
            tangent[i][c] = position->slope[i][c] * position->value[3] -
                            position->slope[i][3] * position->value[c];
    for (unsigned c = 0; c < 3; c++) {
        cross[c] = tangent[0][(c + 1) % 3] * tangent[1][(c + 2) % 3] -
                   tangent[0][(c + 2) % 3] * tangent[1][(c + 1) % 3];
        length += cross[c] * cross[c];
    }
    for (unsigned c = 0; c < 3; c++)
        normal[c] = length > 0 ? (float)(cross[c] / sqrt(length)) : 0;
}

static void set_attribute(struct machine *machine, enum slot slot, const float value[4])
{
    union arg args[3];
    struct call call = attribute_call(slot, value, args);
    machine->owner->run(machine, &call);
}

static void add_vertex(const struct evaluation *evaluation, const float at[2])
{
    for (unsigned i = 0; i < evaluation->count; i++) {
        const struct source *source = &evaluation->source[i];
        struct sample sample = sample_map(source, at);
        float value[4] = {0};
        if (source->slot == SLOT_POSITION && evaluation->auto_normal) {
            find_normal(value, &sample);
            set_attribute(evaluation->machine, SLOT_NORMAL, value);
        }
        for (unsigned c = 0; c < 4; c++)
            value[c] = (float)sample.value[c];
        set_attribute(evaluation->machine, source->slot, value);
    }
}

static void add_grid_point(const struct evaluation *evaluation, int64_t i, int64_t j)
{
    const struct map_grid *grid = evaluation->grid;
    const int64_t steps[2] = {i, j};
    float at[2] = {0};
    for (unsigned axis = 0; axis < 2 && grid->segments[axis]; axis++) {
        double share = (double)steps[axis] / grid->segments[axis];
        at[axis] = (float)((1 - share) * grid->domain[axis][0] + share * grid->domain[axis][1]);
    }
    add_vertex(evaluation, at);
}

/* Runs along u or v from `from` to `to`, at `across` on the other axis. A strip spans one step. */
static void add_row(const struct evaluation *evaluation, GLenum mode, bool along_v, int64_t across,
                    int64_t from, int64_t to)
{
    struct machine *machine = evaluation->machine;
    machine->owner->run(machine, &(struct call){OP_Begin, &(union arg){.u = mode}});
    for (int64_t step = from; step <= to && !machine->breakdown; step++) {
        add_grid_point(evaluation, along_v ? across : step, along_v ? step : across);
        if (mode == GL_TRIANGLE_STRIP)
            add_grid_point(evaluation, step, across + 1);
    }
    machine->owner->run(machine, &(struct call){OP_End, &(union arg){0}});
}

static void add_mesh(const struct evaluation *evaluation, const struct call *call)
{
    const union arg *args = call->args;
    struct machine *machine = evaluation->machine;
    bool flat = call->opcode == OP_EvalMesh2;
    int64_t u[2] = {args[1].i, args[2].i}, v[2] = {flat ? args[3].i : 0, flat ? args[4].i : 0};
    if (u[0] > u[1] || v[0] > v[1])
        return;
    if ((double)(u[1] - u[0] + 1) * (double)(v[1] - v[0] + 1) > MAX_MESH_POINTS) {
        machine->breakdown = "glEvalMesh has more than 2,097,152 points";
        return;
    }
    /* GL speaks of quads, which Mesa cuts up as a strip of triangles. */
    GLenum mode = args[0].u == GL_FILL   ? GL_TRIANGLE_STRIP
                  : args[0].u == GL_LINE ? GL_LINE_STRIP
                                         : GL_POINTS;
    for (int64_t j = v[0]; j <= v[1] - (mode == GL_TRIANGLE_STRIP) && !machine->breakdown; j++)
        add_row(evaluation, mode, false, j, u[0], u[1]);
    for (int64_t i = u[0]; flat && mode == GL_LINE_STRIP && i <= u[1] && !machine->breakdown; i++)
        add_row(evaluation, mode, true, i, v[0], v[1]);
}

static void add_coordinate(const struct evaluation *evaluation, const struct call *call,
                           unsigned dimensions)
{
    bool vector = call_info(call)->params[0].role == ROLE_INPUT;
    float at[2] = {0};
    for (unsigned i = 0; i < dimensions; i++)
        at[i] = (float)(vector ? call_number(call, 0, i) : call_number(call, i, 0));
    add_vertex(evaluation, at);
}

bool evaluate(struct machine *machine, const struct call *call)
{
    enum opcode opcode = call->opcode;
    if (opcode < OP_EvalCoord1d || opcode > OP_EvalPoint2)
        return false;
    unsigned dimensions =
        opcode < OP_EvalCoord2d || opcode == OP_EvalMesh1 || opcode == OP_EvalPoint1 ? 1 : 2;
    struct evaluation evaluation;
    evaluation_init(&evaluation, machine, dimensions);
    if (!evaluation.count)
        return true;
    if (opcode == OP_EvalMesh1 || opcode == OP_EvalMesh2)
        add_mesh(&evaluation, call);
    else if (opcode == OP_EvalPoint1 || opcode == OP_EvalPoint2)
        add_grid_point(&evaluation, call->args[0].i, dimensions == 2 ? call->args[1].i : 0);
    else
        add_coordinate(&evaluation, call, dimensions);
    for (unsigned i = 0; i + 1 < evaluation.count; i++)
        set_attribute(machine, evaluation.source[i].slot, evaluation.source[i].current);
    if (evaluation.auto_normal)
        set_attribute(machine, SLOT_NORMAL, evaluation.normal);
    return true;
}
