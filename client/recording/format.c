#include "client/recording/format.h"

#include <string.h>
#include <unistd.h>
#include <zlib.h>

/* A transfer that treats the file as text changes the first byte or the line ends. */
static const uint8_t magic[12] = {0x89, 'f', 'a', 'r', 'l', 'i', 'g', 'h', 't', '\r', '\n', '\n'};

/* Where each field of a block's header starts. */
enum {
    AT_SESSION = 0,
    AT_KIND = 8,
    AT_SIZE = 12,
    AT_SUM = 16,
    AT_HEADER_SUM = 20,
};

static void store(uint8_t *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(value >> (8 * i));
}

static uint64_t load(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint64_t)bytes[i] << (8 * i);
    return value;
}

uint32_t checksum_add(uint32_t sum, const uint8_t *bytes, size_t size)
{
    return size ? (uint32_t)crc32_z(sum, bytes, size) : sum;
}

void preamble_encode(uint8_t bytes[PREAMBLE_SIZE])
{
    memcpy(bytes, magic, sizeof magic);
    store(bytes + sizeof magic, 4, RECORDING_VERSION);
}

uint32_t preamble_decode(const uint8_t bytes[PREAMBLE_SIZE])
{
    return memcmp(bytes, magic, sizeof magic) == 0 ? (uint32_t)load(bytes + sizeof magic, 4) : 0;
}

void block_encode(const struct block *block, uint8_t bytes[BLOCK_HEADER_SIZE])
{
    store(bytes + AT_SESSION, 8, block->session);
    store(bytes + AT_KIND, 4, block->kind);
    store(bytes + AT_SIZE, 4, block->size);
    store(bytes + AT_SUM, 4, block->sum);
    store(bytes + AT_HEADER_SUM, 4, checksum_add(0, bytes, AT_HEADER_SUM));
}

enum block_state block_read(int file, uint64_t file_size, uint64_t offset, struct block *block)
{
    uint8_t bytes[BLOCK_HEADER_SIZE];
    if (offset + sizeof bytes > file_size)
        return BLOCK_CUT;
    if (pread(file, bytes, sizeof bytes, (off_t)offset) != (ssize_t)sizeof bytes ||
        load(bytes + AT_HEADER_SUM, 4) != checksum_add(0, bytes, AT_HEADER_SUM))
        return BLOCK_DAMAGED;
    *block = (struct block){
        .session = load(bytes + AT_SESSION, 8),
        .kind = (uint32_t)load(bytes + AT_KIND, 4),
        .size = (uint32_t)load(bytes + AT_SIZE, 4),
        .sum = (uint32_t)load(bytes + AT_SUM, 4),
    };
    if (block->size > BLOCK_MAX_PAYLOAD)
        return BLOCK_DAMAGED;
    return offset + sizeof bytes + block->size > file_size ? BLOCK_CUT : BLOCK_WHOLE;
}
