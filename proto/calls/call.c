#include "proto/calls/call.h"

#include <gl3.h>
#include <string.h>

#include "proto/calls/image.h"

unsigned pname_count(GLenum pname)
{
    switch (pname) {
    case GL_MODELVIEW_MATRIX:
    case GL_PROJECTION_MATRIX:
    case GL_TEXTURE_MATRIX:
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
    case GL_TRANSPOSE_PROJECTION_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX:
        return 16;
    case GL_AMBIENT:
    case GL_DIFFUSE:
    case GL_SPECULAR:
    case GL_POSITION:
    case GL_EMISSION:
    case GL_AMBIENT_AND_DIFFUSE:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_FOG_COLOR:
    case GL_TEXTURE_ENV_COLOR:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_OBJECT_PLANE:
    case GL_EYE_PLANE:
    case GL_ACCUM_CLEAR_VALUE:
    case GL_BLEND_COLOR:
    case GL_COLOR_CLEAR_VALUE:
    case GL_COLOR_WRITEMASK:
    case GL_CURRENT_COLOR:
    case GL_CURRENT_SECONDARY_COLOR:
    case GL_CURRENT_TEXTURE_COORDS:
    case GL_CURRENT_RASTER_COLOR:
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
    case GL_CURRENT_RASTER_POSITION:
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
    case GL_CURRENT_VERTEX_ATTRIB:
    case GL_MAP2_GRID_DOMAIN:
    case GL_SCISSOR_BOX:
    case GL_VIEWPORT:
        return 4;
    case GL_COMPRESSED_TEXTURE_FORMATS:
    case GL_SPOT_DIRECTION:
    case GL_COLOR_INDEXES:
    case GL_CURRENT_NORMAL:
    case GL_POINT_DISTANCE_ATTENUATION:
        return 3;
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_LINE_WIDTH_RANGE:
    case GL_POINT_SIZE_RANGE:
    case GL_DEPTH_RANGE:
    case GL_MAP1_GRID_DOMAIN:
    case GL_MAP2_GRID_SEGMENTS:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_POLYGON_MODE:
        return 2;
    default:
        return 1;
    }
}

static unsigned gl3_pname_count(GLenum pname)
{
    return pname == GL_TEXTURE_SWIZZLE_RGBA ? 4
           : pname == GL_SAMPLE_POSITION    ? 2
                                            : pname_count(pname);
}

unsigned evaluator_components(GLenum target)
{
    /* Colour, index, normal, four sizes of texture coordinate and two of vertex. */
    static const uint8_t components[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};
    GLenum kind = target - (target >= GL_MAP2_COLOR_4 ? GL_MAP2_COLOR_4 : GL_MAP1_COLOR_4);
    return kind < COUNT_OF(components) ? components[kind] : 0;
}

size_t evaluator_answer_count(GLenum target, GLenum query, const GLint order[2])
{
    size_t dimensions = target >= GL_MAP2_COLOR_4 ? 2 : 1;
    if (query != GL_COEFF)
        return query == GL_DOMAIN ? 2 * dimensions : dimensions;
    return (size_t)evaluator_components(target) * (size_t)CLAMP(order[0], 0, MAX_EVAL_ORDER) *
           (size_t)CLAMP(order[1], 0, MAX_EVAL_ORDER);
}

static GLenum count_control_points(const union arg *args, const struct param *param,
                                   size_t dimensions, uint64_t *count)
{
    GLenum target = args[param->reads[0]].u;
    unsigned components = evaluator_components(target);
    if (!components || (target >= GL_MAP2_COLOR_4) != (dimensions == 2))
        return GL_INVALID_ENUM;
    *count = components;
    for (size_t i = 0; i < dimensions; i++) {
        GLint stride = args[param->reads[1 + 2 * i]].i;
        GLint order = args[param->reads[2 + 2 * i]].i;
        if (stride < (GLint)components || order < 1 || order > MAX_EVAL_ORDER)
            return GL_INVALID_VALUE;
        *count += (uint64_t)stride * (uint64_t)(order - 1);
    }
    return GL_NO_ERROR;
}

static size_t list_name_size(GLenum type)
{
    if (type >= GL_2_BYTES && type <= GL_4_BYTES)
        return 2 + type - GL_2_BYTES;
    return type == GL_DOUBLE ? 0 : value_size(value_type_of(type));
}

