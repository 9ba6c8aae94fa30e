/* The optional parts of the protocol. A Hello names those that the client has, and the Welcome
 * repeats those that the server has too. docs/protocol.md says what each gives. */
#pragma once

#include "proto/base/common.h"

enum wire_capability {
    CAPABILITY_RESUME = 1 << 0,
    CAPABILITY_COMPRESSION = 1 << 1,
    CAPABILITY_PROGRAMS = 1 << 2,
    CAPABILITY_MULTISAMPLE = 1 << 3,
    CAPABILITY_LATER_EXTENSIONS = 1 << 4,
    CAPABILITY_LIGHTING = 1 << 5,
    CAPABILITY_GL3 = 1 << 6,
};

enum {
    CAPABILITY_COUNT = 7,
    CAPABILITIES_ALL = (1 << CAPABILITY_COUNT) - 1,
};

/* The set that a message names. Unknown names are passed over. */
unsigned capabilities_named(char *const *names, size_t count);

/* Lists the names of a set, and returns how many there are. */
size_t capabilities_list(unsigned set, char *names[CAPABILITY_COUNT]);
