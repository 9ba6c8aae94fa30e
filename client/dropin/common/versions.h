/* Which kind of context a program gets for the version that it asks for. */
#pragma once

#include "proto/calls/call.h"

#pragma GCC visibility push(default)

/* All zeros names no version. */
struct version {
    int major;
    int minor;
    bool core; /* The profile, which counts from 3.2 on. */
    bool forward_compatible;
    bool es;
};

enum version_support {
    VERSION_SUPPORTED,
    VERSION_ABSENT, /* The first time, a line says what was asked for and what there is. */
    VERSION_UNKNOWN /* There is no such OpenGL. */
};

enum version_support dropin_version_support(struct version version);

/* For a version that is supported. 0 if FARLIGHT_GL_VERSION is wrong, which has been printed. */
enum api version_api(struct version version, bool shares_with_gl3);

#pragma GCC visibility pop
