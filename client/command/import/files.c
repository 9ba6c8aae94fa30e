#include "client/command/import/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/verdict.h"
#include "proto/base/io.h"
#include "proto/wire/text_file.h"

#define MAX_FILE_SIZE (4096 * MIB)

static void check_loaded(int error, const struct bytes *contents)
{
    if (error)
        give_up("%s",
                error == EFBIG ? "it has more than 4 GiB, which is the limit" : strerror(error));
    if (!contents->size)
        give_up("the file is empty");
    const char *text = (const char *)contents->data;
    if (contents->size < KIB && !strncmp(text, "version https://git-lfs", 23))
        give_up("it is only a pointer of Git LFS: fetch the mesh with 'git lfs pull'");
    text += strspn(text, " \r\n");
    if (!strncasecmp(text, "<!DOCTYPE html", 14) || !strncasecmp(text, "<html", 5))
        give_up("it is a web page, and not the mesh that the page shows");
}

struct bytes load_mesh(const char *path)
{
    struct bytes contents;
    check_loaded(file_load(path, MAX_FILE_SIZE, &contents), &contents);
    return contents;
}

struct bytes load_mesh_start(const char *path, size_t *size)
{
    struct stat facts;
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0 || fstat(file, &facts))
        give_up("%s", strerror(errno));
    if (!S_ISREG(facts.st_mode))
        give_up("it is not a regular file");
    *size = (size_t)facts.st_size;
    struct bytes start = {allocate(MIB + 1, 1), MIN(*size, MIB), MIB + 1};
    int error = read_exactly(file, start.data, start.size) ? 0 : EIO;
    close(file);
    check_loaded(*size > MAX_FILE_SIZE ? EFBIG : error, &start);
    return start;
}

/* Drops quotes, and reads the escapes of a URL. */
static char *unescape(const char *name)
{
    char *plain = text_of("%s", name), *to = plain;
    for (; *name; name++) {
        if (*name == '%' && strspn(name + 1, "0123456789abcdefABCDEF") >= 2) {
            *to++ = (char)strtol((char[]){name[1], name[2], '\0'}, NULL, 16);
            name += 2;
        } else if (*name != '"') {
            *to++ = *name;
        }
    }
    *to = '\0';
    return plain;
}

static char *find_beside_mesh(const char *path, const char *folder, const char *name)
{
    char *relative = text_of("%s%s", folder, name), *place = path_beside(path, relative);
    char *found = path_find(place);
    free(place);
    free(relative);
    /* A device or a pipe that a file names could block for ever. */
    struct stat facts;
    if (found && !stat(found, &facts) && S_ISREG(facts.st_mode))
        return found;
    free(found);
    return NULL;
}

char *find_named(const char *path, const char *name)
{
    char *plain = unescape(name), *found = find_beside_mesh(path, "", name);
    const char *tail = plain;
    /* C:\project\maps\skin.png may have come along as maps/skin.png, or as skin.png. */
    while (!found && !(found = find_beside_mesh(path, "", tail)) && strpbrk(tail, "/\\"))
        tail = strpbrk(tail, "/\\") + 1;
    static const char *const usual[] = {"textures/", "../textures/"};
    for (size_t i = 0; i < COUNT_OF(usual) && !found; i++)
        found = find_beside_mesh(path, usual[i], tail);
    free(plain);
    return found;
}

bool load_named(const char *path, const char *name, struct bytes *contents)
{
    char *found = find_named(path, name);
    bool loaded = found && !file_load(found, MAX_FILE_SIZE, contents);
    free(found);
    return loaded;
}
