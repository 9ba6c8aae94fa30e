/* Objects that display lists and journals may hold after their owner has let go of them. Only the
 * session's main thread uses them. */
#pragma once

#include "proto/base/common.h"

/* The first member of such an object, which is one block from malloc. */
struct counted {
    size_t holders;
    size_t size;
    bool disowned;
    void (*destroy)(void *object); /* Releases what the object holds. It may be NULL. */
};

/* A zeroed object of `size` bytes with one holder, its owner. NULL if memory ran out. */
void *counted_new(size_t size, void (*destroy)(void *object));

void counted_retain(void *object);

/* Both take NULL. The second is for the owner: what lives on then counts as disowned. */
void counted_release(void *object);
void counted_disown(void *object);

/* The bytes in all objects that live on without an owner. */
size_t counted_disowned_size(void);

/* Bytes that do not change while anyone but their owner holds them. */
struct blob {
    struct counted counted;
    uint64_t version; /* As in struct array. */
    size_t size;
    _Alignas(16) uint8_t data[];
};

/* `size` bytes of zero. NULL if memory ran out. */
struct blob *blob_new(size_t size);

/* Lets the owner write: it gives the blob a new version, or replaces it with a copy if others hold
 * it. False if memory ran out. */
bool blob_prepare_write(struct blob **blob);
