#include "client/recording/reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool reader_init(struct reader *reader, int file, uint64_t file_size)
{
    *reader = (struct reader){.file = file, .file_size = file_size, .zstd = ZSTD_createDCtx()};
    if (!reader->zstd)
        return false;
    ZSTD_DCtx_setParameter(reader->zstd, ZSTD_d_windowLogMax, RECORDING_WINDOW_LOG);
    return true;
}

void reader_destroy(struct reader *reader)
{
    ZSTD_freeDCtx(reader->zstd);
    bytes_destroy(&reader->payload);
    bytes_destroy(&reader->message);
    arena_destroy(&reader->arena);
}

void reader_restart(struct reader *reader)
{
    reader->sum = 0;
    ZSTD_DCtx_reset(reader->zstd, ZSTD_reset_session_only);
}

static bool decompress(struct reader *reader)
{
    struct bytes *message = &reader->message;
    ZSTD_inBuffer in = {.src = reader->payload.data, .size = reader->payload.size};
    message->size = 0;
    /* zstd may hold more back for as long as it fills the room that it is given. */
    do {
        if (!bytes_reserve(message, 1))
            return false;
        ZSTD_outBuffer out = {message->data, message->capacity, message->size};
        if (ZSTD_isError(ZSTD_decompressStream(reader->zstd, &out, &in)) ||
            out.pos > RECORDING_MAX_MESSAGE)
            return false;
        message->size = out.pos;
    } while (in.pos < in.size || message->size == message->capacity);
    return true;
}

static bool read_record(struct reader *reader, uint64_t offset, struct record *record)
{
    struct block block;
    if (block_read(reader->file, reader->file_size, offset, &block) != BLOCK_WHOLE)
        return false;
    reader->payload.size = 0;
    uint8_t *payload = bytes_extend(&reader->payload, block.size);
    off_t start = (off_t)(offset + BLOCK_HEADER_SIZE);
    if (!payload || pread(reader->file, payload, block.size, start) != (ssize_t)block.size)
        return false;
    reader->sum = checksum_add(reader->sum, payload, block.size);
    if (reader->sum != block.sum)
        return false;

    *record = (struct record){.kind = block.kind, .payload = payload, .size = block.size};
    if (block.kind != BLOCK_MESSAGE)
        return true;
    if (decompress(reader)) {
        record->message = message_unpack(&reader->arena, &wire__client_message__descriptor,
                                         reader->message.data, reader->message.size);
    }
    return record->message != NULL;
}

bool reader_next(struct reader *reader, uint64_t offset, struct record *record)
{
    errno = 0;
    bool read = read_record(reader, offset, record);
    reader->fault = read || !errno ? NULL : strerror(errno);
    return read;
}
