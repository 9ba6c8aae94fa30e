/* The files of page/, which the build puts into the program. */
#pragma once

#include "proto/base/common.h"

struct page_file {
    const char *name;
    const unsigned char *data;
    size_t size;
};

/* One without a name ends them. */
extern const struct page_file page_files[];
