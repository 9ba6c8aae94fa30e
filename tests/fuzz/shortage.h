/* The linker sends the product's allocations through here. Large ones fail, as they do under a
 * session's memory limit, and fresh memory holds a byte of the fuzzer's choice. */
#pragma once

#include "proto/base/common.h"

struct shortage {
    uint8_t filling;
    bool no_mesa; /* Mesa's contexts cannot be made. They cost far more than all else in a run. */
};

/* It may change only between sessions. */
extern struct shortage shortage;
