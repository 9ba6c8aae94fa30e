/* Confines a session process before it reads anything from a client. docs/security.md says what
 * each mechanism denies. A build with AddressSanitizer, whose run time needs what they deny, takes
 * none of them. */
#pragma once

#include "proto/base/common.h"

enum sandbox_mechanism {
    SANDBOX_UNPRIVILEGED = 1, /* Not root, and without capabilities. */
    SANDBOX_LANDLOCK = 2,
    SANDBOX_SECCOMP = 4,
};

enum file_access {
    FILES_SHUT,
    FILES_READ,   /* The system's libraries. This and the next need Landlock. */
    FILES_CACHED, /* Files below the current folder may be written as well. */
};

/* The first half: gives up root, and all files but the system's libraries and, if it `caches`, the
 * current folder. It binds only the calling thread and those that it starts later, so it comes
 * before the first of them. Returns the mechanisms that hold. */
unsigned sandbox_begin(bool caches);

/* The second half, for all threads: limits private memory to `memory` bytes, and filters system
 * calls. Returns the mechanisms that hold now, or -1 if the limits could not be set. */
int sandbox_seal(unsigned held, uint64_t memory, enum file_access access);
