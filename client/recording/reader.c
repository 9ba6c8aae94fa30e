#include "client/recording/reader.h"

#include <stdlib.h>
#include <unistd.h>

/* A byte more than any message has, so that a full buffer means one that is too long. */
#define MESSAGE_ROOM (RECORDING_MAX_MESSAGE + 1)

bool reader_init(struct reader *reader, int file, uint64_t file_size)
{
    *reader = (struct reader){
        .file = file,
        .file_size = file_size,
        .zstd = ZSTD_createDCtx(),
        .payload = malloc(BLOCK_MAX_PAYLOAD),
        .message = malloc(MESSAGE_ROOM),
    };
    if (!reader->zstd || !reader->payload || !reader->message) {
        reader_destroy(reader);
        return false;
    }
    ZSTD_DCtx_setParameter(reader->zstd, ZSTD_d_windowLogMax, RECORDING_WINDOW_LOG);
    return true;
}

void reader_destroy(struct reader *reader)
{
    ZSTD_freeDCtx(reader->zstd);
    free(reader->payload);
    free(reader->message);
    arena_destroy(&reader->arena);
    *reader = (struct reader){0};
}

void reader_restart(struct reader *reader)
{
    reader->sum = 0;
    ZSTD_DCtx_reset(reader->zstd, ZSTD_reset_session_only);
}

static Wire__ClientMessage *unpack(struct reader *reader, size_t size)
{
    ZSTD_inBuffer in = {.src = reader->payload, .size = size};
    ZSTD_outBuffer out = {.dst = reader->message, .size = MESSAGE_ROOM};
    while (in.pos < in.size) {
        if (ZSTD_isError(ZSTD_decompressStream(reader->zstd, &out, &in)) || out.pos == out.size)
            return NULL;
    }
    return message_unpack(&reader->arena, &wire__client_message__descriptor, out.dst, out.pos);
}

bool reader_next(struct reader *reader, uint64_t offset, struct record *record)
{
    struct block block;
    if (block_read(reader->file, reader->file_size, offset, &block) != BLOCK_WHOLE)
        return false;
    off_t payload_offset = (off_t)(offset + BLOCK_HEADER_SIZE);
    if (pread(reader->file, reader->payload, block.size, payload_offset) != (ssize_t)block.size)
        return false;
    reader->sum = checksum_add(reader->sum, reader->payload, block.size);
    if (reader->sum != block.sum)
        return false;

    *record = (struct record){.kind = block.kind, .payload = reader->payload, .size = block.size};
    if (block.kind != BLOCK_MESSAGE)
        return true;
    record->message = unpack(reader, block.size);
    return record->message != NULL;
}
