/* How contexts are had from Mesa. The engine draws only into framebuffer objects, so this is all
 * that differs between OSMesa and surfaceless EGL. */
#pragma once

#include <stdbool.h>

typedef void (*platform_function)(void);

bool platform_start(void);

/* A compatibility context. `share` may be NULL, and the result is NULL on failure. */
void *platform_context_new(void *share);

/* The context must not be current. */
void platform_context_free(void *context);

/* NULL leaves no context current. */
bool platform_make_current(void *context);

platform_function platform_function_named(const char *name);
