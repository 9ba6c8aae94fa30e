#include "server/memory/counted.h"

#include <stdlib.h>
#include <string.h>

/* Vector code, ours and Mesa's, may load a whole register at the last element of an array. */
#define BLOB_SLACK ((size_t)64)

static size_t disowned_size;
static uint64_t last_version;

void *counted_new(size_t size, void (*destroy)(void *object))
{
    struct counted *counted = calloc(1, size);
    if (counted)
        *counted = (struct counted){.holders = 1, .size = size, .destroy = destroy};
    return counted;
}

void counted_retain(void *object)
{
    ((struct counted *)object)->holders++;
}

void counted_release(void *object)
{
    struct counted *counted = object;
    if (!counted || --counted->holders > 0)
        return;
    if (counted->disowned)
        disowned_size -= counted->size;
    if (counted->destroy)
        counted->destroy(object);
    free(object);
}

void counted_disown(void *object)
{
    struct counted *counted = object;
    if (!counted)
        return;
    counted->disowned = true;
    disowned_size += counted->size;
    counted_release(object);
}

size_t counted_disowned_size(void)
{
    return disowned_size;
}

struct blob *blob_new(size_t size)
{
    struct blob *blob =
        size < SIZE_MAX / 2 ? counted_new(sizeof *blob + size + BLOB_SLACK, NULL) : NULL;
    if (blob) {
        blob->size = size;
        blob->version = ++last_version;
    }
    return blob;
}

bool blob_prepare_write(struct blob **blob)
{
    if ((*blob)->counted.holders == 1) {
        (*blob)->version = ++last_version;
        return true;
    }
    struct blob *copy = blob_new((*blob)->size);
    if (!copy)
        return false;
    memcpy(copy->data, (*blob)->data, copy->size);
    counted_disown(*blob);
    *blob = copy;
    return true;
}
