/* What is known, and said, when memory runs out. */
#pragma once

#include <stdbool.h>

#define OUT_OF_MEMORY_FOR "the session ran out of memory for %s (--max-memory-mib)"

/* Set when an allocation has failed that a library asked for. Mesa does not always tell: it may
 * leave out a draw or a tile, and go on. */
extern _Atomic bool library_lacked_memory;
