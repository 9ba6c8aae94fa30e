#include "server/mesa/platform/library.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "proto/base/common.h"

static const struct {
    const char *choice;
    const char *file;
} kinds[] = {
    [MESA_OSMESA] = {"osmesa", "/libOSMesa.so.8"},
    [MESA_EGL] = {"egl", "/libEGL_mesa.so.0"},
};

static bool look_in(struct mesa_library *library, const char *folder, size_t length)
{
    return folder[0] == '/' &&
           snprintf(library->path, PATH_MAX, "%.*s%s", (int)length, folder,
                    kinds[library->kind].file) < PATH_MAX &&
           access(library->path, R_OK) == 0;
}

static bool look_along(struct mesa_library *library, const char *folders)
{
    for (size_t length; folders && *folders; folders += length + (folders[length] != 0)) {
        length = strcspn(folders, ":;");
        if (look_in(library, folders, length))
            return true;
    }
    return false;
}

/* Whatever its version, the loader's cache holds each library's path as a C string. */
static bool look_in_cache(struct mesa_library *library)
{
    struct stat status;
    int file = open("/etc/ld.so.cache", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    size_t size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    const char *cache = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (cache == MAP_FAILED)
        return false;
    const char *name = kinds[library->kind].file;
    bool found = false;
    for (const char *at = cache;
         !found && (at = memmem(at, size - (size_t)(at - cache), name, strlen(name) + 1)); at++) {
        const char *before = memrchr(cache, 0, (size_t)(at - cache));
        found = before && look_in(library, before + 1, (size_t)(at - before - 1));
    }
    munmap((void *)cache, size);
    return found;
}

static bool is_in_system(const char *path)
{
    static const char *const folders[] = {"/lib/",       "/lib64/",         "/usr/lib/",
                                          "/usr/lib64/", "/usr/local/lib/", "/usr/local/lib64/"};
    char real[PATH_MAX];
    for (size_t i = 0; realpath(path, real) && i < COUNT_OF(folders); i++)
        if (strncmp(real, folders[i], strlen(folders[i])) == 0)
            return true;
    return false;
}

static bool find(struct mesa_library *library, bool along_path)
{
    const char *choice = getenv("FARLIGHT_MESA");
    for (library->kind = MESA_OSMESA; library->kind <= MESA_EGL; library->kind++) {
        if (choice && *choice && strcmp(choice, kinds[library->kind].choice) != 0)
            continue;
        if (along_path
                ? look_along(library, getenv("LD_LIBRARY_PATH"))
                : look_in_cache(library) || look_along(library, "/usr/lib64:/usr/lib:/lib64:/lib"))
            return true;
    }
    library->kind = MESA_NONE;
    return false;
}

const struct mesa_library *mesa_library(void)
{
    static struct mesa_library library;
    static bool looked;
    if (!looked && (find(&library, true) || find(&library, false)))
        library.in_system = is_in_system(library.path) && !getenv("LIBGL_DRIVERS_PATH");
    looked = true;
    return &library;
}
