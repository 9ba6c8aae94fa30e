#include "proto/state/lists.h"

#include <stdlib.h>

#include "proto/base/bytes.h"
#include "proto/state/handlers.h"

/* GL ignores calls nested too deeply, but a list that calls itself twice would still run for ever.
 * So one glCallList may run this many commands, where a call that is too deep counts as many. */
#define MAX_WORK ((uint64_t)1 << 28)
#define TOO_DEEP_WORK ((uint64_t)1 << 12)

/* A call, with its arguments and what they point at in one owned block, or else a draw. */
struct node {
    struct call call;
    void *geometry;
};

struct list {
    struct bytes nodes;
    const struct machine_owner *owner;
};

static struct list *list_new(const struct machine *machine)
{
    struct list *list = calloc(1, sizeof *list);
    if (list)
        list->owner = machine->owner;
    return list;
}

static size_t node_count(const struct list *list)
{
    return list->nodes.size / sizeof(struct node);
}

void list_free(void *list)
{
    struct list *self = list;
    if (!self)
        return;
    const struct node *nodes = (const struct node *)self->nodes.data;
    for (size_t i = 0; i < node_count(self); i++) {
        free(nodes[i].call.args);
        if (nodes[i].geometry)
            self->owner->release(nodes[i].geometry);
    }
    bytes_destroy(&self->nodes);
    free(self);
}

static bool add_node(struct machine *machine, struct node node)
{
    return bytes_append(&machine->list.open->nodes, &node, sizeof node);
}

/* Room for an input, with zeros behind it for a name that has more values in Mesa than here. */
static size_t padded(size_t size)
{
    return (size + sizeof(double[4]) + 7) & ~(size_t)7;
}

void list_add_call(struct machine *machine, const struct call *call, const size_t *sizes)
{
    const struct call_info *info = call_info(call);
    /* A mirror never looks at images. */
    bool bare = !machine->owner->retain && (info->flags & (CALL_EDITS_TEXELS | CALL_DRAWS));
    size_t total = (info->param_count + 1U) * sizeof(union arg);
    for (unsigned i = 0; i < info->param_count; i++)
        if (info->params[i].role == ROLE_INPUT && !bare)
            total += padded(sizes[i]);

    union arg *args = calloc(1, total);
    if (!args || !add_node(machine, (struct node){.call = {call->opcode, args}})) {
        free(args);
        machine->breakdown = "out of memory for a display list";
        return;
    }
    uint8_t *room = (uint8_t *)(args + info->param_count + 1);
    for (unsigned i = 0; i < info->param_count; i++) {
        if (info->params[i].role != ROLE_INPUT) {
            args[i] = call->args[i];
        } else if (call->args[i].in && !bare) {
            args[i].in = memcpy(room, call->args[i].in, sizes[i]);
            room += padded(sizes[i]);
        }
    }
}

void list_add_draw(struct machine *machine, void *geometry)
{
    if (!add_node(machine, (struct node){.geometry = geometry}))
        machine->breakdown = "out of memory for a display list";
    else if (geometry)
        machine->owner->retain(geometry);
}

/* Takes the list, and frees any that had its name. */
static bool store(struct machine *machine, GLuint name, struct list *list)
{
    struct list *old = map_get(&machine->objects->lists, name);
    bool stored = list && map_put(&machine->objects->lists, name, list);
    list_free(stored ? old : list);
    return stored;
}

bool list_reserve(struct machine *machine, GLuint name)
{
    return store(machine, name, list_new(machine));
}

static GLenum open_list(struct machine *machine, GLuint name, GLenum mode)
{
    if (name == 0)
        return GL_INVALID_VALUE;
    if (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE)
        return GL_INVALID_ENUM;
    if (machine->list.open)
        return GL_INVALID_OPERATION;
    machine->list.open = list_new(machine);
    if (!machine->list.open)
        return machine_ran_out(machine);
    machine->list.name = name;
    machine->list.mode = mode;
    return GL_NO_ERROR;
}

static GLenum close_list(struct machine *machine)
{
    if (!machine->list.open)
        return GL_INVALID_OPERATION;
    bool stored = store(machine, machine->list.name, machine->list.open);
    machine->list = (struct list_progress){.max_depth = machine->list.max_depth};
    return stored ? GL_NO_ERROR : machine_ran_out(machine);
}

static GLenum delete_lists(struct map *lists, uint64_t first, GLsizei range)
{
    if (range < 0)
        return GL_INVALID_VALUE;
    if ((size_t)range <= lists->capacity) {
        for (uint64_t name = first; name < first + (uint64_t)range; name++)
            list_free(map_take(lists, name));
        return GL_NO_ERROR;
    }
    /* Taking an entry may move another into its place. */
    for (size_t i = 0; i < lists->capacity; i++)
        while (lists->entries[i].value && lists->entries[i].key - first < (uint64_t)range)
            list_free(map_take(lists, lists->entries[i].key));
    return GL_NO_ERROR;
}

/* No command that a list can hold changes a list, so the nodes stay while they run. */
static void run_list(struct machine *machine, GLuint name)
{
    struct list_progress *progress = &machine->list;
    const struct list *list = map_get(&machine->objects->lists, name);
    bool too_deep = progress->depth >= progress->max_depth;
    if (progress->depth == 0)
        progress->work = 0;
    progress->work += too_deep ? TOO_DEEP_WORK : 1 + (list ? node_count(list) : 0);
    if (progress->work > MAX_WORK)
        machine->breakdown = "display lists call each other without end";
    if (!list || too_deep)
        return;

    progress->depth++;
    const struct node *nodes = (const struct node *)list->nodes.data;
    for (size_t i = 0; i < node_count(list) && !machine->breakdown; i++) {
        if (nodes[i].call.args)
            machine->owner->run(machine, &nodes[i].call);
        else
            machine->owner->draw(machine, nodes[i].geometry);
    }
    progress->depth--;
}

static GLuint offset_at(GLenum type, const uint8_t *offsets, size_t index)
{
    if (type == GL_FLOAT)
        return (GLuint)value_round(__builtin_floor(value_load(TYPE_FLOAT, offsets, index)));
    if (type < GL_2_BYTES)
        return (GLuint)(int64_t)value_load(value_type_of(type), offsets, index);
    size_t size = 2 + type - GL_2_BYTES;
    GLuint offset = 0;
    for (size_t i = 0; i < size; i++)
        offset = offset << 8 | offsets[index * size + i];
    return offset;
}

GLenum apply_list(struct machine *machine, const struct call *call)
{
    const union arg *args = call->args;
    GLuint base = machine->state.selectors.list_base;
    switch (call->opcode) {
    case OP_CallList:
        run_list(machine, args[0].u);
        return GL_NO_ERROR;
    case OP_CallLists:
        for (size_t i = 0; i < args[0].u && !machine->breakdown; i++)
            run_list(machine, base + offset_at(args[1].u, args[2].in, i));
        return GL_NO_ERROR;
    case OP_NewList:
        return open_list(machine, args[0].u, args[1].u);
    case OP_EndList:
        return close_list(machine);
    case OP_DeleteLists:
        return delete_lists(&machine->objects->lists, args[0].u, args[1].i);
    case OP_IsList:
        machine->result = map_get(&machine->objects->lists, args[0].u) != NULL;
        return GL_NO_ERROR;
    case OP_ListBase:
        machine->state.selectors.list_base = args[0].u;
        return changed(machine, PART_SELECTORS);
    default:
        return OUTCOME_FOREIGN;
    }
}
