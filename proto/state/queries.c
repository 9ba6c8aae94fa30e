/* glGetBooleanv and its kin, for all that the machine knows, and glGetError. */
#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"
#include "proto/state/matrix.h"
#include "proto/state/names.h"

struct field {
    GLenum pname;
    uint16_t offset;
    uint8_t type;
    bool color; /* As an integer, it is a fraction of the whole range. */
};

/* clang-format off */
#define FIELD(pname, type, member) {pname, offsetof(struct gl_state, member), TYPE_##type, false}
#define COLOR(pname, type, member) {pname, offsetof(struct gl_state, member), TYPE_##type, true}
/* clang-format on */
#define STENCIL_SIDE(prefix, which)                                                                \
    FIELD(prefix##FUNC, INT, stencil.side[which].func),                                            \
        FIELD(prefix##VALUE_MASK, INT, stencil.side[which].value_mask),                            \
        FIELD(prefix##WRITEMASK, INT, stencil.side[which].write_mask),                             \
        FIELD(prefix##FAIL, INT, stencil.side[which].fail),                                        \
        FIELD(prefix##PASS_DEPTH_FAIL, INT, stencil.side[which].depth_fail),                       \
        FIELD(prefix##PASS_DEPTH_PASS, INT, stencil.side[which].depth_pass)

static const struct field fields[] = {
    FIELD(GL_MODELVIEW_MATRIX, FLOAT, modelview),
    FIELD(GL_PROJECTION_MATRIX, FLOAT, projection),
    FIELD(GL_VIEWPORT, INT, viewport.box),
    COLOR(GL_DEPTH_RANGE, FLOAT, viewport.depth_range),
    FIELD(GL_SCISSOR_BOX, INT, viewport.scissor),
    FIELD(GL_MATRIX_MODE, INT, selectors.matrix_mode),
    FIELD(GL_ACTIVE_TEXTURE, INT, selectors.active_texture),
    FIELD(GL_LIST_BASE, INT, selectors.list_base),
    COLOR(GL_CURRENT_COLOR, FLOAT, current[SLOT_COLOR]),
    COLOR(GL_CURRENT_SECONDARY_COLOR, FLOAT, current[SLOT_SECONDARY_COLOR]),
    COLOR(GL_CURRENT_NORMAL, FLOAT, current[SLOT_NORMAL]),
    FIELD(GL_CURRENT_FOG_COORD, FLOAT, current[SLOT_FOG]),
    FIELD(GL_CURRENT_INDEX, FLOAT, current[SLOT_INDEX]),
    FIELD(GL_EDGE_FLAG, FLOAT, current[SLOT_EDGE_FLAG]),
    COLOR(GL_LIGHT_MODEL_AMBIENT, FLOAT, lighting.ambient),
    FIELD(GL_LIGHT_MODEL_LOCAL_VIEWER, BOOLEAN, lighting.local_viewer),
    FIELD(GL_LIGHT_MODEL_TWO_SIDE, BOOLEAN, lighting.two_side),
    FIELD(GL_LIGHT_MODEL_COLOR_CONTROL, INT, lighting.color_control),
    FIELD(GL_SHADE_MODEL, INT, lighting.shade_model),
    FIELD(GL_COLOR_MATERIAL_FACE, INT, lighting.color_material_face),
    FIELD(GL_COLOR_MATERIAL_PARAMETER, INT, lighting.color_material_mode),
    FIELD(GL_FOG_MODE, INT, fog.mode),
    FIELD(GL_FOG_COORD_SRC, INT, fog.source),
    COLOR(GL_FOG_COLOR, FLOAT, fog.color),
    FIELD(GL_FOG_DENSITY, FLOAT, fog.density),
    FIELD(GL_FOG_START, FLOAT, fog.start),
    FIELD(GL_FOG_END, FLOAT, fog.end),
    FIELD(GL_FOG_INDEX, FLOAT, fog.index),
    FIELD(GL_CULL_FACE_MODE, INT, polygon.cull_face),
    FIELD(GL_FRONT_FACE, INT, polygon.front_face),
    FIELD(GL_POLYGON_MODE, INT, polygon.mode),
    FIELD(GL_POLYGON_OFFSET_FACTOR, FLOAT, polygon.offset_factor),
    FIELD(GL_POLYGON_OFFSET_UNITS, FLOAT, polygon.offset_units),
    FIELD(GL_LINE_WIDTH, FLOAT, line.width),
    FIELD(GL_LINE_STIPPLE_REPEAT, INT, line.stipple_repeat),
    FIELD(GL_LINE_STIPPLE_PATTERN, INT, line.stipple_pattern),
    FIELD(GL_POINT_SIZE, FLOAT, point.size),
    FIELD(GL_POINT_SIZE_MIN, FLOAT, point.size_min),
    FIELD(GL_POINT_SIZE_MAX, FLOAT, point.size_max),
    FIELD(GL_POINT_FADE_THRESHOLD_SIZE, FLOAT, point.fade_threshold),
    FIELD(GL_POINT_DISTANCE_ATTENUATION, FLOAT, point.attenuation),
    FIELD(GL_POINT_SPRITE_COORD_ORIGIN, INT, point.sprite_origin),
    FIELD(GL_ALPHA_TEST_FUNC, INT, color.alpha_func),
    COLOR(GL_ALPHA_TEST_REF, FLOAT, color.alpha_ref),
    FIELD(GL_BLEND_SRC, INT, color.source_rgb),
    FIELD(GL_BLEND_DST, INT, color.destination_rgb),
    FIELD(GL_BLEND_SRC_RGB, INT, color.source_rgb),
    FIELD(GL_BLEND_DST_RGB, INT, color.destination_rgb),
    FIELD(GL_BLEND_SRC_ALPHA, INT, color.source_alpha),
    FIELD(GL_BLEND_DST_ALPHA, INT, color.destination_alpha),
    FIELD(GL_BLEND_EQUATION_RGB, INT, color.equation_rgb),
    FIELD(GL_BLEND_EQUATION_ALPHA, INT, color.equation_alpha),
    COLOR(GL_BLEND_COLOR, FLOAT, color.blend_color),
    FIELD(GL_LOGIC_OP_MODE, INT, color.logic_op),
    FIELD(GL_COLOR_WRITEMASK, BOOLEAN, color.mask),
    COLOR(GL_COLOR_CLEAR_VALUE, FLOAT, color.clear),
    COLOR(GL_ACCUM_CLEAR_VALUE, FLOAT, accum_clear),
    FIELD(GL_DEPTH_FUNC, INT, depth.func),
    FIELD(GL_DEPTH_WRITEMASK, BOOLEAN, depth.mask),
    COLOR(GL_DEPTH_CLEAR_VALUE, DOUBLE, depth.clear),
    FIELD(GL_STENCIL_CLEAR_VALUE, INT, stencil.clear),
    STENCIL_SIDE(GL_STENCIL_, FRONT),
    STENCIL_SIDE(GL_STENCIL_BACK_, BACK),
    FIELD(GL_INDEX_CLEAR_VALUE, FLOAT, color.clear_index),
    FIELD(GL_INDEX_WRITEMASK, INT, color.index_mask),
    FIELD(GL_MAP1_GRID_SEGMENTS, INT, grid[0].segments),
    FIELD(GL_MAP1_GRID_DOMAIN, FLOAT, grid[0].domain),
    FIELD(GL_MAP2_GRID_SEGMENTS, INT, grid[1].segments),
    FIELD(GL_MAP2_GRID_DOMAIN, FLOAT, grid[1].domain),
    FIELD(GL_ZOOM_X, FLOAT, pixel_zoom[0]),
    FIELD(GL_ZOOM_Y, FLOAT, pixel_zoom[1]),
    FIELD(GL_SAMPLE_COVERAGE_VALUE, FLOAT, multisample.coverage),
    FIELD(GL_SAMPLE_COVERAGE_INVERT, BOOLEAN, multisample.invert),
    FIELD(GL_DRAW_FRAMEBUFFER_BINDING, INT, framebuffers.draw),
    FIELD(GL_READ_FRAMEBUFFER_BINDING, INT, framebuffers.read),
};

static const GLenum binding_names[TARGET_COUNT] = {
    GL_TEXTURE_BINDING_1D, GL_TEXTURE_BINDING_2D,       GL_TEXTURE_BINDING_RECTANGLE_ARB,
    GL_TEXTURE_BINDING_3D, GL_TEXTURE_BINDING_CUBE_MAP,
};

static GLenum get_from_tables(struct machine *machine, const struct call *call, GLenum pname)
{
    const struct gl_state *state = &machine->state;
    for (const struct field *field = fields; field < fields + COUNT_OF(fields); field++)
        if (field->pname == pname)
            return answer(call, field->type, (const char *)state + field->offset,
                          pname_count(pname), field->color);
    const float *limit = limit_named(pname);
    if (limit)
        return answer(call, TYPE_FLOAT, limit, pname_count(pname), false);
    unsigned map = pname - GL_PIXEL_MAP_I_TO_I_SIZE;
    if (map < PIXEL_MAPS)
        return answer_int(call, (GLint)machine_pixel_map(machine, GL_PIXEL_MAP_I_TO_I + map)->size);

    unsigned at = name_position(binding_names, TARGET_COUNT, pname);
    if (at < TARGET_COUNT)
        return answer_int(call, (GLint)machine->bound[machine_active_unit(machine)][at]->name);
    at = name_position(hint_names, HINT_COUNT, pname);
    if (at < HINT_COUNT)
        return answer_int(call, (GLint)state->hint[at]);
    at = name_position(pixel_transfer_names, PIXEL_TRANSFER_COUNT, pname);
    if (at < PIXEL_TRANSFER_COUNT)
        return answer(call, TYPE_FLOAT, &state->pixel_transfer[at], 1, false);
    enum state_part part;
    const bool *enabled = capability_switch(machine, pname, &part);
    return enabled ? answer_int(call, *enabled) : OUTCOME_FOREIGN;
}

static GLenum get_from_framebuffer(const struct machine *machine, const struct call *call,
                                   GLenum pname)
{
    const struct gl_state *state = &machine->state;
    const struct framebuffer *draw = machine->draw_framebuffer, *read = machine->read_framebuffer;
    const GLenum *draw_buffers = draw ? draw->draw_buffers : state->framebuffers.draw_buffers;
    struct buffer_formats formats = draw_formats(machine);
    if (pname - GL_DRAW_BUFFER0 < MAX_DRAW_BUFFERS)
        return answer_int(call, (GLint)draw_buffers[pname - GL_DRAW_BUFFER0]);
    if (pname >= GL_RED_BITS && pname <= GL_ALPHA_BITS)
        return answer_int(call, buffer_bits(formats.color, pname - GL_RED_BITS));
    if (pname >= GL_ACCUM_RED_BITS && pname <= GL_ACCUM_ALPHA_BITS)
        return answer_int(call, !draw && machine->visual.accum ? 16 : 0);
    switch (pname) {
    case GL_DRAW_BUFFER:
        return answer_int(call, (GLint)draw_buffers[0]);
    case GL_READ_BUFFER:
        return answer_int(call,
                          (GLint)(read ? read->read_buffer : state->framebuffers.read_buffer));
    case GL_DOUBLEBUFFER:
        return answer_int(call, !draw && machine->visual.double_buffered);
    case GL_DEPTH_BITS:
        return answer_int(call, formats.depth ? formats.depth->bits[CHANNEL_DEPTH] : 0);
    case GL_STENCIL_BITS:
        return answer_int(call, formats.stencil ? 8 : 0);
    case GL_STENCIL_REF:
    case GL_STENCIL_BACK_REF: {
        GLint ref = state->stencil.side[pname == GL_STENCIL_BACK_REF].ref;
        return answer_int(call, formats.stencil ? CLAMP(ref, 0, 255) : 0);
    }
    case GL_SAMPLES:
        return answer_int(call, formats.samples);
    case GL_SAMPLE_BUFFERS:
        return answer_int(call, formats.samples != 0);
    default:
        return GL_INVALID_ENUM;
    }
}

static GLenum answer_transposed(const struct call *call, const float matrix[16])
{
    float transposed[16];
    matrix_transpose(transposed, matrix);
    return answer(call, TYPE_FLOAT, transposed, 16, false);
}

static GLenum get_from_unit(const struct machine *machine, const struct call *call, GLenum pname)
{
    unsigned unit = machine_active_unit(machine);
    if (unit >= TEXTURE_UNITS)
        return GL_INVALID_OPERATION;
    if (pname == GL_TEXTURE_STACK_DEPTH)
        return answer_int(call, (GLint)machine->texture_stacks[unit].depth + 1);
    if (pname == GL_CURRENT_TEXTURE_COORDS)
        return answer(call, TYPE_FLOAT, machine->state.current[SLOT_TEXCOORD + unit], 4, false);
    if (pname == GL_TEXTURE_MATRIX)
        return answer(call, TYPE_FLOAT, machine->state.unit[unit].matrix, 16, false);
    return answer_transposed(call, machine->state.unit[unit].matrix);
}

static GLenum get(struct machine *machine, const struct call *call, GLenum pname)
{
    switch (pname) {
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
        return answer_transposed(call, machine->state.modelview);
    case GL_TRANSPOSE_PROJECTION_MATRIX:
        return answer_transposed(call, machine->state.projection);
    case GL_TEXTURE_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX:
    case GL_TEXTURE_STACK_DEPTH:
    case GL_CURRENT_TEXTURE_COORDS:
        return get_from_unit(machine, call, pname);
    case GL_MODELVIEW_STACK_DEPTH:
        return answer_int(call, (GLint)machine->modelview_stack.depth + 1);
    case GL_PROJECTION_STACK_DEPTH:
        return answer_int(call, (GLint)machine->projection_stack.depth + 1);
    case GL_ATTRIB_STACK_DEPTH:
        return answer_int(call, (GLint)machine->attribute_depth);
    case GL_LIST_INDEX:
        return answer_int(call, (GLint)machine->list.name);
    case GL_LIST_MODE:
        return answer_int(call, (GLint)machine->list.mode);
    case GL_MAX_LIST_NESTING:
        return answer_int(call, (GLint)machine->list.max_depth);
    case GL_CURRENT_RASTER_POSITION:
    case GL_CURRENT_RASTER_POSITION_VALID:
    case GL_CURRENT_RASTER_DISTANCE:
    case GL_CURRENT_RASTER_COLOR:
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
    case GL_CURRENT_RASTER_INDEX:
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
        return get_raster_position(machine, call, pname);
    case GL_RENDERBUFFER_BINDING:
        return answer_int(call, machine->renderbuffer ? (GLint)machine->renderbuffer->name : 0);
    case GL_ARRAY_ELEMENT_LOCK_FIRST_EXT:
    case GL_ARRAY_ELEMENT_LOCK_COUNT_EXT:
        return answer_int(call, machine->locked_arrays[pname - GL_ARRAY_ELEMENT_LOCK_FIRST_EXT]);
    case GL_CLIP_ORIGIN:
    case GL_CLIP_DEPTH_MODE: {
        const struct viewport *viewport = &machine->state.viewport;
        GLenum value = pname == GL_CLIP_ORIGIN ? viewport->clip_origin : viewport->clip_depth;
        return machine->later_extensions ? answer_int(call, (GLint)value) : GL_INVALID_ENUM;
    }
    case GL_RENDER_MODE:
        return answer_int(call, (GLint)machine->render.mode);
    case GL_NAME_STACK_DEPTH:
        return answer_int(call, (GLint)machine->render.name_count);
    case GL_FEEDBACK_BUFFER_SIZE:
        return answer_int(call, machine->render.feedback_size);
    case GL_FEEDBACK_BUFFER_TYPE:
        return answer_int(call, (GLint)machine->render.feedback_type);
    case GL_SELECTION_BUFFER_SIZE:
        return answer_int(call, machine->render.selection_size);
    case GL_CURRENT_PROGRAM:
        return OUTCOME_FOREIGN;
    default: {
        GLenum outcome = get_from_tables(machine, call, pname);
        return outcome == OUTCOME_FOREIGN ? get_from_framebuffer(machine, call, pname) : outcome;
    }
    }
}

GLenum apply_query(struct machine *machine, const struct call *call)
{
    switch (call->opcode) {
    case OP_GetBooleanv:
    case OP_GetIntegerv:
    case OP_GetFloatv:
    case OP_GetDoublev:
        return get(machine, call, call->args[0].u);
    case OP_GetError:
        machine->result = machine->error;
        machine->error = GL_NO_ERROR;
        return GL_NO_ERROR;
    case OP_Finish:
        return OUTCOME_SHARED;
    default:
        return OUTCOME_FOREIGN;
    }
}
