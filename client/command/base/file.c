#include "client/command/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "proto/base/io.h"

static int write_and_close(int file, const void *data, size_t size)
{
    if (file < 0)
        return errno;
    int error = write_all(file, data, size);
    /* A network file system may tell of a full disk only now. */
    return close(file) && !error ? errno : error;
}

static int make_folders_above(const char *path)
{
    char *folder = text_of("%s", path);
    int error = 0;
    for (char *slash = folder; !error && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (!is_folder(folder) && mkdir(folder, 0777) && errno != EEXIST)
            error = errno;
        *slash = '/';
    }
    free(folder);
    return error;
}

/* A file that has no name until it is whole leaves nothing behind a killed process. False if that
 * did not work, as on a file system without such files. */
static bool create_unseen(const char *path, const char *spare, const void *data, size_t size,
                          int *error)
{
    char *folder = path_beside(path, ".");
    int file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    free(folder);
    if (file < 0)
        return false;
    char *handle = text_of("/proc/self/fd/%d", file);
    *error = write_all(file, data, size);
    bool settled = *error || !linkat(AT_FDCWD, handle, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
    if (!settled && !linkat(AT_FDCWD, handle, AT_FDCWD, spare, AT_SYMLINK_FOLLOW)) {
        settled = true;
        *error = rename(spare, path) ? errno : 0;
    }
    free(handle);
    close(file);
    return settled;
}

static int replace_regular(const char *path, const void *data, size_t size)
{
    /* Machines that share a folder may share process numbers too. */
    unsigned long long unique;
    if (getrandom(&unique, sizeof unique, 0) < 0)
        return errno;
    char *leaf = text_of(".farlight-%016llx.part", unique), *spare = path_beside(path, leaf);
    int error = make_folders_above(path);
    if (!error && !create_unseen(path, spare, data, size, &error)) {
        int file = open(spare, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        error = write_and_close(file, data, size);
        if (!error && rename(spare, path))
            error = errno;
    }
    if (error)
        unlink(spare);
    free(spare);
    free(leaf);
    return error;
}

int file_replace(const char *path, const void *data, size_t size)
{
    struct stat facts;
    if (stat(path, &facts))
        return replace_regular(path, data, size);
    /* A link is followed, and a device or a pipe is written to: none is replaced. */
    char *target = S_ISREG(facts.st_mode) ? realpath(path, NULL) : NULL;
    int error = target ? replace_regular(target, data, size)
                       : write_and_close(open(path, O_WRONLY | O_CLOEXEC), data, size);
    free(target);
    return error;
}
