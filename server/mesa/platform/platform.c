#include "server/mesa/platform/platform.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include "server/mesa/platform/library.h"

const struct platform *platform;

const char *platform_open(const char *path, const char *const *names, void *functions)
{
    void *library = dlopen(path, RTLD_LAZY | RTLD_GLOBAL);
    if (!library)
        return dlerror();
    for (size_t i = 0; names[i]; i++) {
        void *function = dlsym(library, names[i]);
        if (!function)
            return dlerror();
        memcpy((char *)functions + i * sizeof function, &function, sizeof function);
    }
    return NULL;
}

/* A second try, from inside the sandbox, would fail for another reason than the true one. */
const char *platform_start(void)
{
    static char fault[200];
    const struct mesa_library *library = mesa_library();
    if (platform || fault[0])
        return platform ? NULL : fault;
    if (library->kind == MESA_NONE)
        return "it is not installed";
    const struct platform *chosen = library->kind == MESA_OSMESA ? &platform_osmesa : &platform_egl;
    const char *trouble = chosen->start(library->path);
    if (trouble)
        (void)snprintf(fault, sizeof fault, "%s", trouble);
    else
        platform = chosen;
    return platform_start();
}
