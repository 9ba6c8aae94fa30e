#include "client/dropin/osmesa/osmesa.h"

#include "client/dropin/common/config.h"
#include "client/dropin/osmesa/buffer.h"

struct osmesa {
    struct context context;
    struct buffer *buffer; /* Owned. */
};

struct osmesa *OSMesaCreateContext(GLenum format, struct osmesa *share)
{
    return OSMesaCreateContextExt(format, 24, 8, 0, share);
}

static struct osmesa *context_new(GLenum format, GLint depth_bits, GLint stencil_bits,
                                  GLint accum_bits, struct version version, struct osmesa *share)
{
    bool known = format == OSMESA_RGB_565 || buffer_supports(format, GL_UNSIGNED_BYTE);
    if (!known || depth_bits < 0 || stencil_bits < 0 || accum_bits < 0)
        return NULL;
    unsigned flags = (depth_bits ? FL_DEPTH : 0) | (stencil_bits ? FL_DEPTH | FL_STENCIL : 0) |
                     (accum_bits ? FL_ACCUM : 0);
    int depth_size = depth_bits > 16 || stencil_bits ? 4 : 2;
    struct buffer *buffer = buffer_new(format, flags, flags & FL_DEPTH ? depth_size : 0);
    if (!buffer)
        return NULL;
    struct osmesa *context =
        dropin_context_new(sizeof *context, DOOR_OSMESA, version, (struct context *)share);
    if (context)
        context->buffer = buffer;
    else
        dropin_drawable_release(&buffer->drawable);
    return context;
}

struct osmesa *OSMesaCreateContextExt(GLenum format, GLint depth_bits, GLint stencil_bits,
                                      GLint accum_bits, struct osmesa *share)
{
    return context_new(format, depth_bits, stencil_bits, accum_bits, (struct version){0}, share);
}

static bool is_attribute(int name)
{
    return name == OSMESA_FORMAT || (name >= OSMESA_DEPTH_BITS && name <= OSMESA_PROFILE) ||
           name == OSMESA_CONTEXT_MAJOR_VERSION || name == OSMESA_CONTEXT_MINOR_VERSION;
}

struct osmesa *OSMesaCreateContextAttribs(const int *attributes, struct osmesa *share)
{
    for (const int *pair = attributes; pair && pair[0]; pair += 2)
        if (!is_attribute(pair[0]))
            return NULL;
    int profile = dropin_list_value(attributes, 0, OSMESA_PROFILE, OSMESA_COMPAT_PROFILE);
    struct version version = {
        .major = dropin_list_value(attributes, 0, OSMESA_CONTEXT_MAJOR_VERSION, 1),
        .minor = dropin_list_value(attributes, 0, OSMESA_CONTEXT_MINOR_VERSION, 0),
    };
    if ((profile != OSMESA_COMPAT_PROFILE && profile != OSMESA_CORE_PROFILE) ||
        dropin_version_support(version) != VERSION_SUPPORTED)
        return NULL;
    /* Mesa gives the core profile whatever the version. */
    if (profile == OSMESA_CORE_PROFILE)
        version = (struct version){3, 3, .core = true};
    return context_new((GLenum)dropin_list_value(attributes, 0, OSMESA_FORMAT, GL_RGBA),
                       dropin_list_value(attributes, 0, OSMESA_DEPTH_BITS, 0),
                       dropin_list_value(attributes, 0, OSMESA_STENCIL_BITS, 0),
                       dropin_list_value(attributes, 0, OSMESA_ACCUM_BITS, 0), version, share);
}

void OSMesaDestroyContext(struct osmesa *context)
{
    if (!context)
        return;
    /* Programs often free their pixels first. */
    context->buffer->canvas.pixels = NULL;
    if (context == OSMesaGetCurrentContext())
        dropin_unbind(DOOR_OSMESA);
    dropin_drawable_release(&context->buffer->drawable);
    dropin_context_release(&context->context);
}

GLboolean OSMesaMakeCurrent(struct osmesa *context, void *pixels, GLenum type, GLsizei width,
                            GLsizei height)
{
    if (!context && !pixels) {
        dropin_unbind(DOOR_OSMESA);
        return GL_TRUE;
    }
    if (!context || !pixels || width < 1 || height < 1 ||
        !buffer_supports(context->buffer->format, type))
        return GL_FALSE;

    struct buffer *buffer = context->buffer;
    struct canvas before = buffer->canvas;
    buffer->canvas = (struct canvas){pixels, type, width, height};
    if (dropin_bind(&context->context, &buffer->drawable, &buffer->drawable) == BIND_DONE)
        return GL_TRUE;
    buffer->canvas = before;
    return GL_FALSE;
}

