/* Reads the blocks of one session of a recording, in order, and trusts none of them. */
#pragma once

#include <zstd.h>

#include "client/recording/format.h"
#include "proto/wire/message.h"

struct reader {
    int file;
    uint64_t file_size;
    uint32_t sum;
    ZSTD_DCtx *zstd; /* Owned. */
    struct bytes payload;
    struct bytes message;
    struct arena arena;
    const char *fault; /* Why the last block could not be used, unless that was its own fault. */
};

/* What a block holds. It lasts until the next is read, and its user may change it. */
struct record {
    uint32_t kind;                /* enum block_kind, or one from a later release. */
    Wire__ClientMessage *message; /* For BLOCK_MESSAGE. */
    const uint8_t *payload;
    size_t size;
};

/* False if memory ran out. */
bool reader_init(struct reader *reader, int file, uint64_t file_size);
void reader_destroy(struct reader *reader);

/* Gets ready for a session's first block. */
void reader_restart(struct reader *reader);

/* Reads the session's next block, which starts at `offset`. False if it cannot be used. */
bool reader_next(struct reader *reader, uint64_t offset, struct record *record);
