/* The layout of a recording: a preamble, then blocks. docs/recordings.md is its reference. */
#pragma once

#include "proto/base/common.h"

enum {
    RECORDING_VERSION = 1,
    PREAMBLE_SIZE = 16,
    BLOCK_HEADER_SIZE = 24,
    RECORDING_WINDOW_LOG = 23, /* Compression looks back 8 MiB, so over whole frames. */
};

#define RECORDING_MAX_MESSAGE (2 * MIB)
#define BLOCK_MAX_PAYLOAD (3 * MIB)

enum block_kind {
    BLOCK_MESSAGE = 1, /* The piece of the session's zstd stream that holds one ClientMessage. */
    BLOCK_FACTS = 2,   /* One byte of enum frame_fact for each of the session's next frames. */
    BLOCK_END = 3,     /* The session was closed in good order. */
};

/* What the server said of a frame. */
enum frame_fact {
    FACT_INDEPENDENT = 1, /* It owes nothing to what its surface held at the frame before. */
    FACT_CAPTURED = 2,    /* Pixels of the surface went into lasting state during it. */
};

struct block {
    uint64_t session; /* Where in the file the session's first block starts. */
    uint32_t kind;
    uint32_t size; /* Of the payload. */
    uint32_t sum;  /* Of all the session's payloads so far, so that a lost block shows too. */
};

void preamble_encode(uint8_t bytes[PREAMBLE_SIZE]);

/* The version that a file's first bytes state, or 0 if they are not those of a recording. */
uint32_t preamble_decode(const uint8_t bytes[PREAMBLE_SIZE]);

void block_encode(const struct block *block, uint8_t bytes[BLOCK_HEADER_SIZE]);

enum block_state {
    BLOCK_WHOLE,
    BLOCK_CUT,     /* The file ends before the block does. */
    BLOCK_DAMAGED, /* The header is wrong, or cannot be read. */
};

/* Reads the header of the block at `offset` in a file of `file_size` bytes. */
enum block_state block_read(int file, uint64_t file_size, uint64_t offset, struct block *block);

/* Carries a checksum on over more bytes. It starts at 0. */
uint32_t checksum_add(uint32_t sum, const uint8_t *bytes, size_t size);