struct osmesa *OSMesaGetCurrentContext(void)
{
    return (struct osmesa *)dropin_current(DOOR_OSMESA).context;
}

static struct buffer *current_buffer(void)
{
    return (struct buffer *)dropin_current(DOOR_OSMESA).draw;
}

void OSMesaPixelStore(GLint name, GLint value)
{
    struct buffer *buffer = current_buffer();
    if (buffer && name == OSMESA_ROW_LENGTH && value >= 0)
        buffer->row_length = value;
    else if (buffer && name == OSMESA_Y_UP)
        buffer->y_up = value != 0;
}

void OSMesaGetIntegerv(GLint name, GLint *value)
{
    static const struct buffer none = {0};
    const struct buffer *buffer = current_buffer() ? current_buffer() : &none;
    switch (name) {
    case OSMESA_WIDTH:
        *value = buffer->canvas.width;
        break;
    case OSMESA_HEIGHT:
        *value = buffer->canvas.height;
        break;
    case OSMESA_FORMAT:
        *value = (GLint)buffer->format;
        break;
    case OSMESA_TYPE:
        *value = (GLint)buffer->canvas.type;
        break;
    case OSMESA_ROW_LENGTH:
        *value = buffer->row_length;
        break;
    case OSMESA_Y_UP:
        *value = buffer->y_up;
        break;
    case OSMESA_MAX_WIDTH:
    case OSMESA_MAX_HEIGHT:
        *value = CONFIG_MAX_SIDE;
        break;
    default:
        break;
    }
}

/* Reading needs the context, which is borrowed if it is not the current one. */
static bool read_depth(struct osmesa *context)
{
    struct buffer *buffer = context->buffer;
    struct binding before = dropin_current(DOOR_OSMESA);
    if (dropin_bind(&context->context, &buffer->drawable, &buffer->drawable) != BIND_DONE)
        return false;
    bool done = buffer_read_depth(buffer);
    dropin_check_read_back();
    if (before.context)
        dropin_bind(before.context, before.draw, before.read);
    else
        dropin_unbind(DOOR_OSMESA);
    return done;
}

GLboolean OSMesaGetDepthBuffer(struct osmesa *context, GLint *width, GLint *height,
                               GLint *value_size, void **values)
{
    const struct buffer *buffer = context ? context->buffer : NULL;
    bool found = buffer && buffer->canvas.pixels && buffer->depth_size && read_depth(context);
    *width = found ? buffer->canvas.width : 0;
    *height = found ? buffer->canvas.height : 0;
    *value_size = found ? buffer->depth_size : 0;
    *values = found ? buffer->depth.data : NULL;
    return found;
}

GLboolean OSMesaGetColorBuffer(struct osmesa *context, GLint *width, GLint *height, GLint *format,
                               void **pixels)
{
    struct canvas canvas = context ? context->buffer->canvas : (struct canvas){0};
    *width = canvas.width;
    *height = canvas.height;
    *format = canvas.pixels ? (GLint)context->buffer->format : 0;
    *pixels = canvas.pixels;
    return canvas.pixels != NULL;
}

/* Surfaces hold 8 bits a channel, so their colours are clamped either way. */
void OSMesaColorClamp(GLboolean enable)
{
    (void)enable;
}

/* There are no filters, and a filter that is not known is ignored. */
void OSMesaPostprocess(struct osmesa *context, const char *filter, unsigned strength)
{
    (void)context;
    (void)filter;
    (void)strength;
}

void *OSMesaGetProcAddress(const char *name)
{
    static const struct named_function functions[] = {
        NAMED(OSMesaCreateContext),        NAMED(OSMesaCreateContextExt),
        NAMED(OSMesaCreateContextAttribs), NAMED(OSMesaDestroyContext),
        NAMED(OSMesaMakeCurrent),          NAMED(OSMesaGetCurrentContext),
        NAMED(OSMesaPixelStore),           NAMED(OSMesaGetIntegerv),
        NAMED(OSMesaGetDepthBuffer),       NAMED(OSMesaGetColorBuffer),
        NAMED(OSMesaGetProcAddress),       NAMED(OSMesaColorClamp),
        NAMED(OSMesaPostprocess),          {0},
    };
    static const struct named_function *const tables[] = {functions};
    return dropin_function(tables, COUNT_OF(tables), name);
}
