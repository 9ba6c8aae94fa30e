/* Preloaded into an OSMesa, GLX or EGL program. For each frame that the program gets, it prints
 * "witness WIDTH HEIGHT SUM", with the CRC-32 of the RGB rows from the top. After WITNESS_FRAMES
 * frames it ends the program. */
#include <EGL/egl.h>
#include <GL/glx.h>
#include <GL/osmesa.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#define EXPORTED __attribute__((visibility("default")))
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

/* `pixels` are RGBA, from the bottom. */
static void note_frame(const unsigned char *pixels, size_t width, size_t height)
{
    unsigned char *row = malloc(3 * width);
    uLong sum = 0;
    for (size_t y = height; row && y-- > 0;) {
        for (size_t x = 0; x < width; x++)
            for (size_t i = 0; i < 3; i++)
                row[3 * x + i] = pixels[4 * (y * width + x) + i];
        sum = crc32_z(sum, row, 3 * width);
    }
    free(row);
    printf("witness %zu %zu %lu\n", width, height, sum);
    fflush(stdout);
}

static void note_window(GLsizei width, GLsizei height)
{
    unsigned char *pixels = calloc((size_t)width * (size_t)height, 4);
    if (!pixels)
        abort();
    NEXT(glReadPixels)(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    note_frame(pixels, (size_t)width, (size_t)height);
    free(pixels);
}

static void count_frame(void)
{
    static long frames;
    const char *last = getenv("WITNESS_FRAMES");
    if (last && ++frames == strtol(last, NULL, 10))
        exit(EXIT_SUCCESS);
}

EXPORTED void glXSwapBuffers(Display *dpy, GLXDrawable drawable)
{
    unsigned width = 0;
    unsigned height = 0;
    NEXT(glXQueryDrawable)(dpy, drawable, GLX_WIDTH, &width);
    NEXT(glXQueryDrawable)(dpy, drawable, GLX_HEIGHT, &height);
    note_window((GLsizei)width, (GLsizei)height);
    NEXT(glXSwapBuffers)(dpy, drawable);
    count_frame();
}

EXPORTED EGLBoolean eglSwapBuffers(EGLDisplay dpy, EGLSurface surface)
{
    EGLint width = 0;
    EGLint height = 0;
    NEXT(eglQuerySurface)(dpy, surface, EGL_WIDTH, &width);
    NEXT(eglQuerySurface)(dpy, surface, EGL_HEIGHT, &height);
    note_window(width, height);
    EGLBoolean swapped = NEXT(eglSwapBuffers)(dpy, surface);
    count_frame();
    return swapped;
}

EXPORTED void glFinish(void)
{
    NEXT(glFinish)();
    GLint width;
    GLint height;
    GLint format;
    void *pixels;
    if (NEXT(OSMesaGetColorBuffer) &&
        NEXT(OSMesaGetColorBuffer)(NEXT(OSMesaGetCurrentContext)(), &width, &height, &format,
                                   &pixels)) {
        note_frame(pixels, (size_t)width, (size_t)height);
        count_frame();
    }
}
