#include "server/gateway/variables.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool holds_drop_ins(const char *folder, size_t length)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s/libfarlight_dropin.so", (int)length, folder);
    return access(path, F_OK) == 0;
}

void variables_forget_drop_ins(void)
{
    const char *path = getenv("LD_LIBRARY_PATH");
    char *kept = path ? calloc(1, strlen(path) + 2) : NULL;
    char *end = kept;
    for (size_t length; kept && *path; path += length + (path[length] != 0)) {
        length = strcspn(path, ":");
        if (!holds_drop_ins(path, length))
            end += sprintf(end, "%s%.*s", end > kept ? ":" : "", (int)length, path);
    }
    if (kept)
        setenv("LD_LIBRARY_PATH", kept, true);
    free(kept);

    const char *vendor = getenv("__EGL_VENDOR_LIBRARY_FILENAMES");
    const char *slash = vendor ? strrchr(vendor, '/') : NULL;
    if (slash && holds_drop_ins(vendor, (size_t)(slash - vendor)))
        unsetenv("__EGL_VENDOR_LIBRARY_FILENAMES");
}

void variables_choose(char *chosen[MAX_VARIABLES], bool huge_pages)
{
    static const char *const prefixes[] = {"FARLIGHT_TIER=",
                                           "FARLIGHT_MESA=",
                                           "LD_LIBRARY_PATH=",
                                           "LIBGL_DRIVERS_PATH=",
                                           "LP_",
                                           "GALLIUM_",
                                           "GALLIVM_",
                                           "MESA_",
                                           "__EGL_",
                                           "ASAN_OPTIONS=",
                                           "UBSAN_OPTIONS="};
    /* Huge pages for the heap save a tenth of a large frame's time. Only this turns them on. */
    size_t count = 0;
    if (huge_pages)
        chosen[count++] = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
    for (char **variable = environ; *variable && count < MAX_VARIABLES - 1; variable++)
        for (size_t i = 0; i < COUNT_OF(prefixes); i++)
            if (strncmp(*variable, prefixes[i], strlen(prefixes[i])) == 0)
                chosen[count++] = *variable;
    chosen[count] = NULL;
}
