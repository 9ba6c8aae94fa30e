/* Keeps the drop-in libraries in a program's way when its launcher has replaced LD_LIBRARY_PATH.
 *
 * `farlight run` has this library preloaded into every process. The loader reads the variable only
 * as a process starts, so one that finds the drop-ins' folder missing starts itself again with it,
 * before any of the program has run. Then the variable gets the launcher's value back, since some
 * programs start themselves again until it is as they want it. */
#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#define PATH_IS "LD_LIBRARY_PATH="

/* Behind this stands the launcher's whole entry, or nothing if it had none. */
#define ORIGINAL_IS "FARLIGHT_ORIGINAL="

/* The entry that starts so, or the NULL at the end. */
static char **find(char **environment, const char *start)
{
    while (*environment && strncmp(*environment, start, strlen(start)) != 0)
        environment++;
    return environment;
}

static void remove_entry(char **entry)
{
    for (; *entry; entry++)
        entry[0] = entry[1];
}

static void restore(char **environment, char **saved)
{
    char *original = *saved + strlen(ORIGINAL_IS);
    remove_entry(saved);
    char **path = find(environment, PATH_IS);
    if (*path && *original)
        *path = original;
    else
        remove_entry(path);
}

static bool lists(const char *path, const char *folder)
{
    for (;; path++) {
        size_t length = strcspn(path, ":;");
        if (length == strlen(folder) && strncmp(path, folder, length) == 0)
            return true;
        path += length;
        if (!*path)
            return false;
    }
}

/* If it fails, the program goes on as it is. */
static void start_again(char **arguments, char **environment, const char *folder)
{
    const char *original = *find(environment, PATH_IS);
    const char *others = original ? original + strlen(PATH_IS) : "";
    char path[sizeof PATH_IS + strlen(folder) + 1 + strlen(others)];
    char saved[sizeof ORIGINAL_IS + sizeof PATH_IS + strlen(others)];
    snprintf(path, sizeof path, PATH_IS "%s%s%s", folder, *others ? ":" : "", others);
    snprintf(saved, sizeof saved, ORIGINAL_IS "%s", original ? original : "");

    char *changed[find(environment, ORIGINAL_IS) - environment + 3];
    size_t count = 0;
    for (char **entry = environment; *entry; entry++)
        if (*entry != original)
            changed[count++] = *entry;
    changed[count++] = path;
    changed[count++] = saved;
    changed[count] = NULL;

    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        execve(program, arguments, changed);
}

/* It is linked to run before every other constructor, even the C library's, so `environ` is not
 * set yet. */
__attribute__((constructor)) static void check_path(int count, char **arguments, char **environment)
{
    (void)count;
    char **saved = find(environment, ORIGINAL_IS);
    if (*saved) {
        restore(environment, saved);
        return;
    }
    /* Where the loader was run as a command, its own arguments are gone. */
    Dl_info self;
    if (!getauxval(AT_BASE) || !dladdr((void *)check_path, &self) || *self.dli_fname != '/')
        return;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", (int)(strrchr(self.dli_fname, '/') - self.dli_fname),
             self.dli_fname);
    const char *path = *find(environment, PATH_IS);
    if (!path || !lists(path + strlen(PATH_IS), folder))
        start_again(arguments, environment, folder);
}

/* A program that is built with AddressSanitizer would otherwise refuse to start behind this. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): its own name. */
__attribute__((visibility("default"))) const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}
