#include "client/command/base/path.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/command/base/memory.h"

const char *path_leaf(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_join(const char *folder, const char *name)
{
    bool parted = !*folder || folder[strlen(folder) - 1] == '/';
    return text_of("%s%s%s", folder, parted ? "" : "/", name);
}

char *path_beside(const char *file, const char *name)
{
    return text_of("%.*s%s", *name == '/' ? 0 : (int)(path_leaf(file) - file), file, name);
}

bool has_extension(const char *path, const char *extensions)
{
    const char *dot = strrchr(path_leaf(path), '.');
    for (const char *word = extensions; dot && *word; word += *word == ' ') {
        size_t length = strcspn(word, " ");
        if (length == strlen(dot + 1) && !strncasecmp(word, dot + 1, length))
            return true;
        word += length;
    }
    return false;
}

bool is_folder(const char *path)
{
    struct stat facts;
    return !stat(path, &facts) && S_ISDIR(facts.st_mode);
}

/* Of several entries that differ only in case, the first in order is taken, on every machine. */
static char *find_entry(const char *folder, const char *name)
{
    char *found = path_join(folder, name);
    if (!access(found, F_OK))
        return found;
    free(found);
    found = NULL;

    struct dirent **entries = NULL;
    int count = scandir(*folder ? folder : ".", &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (!found && !strcasecmp(entries[i]->d_name, name))
            found = path_join(folder, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return found;
}

char *path_find(const char *path)
{
    char *rest = text_of("%s", path), *place;
    if (!access(path, F_OK))
        return rest;
    char *found = text_of("%s", *path == '/' ? "/" : "");
    for (char *name = strtok_r(rest, "/\\", &place); name && found;
         name = strtok_r(NULL, "/\\", &place)) {
        char *folder = found;
        found = find_entry(folder, name);
        free(folder);
    }
    free(rest);
    return found;
}
