#include "client/command/inputs.h"

#include <dirent.h>
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"

/* A folder that is being walked. */
struct walk {
    const struct walk *parent;
    const char *path;
    size_t root_length; /* Of the path of the folder that was named, with its slash. */
    bool recursive;
    struct stat facts;
};

static void add_input(struct bytes *list, const char *path, const char *name)
{
    *(struct input *)must(bytes_extend(list, sizeof(struct input))) =
        (struct input){text_of("%s", path), .name = text_of("%s", name)};
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* A link may lead back to a folder above it. */
static bool is_loop(const struct walk *walk)
{
    for (const struct walk *above = walk->parent; above; above = above->parent) {
        if (above->facts.st_dev == walk->facts.st_dev && above->facts.st_ino == walk->facts.st_ino)
            return true;
    }
    return false;
}

/* The order is that of the names' bytes, so that every shard sees the same. Gives the number of
 * sub-folders, or -1 after a complaint. */
static int walk_folder(struct bytes *list, struct walk *walk)
{
    struct dirent **entries;
    if (!stat(walk->path, &walk->facts) && is_loop(walk))
        return 0;
    int count = scandir(walk->path, &entries, is_visible, alphasort), folders = 0;
    if (count < 0) {
        complain("%s: %s", walk->path, strerror(errno));
        return -1;
    }
    bool whole = true;
    for (int i = 0; i < count; i++) {
        struct walk below = {walk, .root_length = walk->root_length, .recursive = true};
        char *path = path_join(walk->path, entries[i]->d_name);
        below.path = path;
        if (is_folder(path)) {
            folders++;
            whole &= !walk->recursive || walk_folder(list, &below) >= 0;
        } else if (has_extension(path, "obj stl ply gltf glb json flr")) {
            add_input(list, path, path + walk->root_length);
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
    return whole ? folders : -1;
}

static bool add_folder(struct bytes *list, const char *folder, bool recursive)
{
    size_t before = list->size, length = strlen(folder);
    int folders =
        walk_folder(list, &(struct walk){.path = folder,
                                         .root_length = length + (folder[length - 1] != '/'),
                                         .recursive = recursive});
    return folders >= 0 &&
           (list->size > before ||
            complain("%s holds no mesh, scene or recording%s", folder,
                     folders && !recursive ? ": --recursive would look in its sub-folders" : ""));
}

/* Jansson's objects serve as tables of names. */
static json_int_t tally(json_t *table, const char *name, json_int_t more)
{
    json_int_t count = json_integer_value(json_object_get(table, name)) + more;
    json_object_set_new_nocheck(table, name, json_integer(count));
    return count;
}

/* A name is the file's, without its extension. Files that would share one keep their extensions,
 * and if that is not enough, the later ones get numbers. */
static void name_inputs(struct inputs *inputs)
{
    json_t *stems = must(json_object()), *taken = must(json_object());
    struct input *end = inputs->items + inputs->count;
    for (struct input *input = inputs->items; input < end; input++) {
        const char *leaf = path_leaf(input->path);
        const char *dot = strrchr(leaf + strspn(leaf, "."), '.');
        free(input->name);
        input->name = must(strndup(leaf, dot ? (size_t)(dot - leaf) : strlen(leaf)));
        tally(stems, input->name, 1);
    }
    for (struct input *input = inputs->items; input < end; input++) {
        const char *leaf = path_leaf(input->path);
        if (tally(stems, input->name, 0) > 1) {
            free(input->name);
            input->name = text_of("%s", leaf);
        }
        for (json_int_t number; (number = tally(taken, input->name, 1)) > 1;) {
            char *shared = input->name;
            input->name = text_of("%s~%" JSON_INTEGER_FORMAT, shared, number);
            input->contested = true;
            free(shared);
        }
    }
    for (struct input *input = inputs->items; input < end; input++)
        input->contested |= tally(taken, input->name, 0) > 1;
    json_decref(stems);
    json_decref(taken);
}

/* Here a name is the path from the folder that was named, so only two of those can give a clash. */
static bool check_mirrored_names(const struct inputs *inputs)
{
    json_t *places = must(json_object());
    bool distinct = true;
    for (size_t i = 0; i < inputs->count && distinct; i++) {
        const struct input *input = &inputs->items[i];
        json_int_t earlier = tally(places, input->name, (json_int_t)i + 1) - (json_int_t)i - 1;
        distinct =
            !earlier || complain("%s and %s would give pictures of one name: with --recursive, "
                                 "name a folder that holds both",
                                 inputs->items[earlier - 1].path, input->path);
    }
    json_decref(places);
    return distinct;
}

bool inputs_init(struct inputs *inputs, char *const *operands, bool recursive)
{
    *inputs = (struct inputs){.batch = operands[0] && operands[1]};
    struct bytes list = {0};
    for (; *operands; operands++) {
        if (is_folder(*operands)) {
            inputs->batch = true;
            inputs->flawed |= !add_folder(&list, *operands, recursive);
        } else {
            add_input(&list, *operands, path_leaf(*operands));
        }
    }
    inputs->items = (struct input *)list.data;
    inputs->count = list.size / sizeof(struct input);
    if (inputs->count && !recursive)
        name_inputs(inputs);
    return !recursive || check_mirrored_names(inputs);
}

void inputs_destroy(struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        free(inputs->items[i].path);
        free(inputs->items[i].name);
    }
    free(inputs->items);
}
