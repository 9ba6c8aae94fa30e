/* Preloaded into a screensaver, so that it draws the same frames on every run. The program's own
 * calls get a fixed process number and a clock that moves only with its frames; its libraries get
 * the truth. The frame numbered STEADY_FRAME is saved as STEADY_PICTURE, and the program ends. */
#include <EGL/egl.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))
#define CALLED_BY_PROGRAM() in_program(__builtin_return_address(0))

enum {
    FIRST_SECOND = 1700000000,
    MICROS_A_FRAME = 33333,
    PROCESS_NUMBER = 4242
};

static long frames;

static bool in_program(const void *address)
{
    Dl_info caller;
    Dl_info program;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number. */
    return dladdr((const void *)getauxval(AT_ENTRY), &program) && dladdr(address, &caller) &&
           caller.dli_fbase == program.dli_fbase;
}

static struct timeval clock_now(bool steady)
{
    if (steady) {
        long micros = frames * MICROS_A_FRAME;
        return (struct timeval){FIRST_SECOND + micros / 1000000, micros % 1000000};
    }
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (struct timeval){now.tv_sec, now.tv_nsec / 1000};
}

EXPORTED int gettimeofday(struct timeval *restrict tv, void *restrict tz)
{
    (void)tz;
    *tv = clock_now(CALLED_BY_PROGRAM());
    return 0;
}

EXPORTED time_t time(time_t *timer)
{
    time_t now = clock_now(CALLED_BY_PROGRAM()).tv_sec;
    if (timer)
        *timer = now;
    return now;
}

EXPORTED pid_t getpid(void)
{
    return CALLED_BY_PROGRAM() ? PROCESS_NUMBER : (pid_t)syscall(SYS_getpid);
}

/* The functions come from the libraries that the program has loaded already. */
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static bool save_picture(EGLDisplay display, EGLSurface surface, const char *path)
{
    EGLint width = 0;
    EGLint height = 0;
    NEXT(eglQuerySurface)(display, surface, EGL_WIDTH, &width);
    NEXT(eglQuerySurface)(display, surface, EGL_HEIGHT, &height);
    size_t row_size = (size_t)width * 3;
    unsigned char *pixels = calloc((size_t)height, row_size);
    if (!pixels)
        return false;
    NEXT(glPixelStorei)(GL_PACK_ALIGNMENT, 1);
    NEXT(glReadPixels)(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);

    FILE *file = fopen(path, "wb");
    bool saved = file && fprintf(file, "P6 %d %d 255\n", width, height) > 0;
    for (size_t row = (size_t)height; saved && row-- > 0;)
        saved = fwrite(pixels + row * row_size, row_size, 1, file) == 1;
    free(pixels);
    return file && fclose(file) == 0 && saved;
}

EXPORTED EGLBoolean eglSwapBuffers(EGLDisplay dpy, EGLSurface surface)
{
    const char *last = getenv("STEADY_FRAME");
    const char *path = getenv("STEADY_PICTURE");
    if (last && path && ++frames == strtol(last, NULL, 10))
        exit(save_picture(dpy, surface, path) ? EXIT_SUCCESS : EXIT_FAILURE);
    return NEXT(eglSwapBuffers)(dpy, surface);
}
