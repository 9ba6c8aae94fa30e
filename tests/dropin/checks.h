/* What the tests of the three doors share. Colours are written 0xRRGGBB. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <cmocka.h>
#include <pthread.h>
#include <string.h>

enum {
    RED = 0xff0000,
    GREEN = 0x00ff00,
    BLUE = 0x0000ff
};

static inline void clear_to(unsigned colour)
{
    glClearColor((float)(colour >> 16) / 255, (float)(colour >> 8 & 255) / 255,
                 (float)(colour & 255) / 255, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static inline void fill_upper_half(unsigned colour)
{
    glColor3ub(colour >> 16, colour >> 8 & 255, colour & 255);
    glRectf(-1, 0, 1, 1);
}

static inline unsigned read_pixel(int x, int y)
{
    uint8_t rgba[4] = {0};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return (unsigned)(rgba[0] << 16 | rgba[1] << 8 | rgba[2]);
}

/* Draws a white edge on black, and tells whether the pixel that it halves is grey. */
static inline bool edges_are_smoothed(void)
{
    clear_to(0);
    glViewport(0, 0, 4, 4);
    glColor3f(1, 1, 1);
    glRectf(-1, -1, -0.25F, 1);
    unsigned blue = read_pixel(1, 1) & 0xff;
    return blue > 100 && blue < 156;
}

static inline bool renderer_is_farlight(void)
{
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    return renderer && strstr(renderer, "farlight");
}

/* Runs the job on a thread of its own, and returns its result. */
static inline void *on_another_thread(void *(*job)(void *), void *argument)
{
    pthread_t thread;
    void *result = NULL;
    assert_int_equal(pthread_create(&thread, NULL, job, argument), 0);
    assert_int_equal(pthread_join(thread, &result), 0);
    return result;
}
