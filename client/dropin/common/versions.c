#include "client/dropin/common/versions.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool exists(struct version version)
{
    static const int last_minor[2][4] = {{0, 5, 1, 3}, {0, 1, 0, 2}};
    if (version.major < 1 || version.minor < 0 || (version.forward_compatible && version.major < 3))
        return false;
    return version.major > 3 ? !version.es : version.minor <= last_minor[version.es][version.major];
}

enum version_support dropin_version_support(struct version version)
{
    static atomic_bool said;
    if (!exists(version))
        return VERSION_UNKNOWN;
    if (version.es ? version.major > 1 && !version.minor : version.major <= 3)
        return VERSION_SUPPORTED;
    /* Many programs try each version in turn. */
    if (!atomic_exchange(&said, true))
        fprintf(stderr,
                "farlight: the program asks for OpenGL%s %d.%d, and farlight has OpenGL up to 3.3, "
                "and OpenGL ES 2.0 and 3.0\n",
                version.es ? " ES" : "", version.major, version.minor);
    return VERSION_ABSENT;
}

enum api version_api(struct version version, bool shares_with_gl3)
{
    if (version.es)
        return API_ES;
    if (version.major == 3)
        return version.forward_compatible || (version.core && version.minor >= 2)
                   ? API_CORE
                   : API_COMPATIBILITY;
    const char *chosen = secure_getenv("FARLIGHT_GL_VERSION");
    bool later = chosen && strcmp(chosen, "3.3") == 0;
    if (!later && chosen && *chosen && strcmp(chosen, "2.1") != 0) {
        fputs("farlight: FARLIGHT_GL_VERSION must be 2.1 or 3.3\n", stderr);
        return 0;
    }
    return later || shares_with_gl3 ? API_COMPATIBILITY : API_GL21;
}
