#include "client/command/drop_ins.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/options.h"
#include "client/command/programs.h"

const char *const drop_in_variables[] = {"LD_LIBRARY_PATH", "__EGL_VENDOR_LIBRARY_FILENAMES",
                                         "__GLX_VENDOR_LIBRARY_NAME", NULL};

/* Sets a variable, and frees the value. */
static void set_variable(const char *name, char *value)
{
    setenv(name, value, true);
    free(value);
}

static void put_first_on_path(const char *folder)
{
    const char *others = variable("LD_LIBRARY_PATH");
    if (!others)
        setenv("LD_LIBRARY_PATH", folder, true);
    else if (strcspn(others, ":") != strlen(folder) || strncmp(others, folder, strlen(folder)) != 0)
        set_variable("LD_LIBRARY_PATH", text_of("%s:%s", folder, others));
}

/* LD_PRELOAD cannot name a file that has a space in its path. */
static void add_preload(const char *folder)
{
    const char *others = variable("LD_PRELOAD");
    if (!strchr(folder, ' '))
        set_variable("LD_PRELOAD", text_of("%s%s%s/libfarlight_preload.so", others ? others : "",
                                           others ? ":" : "", folder));
}

bool drop_ins_use(bool preload)
{
    char *folder = find_beside(PATH_TO_LIBRARIES, "../lib", "farlight");
    if (!folder)
        return complain("cannot find the drop-in libraries in %s/farlight, seen from this program",
                        PATH_TO_LIBRARIES);
    /* The loader would read these as separators, and quietly use the system's GL. */
    bool usable = !strpbrk(folder, ":;") ||
                  complain("libraries cannot be loaded from %s, which has : or ; in it", folder);
    put_first_on_path(folder);
    set_variable("__EGL_VENDOR_LIBRARY_FILENAMES", text_of("%s/egl_vendor.json", folder));
    setenv("__GLX_VENDOR_LIBRARY_NAME", "farlight", true);
    if (preload)
        add_preload(folder);
    free(folder);
    return usable;
}

void drop_ins_anchor_paths(void)
{
    static const char *const names[] = {"FARLIGHT_RECORD", "FARLIGHT_REPORT", "FARLIGHT_TOKEN_FILE",
                                        "FARLIGHT_TLS_CA"};
    char *folder = getcwd(NULL, 0);
    for (size_t i = 0; folder && i < COUNT_OF(names); i++) {
        const char *path = variable(names[i]);
        if (path && *path != '/')
            set_variable(names[i], text_of("%s/%s", folder, path));
    }
    free(folder);
}
