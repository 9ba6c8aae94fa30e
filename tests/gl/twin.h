/* Runs one GL program on the system's OSMesa and then on each of farlight's engines, through a
 * socket. The test fails at the first thing that the program sees differently. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>

#include "tests/gl/functions.h"
#include "tests/support/dice.h"
#include "tests/support/server.h"

#include <cmocka.h>

enum {
    SIDE = 64 /* Of the surface, which has depth, stencil and accumulation buffers. */
};

/* A program calls through `gl`. It gets a fresh context and the same dice in each run. */
typedef void twin_program(struct dice *dice);

struct twin_test {
    const char *name;
    twin_program *program;
    unsigned seeds;
};

#define TWIN(program, seeds) ((struct twin_test){#program, program, seeds})

/* Runs the tests, and gives main's result. TWIN_SEEDS in the environment multiplies their seeds. */
int twin_main(const struct twin_test *tests, size_t count);

/* Lets a program go round a fault of Mesa's. */
bool twin_on_mesa(void);

/* The session that a program runs in, unless it is on Mesa. */
fl_session *twin_session(void);

/* Makes the first context current, or a second that shares its objects. */
void twin_use_context(unsigned which);

/* What a program sees. `detail` goes into the report of a difference. */
#define SEE(bytes, size) twin_see_bytes(__LINE__, 0, bytes, size)
#define SEE_VALUE(value, detail) twin_see_bytes(__LINE__, detail, &(int64_t){value}, 8)
#define SEE_ERROR(detail) SEE_VALUE(gl.GetError(), detail)
#define SEE_FLOATS(values, count, detail) twin_see_floats(__LINE__, detail, values, count)
#define SEE_PIXELS(bytes, size, detail) twin_see_pixels(__LINE__, detail, bytes, size)
#define SEE_PICTURE() twin_see_picture(__LINE__)

void twin_see_bytes(int line, unsigned detail, const void *bytes, size_t size);

/* These allow for rounding, and a picture also for a few pixels on edges. */
void twin_see_floats(int line, unsigned detail, const float *values, size_t count);
void twin_see_pixels(int line, unsigned detail, const uint8_t *bytes, size_t size);
void twin_see_picture(int line);