static GLenum count_elements(enum api api, const struct call *call, unsigned index, uint64_t *count)
{
    const struct param *param = &call_info(call)->params[index];
    const union arg *args = call->args;
    switch (param->rule) {
    case SIZE_COUNTED:
    case SIZE_AT_MOST:
        *count = (uint64_t)args[param->reads[0]].u * param->factor;
        return args[param->reads[0]].i < 0 ? GL_INVALID_VALUE : GL_NO_ERROR;
    case SIZE_OF_PNAME:
        *count = (api == API_GL21 ? pname_count : gl3_pname_count)(args[param->reads[0]].u);
        return GL_NO_ERROR;
    case SIZE_OF_CLEAR:
        *count = args[param->reads[0]].u == GL_COLOR ? 4 : 1;
        return GL_NO_ERROR;
    case SIZE_LIST_NAMES:
        if (!list_name_size(args[param->reads[1]].u))
            return GL_INVALID_ENUM;
        *count = (uint64_t)args[param->reads[0]].u * list_name_size(args[param->reads[1]].u);
        return args[param->reads[0]].i < 0 ? GL_INVALID_VALUE : GL_NO_ERROR;
    case SIZE_CONTROL_POINTS:
        return count_control_points(args, param, call_info(call)->param_count > 6 ? 2 : 1, count);
    case SIZE_STRING:
        *count = args[index].in ? strlen(args[index].in) + 1 : 1;
        return GL_NO_ERROR;
    case SIZE_OF_OBJECT:
        *count = 0;
        return GL_NO_ERROR;
    default:
        *count = param->factor;
        return GL_NO_ERROR;
    }
}

GLenum call_payload_size(enum api api, const struct call *call, unsigned index, size_t *size)
{
    const struct param *param = &call_info(call)->params[index];
    *size = 0;
    if (param_is_image(param)) {
        struct image_layout image;
        GLenum error = image_of_call(api, &image, call, index);
        if (!error)
            *size = image_size(&image);
        return error;
    }
    uint64_t count = 0;
    GLenum error = count_elements(api, call, index, &count);
    if (error)
        return error;
    /* Programs often claim more room for an answer than any answer needs. */
    if (param->rule == SIZE_AT_MOST)
        count = MIN(count, CALL_MAX_SHORT_ANSWER / value_size(param->type));
    if (count * value_size(param->type) > CALL_MAX_PAYLOAD)
        return GL_OUT_OF_MEMORY;
    *size = count * value_size(param->type);
    return GL_NO_ERROR;
}

GLenum call_input_sizes(enum api api, const struct call *call, size_t sizes[CALL_MAX_ARGS])
{
    const struct call_info *info = call_info(call);
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        sizes[i] = 0;
        if (param->role != ROLE_INPUT)
            continue;
        bool optional = param->rule == SIZE_BITMAP || (info->flags & CALL_EDITS_TEXELS);
        if (optional && !call->args[i].in)
            continue;
        GLenum error = call_payload_size(api, call, i, &sizes[i]);
        if (error)
            return error;
        if (sizes[i] && !call->args[i].in)
            return GL_INVALID_VALUE;
    }
    return GL_NO_ERROR;
}

double call_number(const struct call *call, unsigned index, unsigned element)
{
    const struct param *param = &call_info(call)->params[index];
    union arg arg = call->args[index];
    if (param->role == ROLE_INPUT)
        return value_load(param->type, arg.in, element);
    switch (param->type) {
    case TYPE_FLOAT:
        return arg.f;
    case TYPE_DOUBLE:
        return arg.d;
    case TYPE_BYTE:
    case TYPE_SHORT:
    case TYPE_INT:
        return arg.i;
    default:
        return arg.u;
    }
}

bool call_parameter(const struct call *call, bool color, float values[4])
{
    unsigned last = call_info(call)->param_count - 1U;
    const struct param *param = &call_info(call)->params[last];
    unsigned count = pname_count(call->args[last - 1].u);
    if (count > 4 || (count > 1 && param->role != ROLE_INPUT))
        return false;
    memcpy(values, (float[4]){0, 0, 0, 1}, sizeof(float[4]));
    for (unsigned i = 0; i < count; i++) {
        double value = call_number(call, last, i);
        values[i] = color ? value_normalize(param->type, value) : (float)value;
    }
    return true;
}

GLenum call_last_enum(const struct call *call)
{
    return (GLenum)value_round(call_number(call, call_info(call)->param_count - 1U, 0));
}

bool target_is_proxy(GLenum target)
{
    return target == GL_PROXY_TEXTURE_1D || target == GL_PROXY_TEXTURE_2D ||
           target == GL_PROXY_TEXTURE_3D || target == GL_PROXY_TEXTURE_CUBE_MAP ||
           target == GL_PROXY_TEXTURE_RECTANGLE_ARB || target == GL_PROXY_TEXTURE_1D_ARRAY ||
           target == GL_PROXY_TEXTURE_2D_ARRAY;
}

bool call_is_for_proxy(const struct call *call)
{
    switch (call->opcode) {
    case OP_TexImage1D:
    case OP_TexImage2D:
    case OP_TexImage3D:
    case OP_CompressedTexImage1D:
    case OP_CompressedTexImage2D:
    case OP_CompressedTexImage3D:
        return target_is_proxy(call->args[0].u);
    default:
        return false;
    }
}
