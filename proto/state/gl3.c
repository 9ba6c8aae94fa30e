#include "proto/state/gl3.h"

static bool is_kept(GLenum pname)
{
    static const GLenum ranges[][2] = {
        {GL_CURRENT_COLOR, GL_CURRENT_NORMAL},
        {GL_LIST_MODE, GL_LIST_INDEX},
        {GL_LIGHTING, GL_COLOR_MATERIAL},
        {GL_MATRIX_MODE, GL_NORMALIZE},
        {GL_MODELVIEW_STACK_DEPTH, GL_TEXTURE_MATRIX},
        {GL_RENDER_MODE, GL_RENDER_MODE},
        {GL_MAX_LIGHTS, GL_MAX_LIGHTS},
        {GL_MAX_MODELVIEW_STACK_DEPTH, GL_MAX_TEXTURE_STACK_DEPTH},
        {GL_NAME_STACK_DEPTH, GL_NAME_STACK_DEPTH},
        {GL_FEEDBACK_BUFFER_SIZE, GL_SELECTION_BUFFER_SIZE},
        {GL_LIGHT0, GL_LIGHT7},
        {GL_LIGHT_MODEL_COLOR_CONTROL, GL_LIGHT_MODEL_COLOR_CONTROL},
        {GL_TRANSPOSE_MODELVIEW_MATRIX, GL_TRANSPOSE_TEXTURE_MATRIX},
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (pname >= ranges[i][0] && pname <= ranges[i][1])
            return true;
    return false;
}

/* Mesa judges these, and what the machine keeps depends on them. */
static bool is_followed(enum opcode opcode)
{
    switch (opcode) {
    case OP_ActiveTexture:
    case OP_Disable:
    case OP_Enable:
    case OP_Map1d:
    case OP_Map1f:
    case OP_Map2d:
    case OP_Map2f:
    case OP_PixelMapfv:
    case OP_PixelMapuiv:
    case OP_PixelMapusv:
    case OP_PopAttrib:
    case OP_PushAttrib:
        return true;
    default:
        return false;
    }
}

/* Mesa has more than is advertised, and the sizes of calls are known only for what is. */
static bool has_foreign_enum(enum api api, const struct call *call)
{
    const struct call_info *info = call_info(call);
    for (unsigned i = 0; i < info->param_count; i++)
        if (info->params[i].is_enum && !(enum_apis(call->args[i].u) & api))
            return true;
    return false;
}

GLenum gl3_apply(struct machine *machine, enum api api, const struct call *call)
{
    unsigned flags = call_info(call)->flags;
    bool asks_state = call_is_get(call) || call->opcode == OP_IsEnabled;
    if ((flags & (CALL_OF_MACHINE | CALL_ATTRIBUTE)) ||
        (api == API_COMPATIBILITY && asks_state && is_kept(call->args[0].u))) {
        GLenum outcome = machine_apply(machine, call);
        bool ends_here = (flags & CALL_ANSWERS) || call->opcode == OP_NewList ||
                         call->opcode == OP_EndList || call->opcode == OP_CallList ||
                         call->opcode == OP_CallLists || call->opcode == OP_DeleteLists ||
                         call->opcode == OP_ListBase;
        return outcome == GL_NO_ERROR && !ends_here ? OUTCOME_SHARED : outcome;
    }
    GLenum error =
        machine_refusal(machine, call, has_foreign_enum(api, call) ? GL_INVALID_ENUM : GL_NO_ERROR);
    if (error)
        return error;
    if (api == API_COMPATIBILITY && is_followed(call->opcode))
        machine_apply(machine, call);
    return OUTCOME_FOREIGN;
}

size_t gl3_element_size(GLuint size, GLenum type)
{
    if (type == GL_INT_2_10_10_10_REV || type == GL_UNSIGNED_INT_2_10_10_10_REV)
        return size == 3 || size == 4 || size == GL_BGRA ? 4 : 0;
    if (size == GL_BGRA)
        return type == GL_UNSIGNED_BYTE ? 4 : 0;
    enum value_type like = type == GL_HALF_FLOAT ? TYPE_SHORT
                           : type == GL_FIXED    ? TYPE_INT
                                                 : value_type_of(type);
    return size <= 4 ? size * value_size(like) : 0;
}

bool gl3_index_range(struct range_cache *cache, const struct array *indices, uint32_t first,
                     uint32_t count, const uint32_t *restart, struct index_range *range)
{
    if (!count)
        return false;
    *range = indices_range(cache, indices, first, count);
    if (!restart || (range->least != *restart && range->greatest != *restart))
        return true;
    *range = (struct index_range){UINT32_MAX, 0};
    for (size_t i = first; i < (size_t)first + count; i++) {
        uint32_t index = (uint32_t)value_load(indices->type, indices->data, i);
        if (index != *restart)
            *range = (struct index_range){MIN(range->least, index), MAX(range->greatest, index)};
    }
    return range->least <= range->greatest;
}
