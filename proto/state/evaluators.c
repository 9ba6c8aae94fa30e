/* The maps and grids of evaluators, and the checks of the calls that evaluate. */
#include "proto/state/evaluators.h"

#include <stdlib.h>

#include "proto/state/handlers.h"

static unsigned dimensions_of(GLenum target)
{
    return target >= GL_MAP2_COLOR_4 ? 2 : 1;
}

static unsigned position_of(GLenum target)
{
    return dimensions_of(target) == 2 ? EVALUATOR_MAPS + target - GL_MAP2_COLOR_4
                                      : target - GL_MAP1_COLOR_4;
}

struct evaluator machine_evaluator(const struct machine *machine, GLenum target)
{
    /* Colour, index and normal, and then all kinds of coordinates. */
    static const float first_points[][4] = {{1, 1, 1, 1}, {1}, {0, 0, 1}, {0, 0, 0, 1}};
    unsigned position = position_of(target);
    if (machine->evaluators[position])
        return *machine->evaluators[position];
    return (struct evaluator){
        {1, 1}, {{0, 1}, {0, 1}}, first_points[MIN(position % EVALUATOR_MAPS, 3)]};
}

/* call_input_sizes has checked the target, the strides and the orders. */
static GLenum define_map(struct machine *machine, const struct call *call)
{
    GLenum target = call->args[0].u;
    struct evaluator map = {{1, 1}, {{0, 1}, {0, 1}}, NULL};
    unsigned strides[2] = {0}, components = evaluator_components(target);
    for (unsigned i = 0; i < dimensions_of(target); i++) {
        map.domain[i][0] = (float)call_number(call, 1 + 4 * i, 0);
        map.domain[i][1] = (float)call_number(call, 2 + 4 * i, 0);
        strides[i] = call->args[3 + 4 * i].u;
        map.order[i] = call->args[4 + 4 * i].i;
        if (map.domain[i][0] == map.domain[i][1])
            return GL_INVALID_VALUE;
    }
    if (machine_active_unit(machine) != 0)
        return GL_INVALID_OPERATION;
    struct evaluator *kept =
        malloc(sizeof *kept + evaluator_answer_count(target, GL_COEFF, map.order) * sizeof(float));
    if (!kept)
        return machine_ran_out(machine);
    float *value = (float *)(kept + 1);
    map.points = value;
    for (unsigned u = 0; u < (unsigned)map.order[0]; u++)
        for (unsigned v = 0; v < (unsigned)map.order[1]; v++)
            for (unsigned c = 0; c < components; c++)
                *value++ = (float)call_number(call, call_info(call)->param_count - 1U,
                                              u * strides[0] + v * strides[1] + c);
    *kept = map;
    free(machine->evaluators[position_of(target)]);
    machine->evaluators[position_of(target)] = kept;
    return GL_NO_ERROR;
}

unsigned evaluator_answer_size(const struct machine *machine, GLenum target, GLenum query)
{
    if (!evaluator_components(target) || query < GL_COEFF || query > GL_DOMAIN)
        return 0;
    struct evaluator map = machine_evaluator(machine, target);
    return (unsigned)evaluator_answer_count(target, query, map.order);
}

static GLenum get_map(const struct machine *machine, const struct call *call)
{
    GLenum target = call->args[0].u, query = call->args[1].u;
    unsigned count = evaluator_answer_size(machine, target, query);
    if (!count)
        return GL_INVALID_ENUM;
    struct evaluator map = machine_evaluator(machine, target);
    if (query == GL_ORDER)
        return answer(call, TYPE_INT, map.order, count, false);
    return answer(call, TYPE_FLOAT, query == GL_COEFF ? map.points : (const void *)map.domain,
                  count, false);
}

static GLenum set_grid(struct machine *machine, const struct call *call, unsigned dimensions)
{
    struct map_grid grid = {0};
    for (unsigned i = 0; i < dimensions; i++) {
        grid.segments[i] = call->args[3 * (size_t)i].i;
        grid.domain[i][0] = (float)call_number(call, 1 + 3 * i, 0);
        grid.domain[i][1] = (float)call_number(call, 2 + 3 * i, 0);
        if (grid.segments[i] < 1)
            return GL_INVALID_VALUE;
    }
    machine->state.grid[dimensions - 1] = grid;
    return changed(machine, PART_GRID);
}

static GLenum check_mesh(struct machine *machine, GLenum mode, GLenum last_mode)
{
    GLenum error =
        mode < GL_POINT || mode > last_mode ? GL_INVALID_ENUM : machine_draw_error(machine);
    return error ? error : OUTCOME_SHARED;
}

GLenum apply_evaluator(struct machine *machine, const struct call *call)
{
    if ((call->opcode >= OP_EvalCoord1d && call->opcode <= OP_EvalCoord2fv) ||
        call->opcode == OP_EvalPoint1 || call->opcode == OP_EvalPoint2)
        return machine_in_primitive(machine) ? OUTCOME_SHARED : GL_NO_ERROR;
    switch (call->opcode) {
    case OP_Map1d:
    case OP_Map1f:
    case OP_Map2d:
    case OP_Map2f:
        return define_map(machine, call);
    case OP_GetMapdv:
    case OP_GetMapfv:
    case OP_GetMapiv:
        return get_map(machine, call);
    case OP_MapGrid1d:
    case OP_MapGrid1f:
        return set_grid(machine, call, 1);
    case OP_MapGrid2d:
    case OP_MapGrid2f:
        return set_grid(machine, call, 2);
    case OP_EvalMesh1:
        return check_mesh(machine, call->args[0].u, GL_LINE);
    case OP_EvalMesh2:
        return check_mesh(machine, call->args[0].u, GL_FILL);
    default:
        return OUTCOME_FOREIGN;
    }
}
