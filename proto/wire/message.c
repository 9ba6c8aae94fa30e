#include "proto/wire/message.h"

#include <stdalign.h>
#include <string.h>

#include "proto/wire/sanitized.h"

/* Under AddressSanitizer each allocation has a gap behind it that must not be touched. */
#if SANITIZED
#include <sanitizer/asan_interface.h>
#define GAP 1
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#define GAP 0
#endif

/* One attempt at unpacking, in the first `limit` bytes of a block. */
struct bump {
    uint8_t *start;
    size_t used;
    size_t limit;
    bool exhausted;
};

size_t message_pack(uint8_t *out, const ProtobufCMessage *message)
{
    size_t size = protobuf_c_message_pack(message, out + MESSAGE_PREFIX_SIZE);
    for (unsigned i = 0; i < MESSAGE_PREFIX_SIZE; i++)
        out[i] = (uint8_t)(size >> 8 * i);
    return MESSAGE_PREFIX_SIZE + size;
}

bool message_append(struct bytes *out, const ProtobufCMessage *message)
{
    size_t size = MESSAGE_PREFIX_SIZE + protobuf_c_message_get_packed_size(message);
    uint8_t *end = bytes_extend(out, size);
    if (end)
        message_pack(end, message);
    return end != NULL;
}

static void *bump_allocate(void *user, size_t size)
{
    struct bump *bump = user;
    size_t padded = (size + GAP + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (padded < size || padded > bump->limit - bump->used) {
        bump->exhausted = true;
        return NULL;
    }
    uint8_t *memory = bump->start + bump->used;
    bump->used += padded;
    ASAN_UNPOISON_MEMORY_REGION(memory, size);
    return memory;
}

static void bump_release(void *user, void *memory)
{
    (void)user;
    (void)memory;
}

/* Packed numbers grow eightfold, and a full batch of the smallest commands needs a fixed sum. */
static size_t allowance_for(size_t size)
{
    return 16 * size + (size_t)BATCH_MAX_COMMANDS * 512;
}

void *message_unpack(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                     const uint8_t *data, size_t size)
{
    struct bytes *block = &arena->block;
    size_t allowance = allowance_for(size);

    /* The block cannot move under a half-made message, so one that overflows it starts again. */
    for (size_t wanted = size + 4 * KIB;; wanted = MIN(4 * block->capacity, allowance)) {
        if (wanted > block->capacity) {
            bytes_destroy(block);
            if (!bytes_reserve(block, wanted))
                return NULL;
        }
        ASAN_POISON_MEMORY_REGION(block->data, block->capacity);
        struct bump bump = {.start = block->data, .limit = MIN(block->capacity, allowance)};
        ProtobufCAllocator allocator = {bump_allocate, bump_release, &bump};
        void *message = protobuf_c_message_unpack(descriptor, &allocator, size, data);
        if (message || !bump.exhausted || bump.limit == allowance)
            return message;
    }
}

void arena_destroy(struct arena *arena)
{
    bytes_destroy(&arena->block);
}
