/* Protobuf's encoding, for the two messages that are too hot for protobuf-c: Call and Frame. */
#pragma once

#include "proto/base/common.h"

enum {
    VARINT_MAX_SIZE = 10
};

/* The byte that starts a field whose number is below 16. */
#define NUMBER_KEY(field) ((field) << 3)
#define BYTES_KEY(field) ((field) << 3 | 2)

static inline size_t varint_size(uint64_t value)
{
    return (size_t)(70 - __builtin_clzll(value | 1)) / 7;
}

/* Returns the end of what it wrote. */
static inline uint8_t *varint_write(uint8_t *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *out++ = (uint8_t)value | 0x80;
    *out++ = (uint8_t)value;
    return out;
}

/* Returns the end of what it read, or NULL if that is not before `end`. */
static inline const uint8_t *varint_read(const uint8_t *in, const uint8_t *end, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; in < end && shift < 64; shift += 7) {
        *value |= (uint64_t)(*in & 0x7f) << shift;
        if (*in++ < 0x80)
            return in;
    }
    return NULL;
}
