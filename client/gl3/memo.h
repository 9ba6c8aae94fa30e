/* The client cannot judge most calls after OpenGL 2.1, but it can remember. The same call in the
 * same state has the same outcome, and steady frames repeat both. So a call is keyed by its
 * arguments and by fingerprints of the state, and once a reply has shown that it raised no error,
 * it is known. */
#pragma once

#include "proto/base/bytes.h"
#include "proto/base/map.h"
#include "proto/calls/call.h"

/* Stands for some state. It takes an earlier value again when each slot does. All zeros is a first
 * state. */
struct fingerprint {
    struct map slots;
    uint64_t sum;     /* Over the slots. */
    uint64_t history; /* Counts the changes that no slot stands for. */
};

/* A value of 0 is a slot's first. */
void fingerprint_set(struct fingerprint *fingerprint, uint64_t slot, uint64_t value);
uint64_t fingerprint_get(const struct fingerprint *fingerprint, uint64_t slot);
uint64_t fingerprint_value(const struct fingerprint *fingerprint);

/* Makes it stand for a state that it has never stood for, with every slot at its first value. */
void fingerprint_restart(struct fingerprint *fingerprint);
void fingerprint_destroy(struct fingerprint *fingerprint);

enum {
    MEMO_ANSWER_SIZE = 128
};

struct answer {
    uint32_t result;
    uint32_t size;
    uint8_t data[];
};

/* All zeros is an empty one. When it is full it starts again. */
struct memo {
    struct map answers;    /* Owns each, by its key. */
    struct bytes unproven; /* The keys of the calls since the last reply. */
    uint32_t failed_calls; /* As that reply said. */
};

/* Never 0. */
uint64_t hash_pair(uint64_t one, uint64_t other);

/* Of the opcode, the values, and the inputs other than images. */
uint64_t hash_call(const struct call *call);

/* NULL if the call is not known. */
const struct answer *memo_find(const struct memo *memo, uint64_t key);
void memo_add(struct memo *memo, uint64_t key, uint32_t result, const void *data, size_t size);

/* Has a call known as soon as a reply shows that none has failed. */
void memo_suppose(struct memo *memo, uint64_t key);

/* Takes a reply's count. If that has risen it forgets everything, and returns false. */
bool memo_settle(struct memo *memo, uint32_t failed_calls);

void memo_destroy(struct memo *memo);
