/* How contexts are had from Mesa. The engine draws only into framebuffer objects, so this is all
 * that differs between OSMesa and surfaceless EGL. Both are opened at run time, so neither their
 * libraries nor their headers are needed to build. */
#pragma once

#include <stdbool.h>

typedef void (*platform_function)(void);

struct platform {
    /* Loads the library at `path`. NULL, or why it could not. */
    const char *(*start)(const char *path);

    /* A compatibility context, or NULL. `share` may be NULL. */
    void *(*context_new)(void *share);

    /* The context must not be current. */
    void (*context_free)(void *context);

    /* NULL leaves no context current. */
    bool (*make_current)(void *context);

    platform_function (*function_named)(const char *name);
};

extern const struct platform platform_osmesa;
extern const struct platform platform_egl;

/* The one that platform_start has chosen. */
extern const struct platform *platform;

/* Loads Mesa, unless that has been done. NULL, or why it could not. */
const char *platform_start(void);

/* Opens a library and fills `functions` from it, in the order of the names, which end with NULL.
 * NULL, or why it could not. */
const char *platform_open(const char *path, const char *const *names, void *functions);
