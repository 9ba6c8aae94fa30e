#include "client/command/inputs.h"

#include <dirent.h>
#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"

static void add_input(struct bytes *list, char *path)
{
    *(struct input *)must(bytes_extend(list, sizeof(struct input))) = (struct input){path, NULL};
}

static int is_renderable(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && has_extension(entry->d_name, "obj stl ply gltf glb json flr");
}

/* The order is that of the names' bytes, so that every shard sees the same. */
static bool add_folder(struct bytes *list, const char *folder)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_renderable, alphasort);
    if (count < 0)
        return complain("%s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        add_input(list, path_join(folder, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return count || complain("%s holds no mesh, scene or recording", folder);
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
            free(shared);
        }
    }
    json_decref(stems);
    json_decref(taken);
}

void inputs_init(struct inputs *inputs, char *const *operands)
{
    *inputs = (struct inputs){.batch = operands[0] && operands[1]};
    struct bytes list = {0};
    for (; *operands; operands++) {
        if (is_folder(*operands)) {
            inputs->batch = true;
            inputs->flawed |= !add_folder(&list, *operands);
        } else {
            add_input(&list, text_of("%s", *operands));
        }
    }
    inputs->items = (struct input *)list.data;
    inputs->count = list.size / sizeof(struct input);
    if (inputs->count)
        name_inputs(inputs);
}

void inputs_destroy(struct inputs *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        free(inputs->items[i].path);
        free(inputs->items[i].name);
    }
    free(inputs->items);
}
