/* The binary interface of libOSMesa.so.8. It is stated here so that a client builds without Mesa's
 * headers; the tests call it through those. */
#pragma once

#include "client/dropin/common/context.h"

enum {
    /* Pixel formats, with GL_RGBA and GL_RGB. */
    OSMESA_BGRA = 0x1,
    OSMESA_ARGB = 0x2,
    OSMESA_BGR = 0x4,
    OSMESA_RGB_565 = 0x5,

    OSMESA_ROW_LENGTH = 0x10,
    OSMESA_Y_UP = 0x11,

    OSMESA_WIDTH = 0x20,
    OSMESA_HEIGHT,
    OSMESA_FORMAT,
    OSMESA_TYPE,
    OSMESA_MAX_WIDTH,
    OSMESA_MAX_HEIGHT,

    OSMESA_DEPTH_BITS = 0x30,
    OSMESA_STENCIL_BITS,
    OSMESA_ACCUM_BITS,
    OSMESA_PROFILE,
    OSMESA_CORE_PROFILE,
    OSMESA_COMPAT_PROFILE,
    OSMESA_CONTEXT_MAJOR_VERSION,
    OSMESA_CONTEXT_MINOR_VERSION
};

struct osmesa;

#pragma GCC visibility push(default)

struct osmesa *OSMesaCreateContext(GLenum format, struct osmesa *share);
struct osmesa *OSMesaCreateContextExt(GLenum format, GLint depth_bits, GLint stencil_bits,
                                      GLint accum_bits, struct osmesa *share);
struct osmesa *OSMesaCreateContextAttribs(const int *attributes, struct osmesa *share);
void OSMesaDestroyContext(struct osmesa *context);
GLboolean OSMesaMakeCurrent(struct osmesa *context, void *pixels, GLenum type, GLsizei width,
                            GLsizei height);
struct osmesa *OSMesaGetCurrentContext(void);
void OSMesaPixelStore(GLint name, GLint value);
void OSMesaGetIntegerv(GLint name, GLint *value);
GLboolean OSMesaGetDepthBuffer(struct osmesa *context, GLint *width, GLint *height,
                               GLint *value_size, void **values);
GLboolean OSMesaGetColorBuffer(struct osmesa *context, GLint *width, GLint *height, GLint *format,
                               void **pixels);
void *OSMesaGetProcAddress(const char *name);
void OSMesaColorClamp(GLboolean enable);
void OSMesaPostprocess(struct osmesa *context, const char *filter, unsigned strength);

#pragma GCC visibility pop
