#include "proto/calls/image.h"

#include <gl3.h>

static size_t components_of(GLenum format)
{
    switch (format) {
    case GL_COLOR_INDEX:
    case GL_STENCIL_INDEX:
    case GL_DEPTH_COMPONENT:
    case GL_RED:
    case GL_GREEN:
    case GL_BLUE:
    case GL_ALPHA:
    case GL_LUMINANCE:
        return 1;
    case GL_LUMINANCE_ALPHA:
    case GL_RG:
    case GL_DEPTH_STENCIL:
        return 2;
    case GL_RGB:
    case GL_BGR:
        return 3;
    case GL_RGBA:
    case GL_BGRA:
    case GL_ABGR_EXT:
        return 4;
    default:
        return 0;
    }
}

/* The types that hold a whole pixel in one element. */
static const struct packed_type {
    GLenum type;
    uint8_t size;
    uint8_t components;
} packed_types[] = {
    {GL_UNSIGNED_BYTE_3_3_2, 1, 3},     {GL_UNSIGNED_BYTE_2_3_3_REV, 1, 3},
    {GL_UNSIGNED_SHORT_5_6_5, 2, 3},    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, 3},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, 4},  {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, 4},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, 4},  {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, 4},
    {GL_UNSIGNED_INT_8_8_8_8, 4, 4},    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, 4},
    {GL_UNSIGNED_INT_10_10_10_2, 4, 4}, {GL_UNSIGNED_INT_2_10_10_10_REV, 4, 4},
    {GL_UNSIGNED_INT_24_8, 4, 2},
};

static GLenum describe_pixel(struct image_layout *image, GLenum format, GLenum type)
{
    size_t components = components_of(format);
    if (type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV && components) {
        image->element_size = 4;
        image->pixel_size = 8;
        return format == GL_DEPTH_STENCIL ? GL_NO_ERROR : GL_INVALID_OPERATION;
    }
    if (!components || (format == GL_DEPTH_STENCIL && type != GL_UNSIGNED_INT_24_8))
        return GL_INVALID_ENUM;
    if (type == GL_BITMAP) {
        image->element_size = 1;
        return format == GL_COLOR_INDEX || format == GL_STENCIL_INDEX ? GL_NO_ERROR
                                                                      : GL_INVALID_ENUM;
    }
    enum value_type element = type == GL_HALF_FLOAT_ARB ? TYPE_USHORT : value_type_of(type);
    if (element <= TYPE_FLOAT) {
        image->element_size = value_size(element);
        image->pixel_size = components * image->element_size;
        return GL_NO_ERROR;
    }
    for (size_t i = 0; i < COUNT_OF(packed_types); i++) {
        if (packed_types[i].type == type) {
            image->pixel_size = image->element_size = packed_types[i].size;
            bool fits = packed_types[i].components == components && format != GL_BGR &&
                        (components != 2 || format == GL_DEPTH_STENCIL);
            return fits ? GL_NO_ERROR : GL_INVALID_OPERATION;
        }
    }
    return GL_INVALID_ENUM;
}

GLenum image_describe(struct image_layout *image, const GLint sides[3], GLenum format, GLenum type)
{
    if (sides[0] < 0 || sides[1] < 0 || sides[2] < 0)
        return GL_INVALID_VALUE;
    *image = (struct image_layout){
        .width = (size_t)sides[0], .height = (size_t)sides[1], .depth = (size_t)sides[2]};
    GLenum error = describe_pixel(image, format, type);
    if (error)
        return error;
    double size = (double)image_row_size(image, image->width) * sides[1] * sides[2];
    return size > (double)CALL_MAX_PAYLOAD ? GL_OUT_OF_MEMORY : GL_NO_ERROR;
}

GLenum image_describe_gl3(struct image_layout *image, const GLint sides[3], GLenum format,
                          GLenum type)
{
    /* The formats from GL_RED_INTEGER on are laid out as these are. */
    static const GLenum fractions[] = {GL_RED,       GL_GREEN,          GL_BLUE, GL_ALPHA,
                                       GL_RGB,       GL_RGBA,           GL_BGR,  GL_BGRA,
                                       GL_LUMINANCE, GL_LUMINANCE_ALPHA};
    if (type == GL_UNSIGNED_INT_10F_11F_11F_REV || type == GL_UNSIGNED_INT_5_9_9_9_REV)
        return format == GL_RGB ? image_describe(image, sides, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8)
                                : GL_INVALID_OPERATION;
    if (format - GL_RED_INTEGER < COUNT_OF(fractions))
        format = fractions[format - GL_RED_INTEGER];
    return image_describe(image, sides, format == GL_RG_INTEGER ? GL_RG : format, type);
}

GLenum image_of_call(enum api api, struct image_layout *image, const struct call *call,
                     unsigned index)
{
    const struct param *param = &call_info(call)->params[index];
    const uint8_t *reads = param->reads;
    const union arg *args = call->args;
    if (param->rule == SIZE_STIPPLE)
        return image_describe(image, (GLint[]){32, 32, 1}, GL_COLOR_INDEX, GL_BITMAP);
    GLint sides[3] = {args[reads[0]].i, reads[1] == NO_ARG ? 1 : args[reads[1]].i, 1};
    if (param->rule == SIZE_BITMAP)
        return image_describe(image, sides, GL_COLOR_INDEX, GL_BITMAP);
    if (reads[2] != NO_ARG)
        sides[2] = args[reads[2]].i;
    GLenum error = (api == API_GL21 ? image_describe : image_describe_gl3)(
        image, sides, args[reads[3]].u, args[reads[4]].u);
    image->solid = reads[2] != NO_ARG;
    return error;
}
