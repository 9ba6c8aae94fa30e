/* The raster position: glRasterPos, glWindowPos and the move of glBitmap. */
#include <math.h>

#include "proto/state/handlers.h"
#include "proto/state/vertex_stage.h"

/* Opcodes go by the number of values, and within that by type, in scalar and vector forms. */
static void read_position(const struct call *call, enum opcode first, float position[4])
{
    unsigned count = 2 + (call->opcode - first) / 8;
    bool vector = call_info(call)->params[0].role == ROLE_INPUT;
    memcpy(position, (float[]){0, 0, 0, 1}, sizeof(float[4]));
    for (unsigned i = 0; i < count; i++)
        position[i] = (float)(vector ? call_number(call, 0, i) : call_number(call, i, 0));
}

static float fog_distance(const struct gl_state *state, const float eye[3])
{
    if (state->fog.source == GL_FOG_COORD)
        return state->current[SLOT_FOG][0];
    return sqrtf(eye[0] * eye[0] + eye[1] * eye[1] + eye[2] * eye[2]);
}

static GLenum set_raster_position(struct machine *machine, const struct call *call)
{
    const struct gl_state *state = &machine->state;
    struct raster_position *raster = &machine->state.raster;
    changed(machine, PART_RASTER);
    if (machine->has_program) {
        raster->unknown = true;
        return OUTCOME_FOREIGN;
    }
    float attributes[SLOT_COUNT][4];
    vertex_attributes_init(attributes, state);
    read_position(call, OP_RasterPos2d, attributes[SLOT_POSITION]);
    struct vertex_stage stage;
    struct processed_vertex vertex;
    vertex_stage_init(&stage, state);
    vertex_place(&stage, attributes[SLOT_POSITION], &vertex);
    raster->valid = vertex_is_inside(state, &vertex);
    if (!raster->valid)
        return GL_NO_ERROR;

    vertex_shade(&stage, attributes, TEXTURE_UNITS, &vertex);
    vertex_to_window(&state->viewport, vertex.clip, raster->window);
    raster->distance = fog_distance(state, vertex.eye);
    memcpy(raster->color, vertex.color[FRONT], sizeof raster->color);
    memcpy(raster->secondary_color, vertex.secondary_color[FRONT], sizeof raster->secondary_color);
    memcpy(raster->texcoord, vertex.texcoord, sizeof raster->texcoord);
    raster->unknown = false;
    return machine->render.mode == GL_SELECT ? OUTCOME_SHARED : GL_NO_ERROR;
}

static GLenum set_window_position(struct machine *machine, const struct call *call)
{
    const struct gl_state *state = &machine->state;
    struct raster_position *raster = &machine->state.raster;
    const float *range = state->viewport.depth_range;
    read_position(call, OP_WindowPos2d, raster->window);
    raster->window[2] = range[0] + (float)saturate(raster->window[2]) * (range[1] - range[0]);
    raster->distance = fog_distance(state, (float[]){0, 0, 0});
    for (unsigned c = 0; c < 4; c++) {
        raster->color[c] = (float)saturate(state->current[SLOT_COLOR][c]);
        raster->secondary_color[c] = (float)saturate(state->current[SLOT_SECONDARY_COLOR][c]);
    }
    memcpy(raster->texcoord, state->current + SLOT_TEXCOORD, sizeof raster->texcoord);
    raster->valid = true;
    raster->unknown = false;
    return changed(machine, PART_RASTER);
}

static GLenum move_for_bitmap(struct machine *machine, const union arg *args)
{
    struct raster_position *raster = &machine->state.raster;
    GLenum error = args[0].i < 0 || args[1].i < 0 ? GL_INVALID_VALUE : machine_draw_error(machine);
    if (error)
        return error;
    for (unsigned i = 0; i < 2; i++) {
        machine->bitmap_origin[i] = raster->window[i];
        raster->window[i] += raster->valid ? args[4 + i].f : 0;
    }
    changed(machine, PART_RASTER);
    return OUTCOME_SHARED;
}

GLenum apply_raster_position(struct machine *machine, const struct call *call)
{
    if (call_sets_raster_position(call))
        return set_raster_position(machine, call);
    if (call->opcode >= OP_WindowPos2d && call->opcode <= OP_WindowPos3sv)
        return set_window_position(machine, call);
    return call->opcode == OP_Bitmap ? move_for_bitmap(machine, call->args) : OUTCOME_FOREIGN;
}

GLenum get_raster_position(const struct machine *machine, const struct call *call, GLenum pname)
{
    const struct raster_position *raster = &machine->state.raster;
    unsigned unit = machine_active_unit(machine);
    if (raster->unknown)
        return OUTCOME_FOREIGN;
    switch (pname) {
    case GL_CURRENT_RASTER_POSITION:
        return answer(call, TYPE_FLOAT, raster->window, 4, false);
    case GL_CURRENT_RASTER_POSITION_VALID:
        return answer_int(call, raster->valid);
    case GL_CURRENT_RASTER_DISTANCE:
        return answer(call, TYPE_FLOAT, &raster->distance, 1, false);
    case GL_CURRENT_RASTER_COLOR:
        return answer(call, TYPE_FLOAT, raster->color, 4, true);
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
        return answer(call, TYPE_FLOAT, raster->secondary_color, 4, true);
    case GL_CURRENT_RASTER_INDEX:
        return answer(call, TYPE_FLOAT, &raster->index, 1, false);
    default:
        return unit < TEXTURE_UNITS ? answer(call, TYPE_FLOAT, raster->texcoord[unit], 4, false)
                                    : GL_INVALID_OPERATION;
    }
}
