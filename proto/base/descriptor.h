/* A file descriptor that a library keeps inside somebody else's program. That program may start
 * with its standard streams closed, and may close descriptors that it does not know, after which
 * their numbers come to mean its own files. */
#pragma once

#include <sys/types.h>

#include "proto/base/common.h"

struct descriptor {
    int number; /* -1 for none. */
    dev_t device;
    ino_t inode;
};

#define NO_DESCRIPTOR ((struct descriptor){.number = -1})

/* Takes over a new descriptor, and moves it away from the standard streams. It gives none, with
 * errno set, if `number` is -1 or cannot be moved. */
struct descriptor descriptor_adopt(int number);

/* The same for one that another library owns, which stays where it is. */
struct descriptor descriptor_watch(int number);

/* The number, or -1 if there is none or the program has closed it. */
int descriptor_get(const struct descriptor *descriptor);

/* Closes it unless the program has. False, with errno set, if closing failed. */
bool descriptor_close(struct descriptor *descriptor);

/* Keeps other libraries from the numbers of closed standard streams, until the result is given to
 * standard_streams_release. To the program they still look closed. */
unsigned standard_streams_reserve(void);
void standard_streams_release(unsigned reserved);
