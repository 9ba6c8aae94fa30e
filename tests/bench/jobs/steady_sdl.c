/* Preloaded into an SDL game, so that it draws the same frames on every run: its clock moves only
 * with them. After a few, it times FRAMES more, saves the last as PICTURE, and ends the game. */
#include <GL/gl.h>
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define EXPORTED __attribute__((visibility("default")))
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

enum {
    WARM_UP_FRAMES = 5,
    MILLIS_A_FRAME = 16,
};

static long frames;

EXPORTED uint32_t SDL_GetTicks(void)
{
    /* The game draws only once its clock has moved, so a second look must find it later. */
    static uint32_t looks;
    return MILLIS_A_FRAME * ++looks;
}

static double millis(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void finish(double started, const char *path)
{
    GLint box[4];
    NEXT(glGetIntegerv)(GL_VIEWPORT, box);
    size_t row_size = 3 * (size_t)box[2];
    uint8_t *pixels = calloc((size_t)box[3], row_size);
    FILE *file = fopen(path, "wb");
    if (!pixels || !file)
        exit(EXIT_FAILURE);
    NEXT(glPixelStorei)(GL_PACK_ALIGNMENT, 1);
    NEXT(glReadPixels)(0, 0, box[2], box[3], GL_RGB, GL_UNSIGNED_BYTE, pixels);
    printf("TIME %g ms\n", (millis() - started) / (double)(frames - WARM_UP_FRAMES));

    fprintf(file, "P6 %d %d 255\n", box[2], box[3]);
    for (size_t row = (size_t)box[3]; row-- > 0;)
        fwrite(pixels + row * row_size, row_size, 1, file);
    free(pixels);
    exit(fclose(file) ? EXIT_FAILURE : EXIT_SUCCESS);
}

EXPORTED void SDL_GL_SwapWindow(void *window)
{
    static double started;
    const char *count = getenv("FRAMES");
    const char *path = getenv("PICTURE");
    if (++frames == WARM_UP_FRAMES) {
        NEXT(glFinish)();
        started = millis();
    }
    if (count && path && frames == WARM_UP_FRAMES + strtol(count, NULL, 10))
        finish(started, path);
    NEXT(SDL_GL_SwapWindow)(window);
}
