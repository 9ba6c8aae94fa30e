/* Finds Mesa on this machine without loading it. */
#pragma once

#include <limits.h>
#include <stdbool.h>

struct mesa_library {
    enum {
        MESA_NONE,
        MESA_OSMESA,
        MESA_EGL,
    } kind;
    char path[PATH_MAX]; /* Of libOSMesa, or of Mesa's library behind libglvnd's libEGL. */
    bool in_system;      /* It lies in the system's own folders. */
};

/* Looks where the dynamic loader would: first along LD_LIBRARY_PATH, and in each place for OSMesa
 * before EGL. FARLIGHT_MESA may narrow that to "osmesa", "egl" or "none". The first call decides.
 */
const struct mesa_library *mesa_library(void);
