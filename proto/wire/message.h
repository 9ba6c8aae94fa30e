/* Messages as bytes: the length before each, and unpacking within a bound on memory. */
#pragma once

#include <farlight.pb-c.h>

#include "proto/base/bytes.h"
#include "proto/wire/capabilities.h"

enum {
    PROTOCOL_VERSION = 1,
    MESSAGE_PREFIX_SIZE = 4,
    MAX_FRAME_SIDE = 16384, /* A server may allow less. */
    BATCH_MAX_COMMANDS = 16384,
    LINK_MESSAGE_MAX_SIZE = 2048,
    RESUME_SECRET_SIZE = 32,
    HEARTBEATS_PER_SILENCE = 5,
};

/* Senders split bulk data into parts of this size. */
#define MESSAGE_PART_SIZE (256 * KIB)

/* Every server takes messages up to the first size, and sends none above the second. */
#define MESSAGE_SAFE_FROM_CLIENT (1 * MIB)
#define MESSAGE_MAX_FROM_SERVER (2 * MIB)

/* The memory that unpacked messages live in. All zeros is an empty one. */
struct arena {
    struct bytes block;
};

/* Reads the length that stands before a message. */
static inline size_t message_length(const uint8_t prefix[MESSAGE_PREFIX_SIZE])
{
    return prefix[0] | (size_t)prefix[1] << 8 | (size_t)prefix[2] << 16 | (size_t)prefix[3] << 24;
}

/* Whether a message, given without its length, is about the link and not for the session. Its
 * first byte tells: the key of a field from 1 to 7. */
static inline bool message_is_link(const uint8_t *message, size_t size)
{
    return size > 0 && message[0] < 8 << 3;
}

/* Writes a message behind its length. `out` has room for both. Returns the bytes written. */
size_t message_pack(uint8_t *out, const ProtobufCMessage *message);

/* Appends a message behind its length. False if memory ran out. */
bool message_append(struct bytes *out, const ProtobufCMessage *message);

/* Unpacks a message that is given without its length. It lasts until the arena's next use, and
 * its bytes fields are aligned for any type. NULL if it is malformed, if it would take far more
 * memory than an honest message of its size, or if memory ran out. */
void *message_unpack(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                     const uint8_t *data, size_t size);

/* Whether a message_unpack that has just failed did so because memory ran out. */
static inline bool arena_ran_out(const struct arena *arena)
{
    return !arena->block.data;
}

void arena_destroy(struct arena *arena);
