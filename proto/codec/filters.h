/* The forms of an Upload's data: a difference from what the buffer holds, or planes, which compress
 * better than arrays of numbers do. gl.proto defines both. */
#pragma once

#include <gl.pb-c.h>

#include "proto/base/bytes.h"

enum {
    FILTER_MAX_ELEMENT_SIZE = 255
};

/* The memory that filtered data live in. All zeros is an empty one. */
struct filter {
    struct bytes spans;
    struct bytes data;
    struct ZSTD_CCtx_s *trials; /* Owned. */
};

/* Each rewrites a plain upload, which then lasts until the filter's next use. If that would not
 * pay, or memory ran out, it returns false and changes nothing. `old` is what the upload
 * overwrites. */
bool filter_to_difference(struct filter *filter, Wire__Upload *upload, const uint8_t *old);
bool filter_to_planes(struct filter *filter, Wire__Upload *upload, size_t element_size);

void filter_destroy(struct filter *filter);

/* How many bytes from its offset an upload of any form covers, or UINT64_MAX if it is malformed. */
uint64_t filter_reach(const Wire__Upload *upload);

/* Writes a well-formed upload into that many bytes. */
void filter_apply(const Wire__Upload *upload, uint8_t *place);
