#include "client/gl3/memo.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "proto/calls/image.h"

enum {
    MAX_ANSWERS = 65536,
    MAX_SLOTS = 65536,
};

uint64_t hash_pair(uint64_t one, uint64_t other)
{
    return XXH3_64bits((uint64_t[]){one, other}, 2 * sizeof one) | 1;
}

uint64_t hash_call(const struct call *call)
{
    const struct call_info *info = call_info(call);
    uint64_t words[1 + CALL_MAX_ARGS] = {call->opcode};
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        union arg arg = call->args[i];
        size_t size = 0;
        if (param->role < ROLE_INPUT)
            words[1 + i] = param->type == TYPE_DOUBLE ? arg.bits : arg.u;
        else if (param->role == ROLE_INPUT && arg.in && !param_is_image(param) &&
                 !(info->flags & CALL_EDITS_TEXELS) && !call_payload_size(API_CORE, call, i, &size))
            words[1 + i] = XXH3_64bits(arg.in, size);
    }
    return XXH3_64bits(words, (1U + info->param_count) * sizeof *words) | 1;
}

uint64_t fingerprint_get(const struct fingerprint *fingerprint, uint64_t slot)
{
    return (uintptr_t)map_get(&fingerprint->slots, slot);
}

void fingerprint_set(struct fingerprint *fingerprint, uint64_t slot, uint64_t value)
{
    uint64_t old = fingerprint_get(fingerprint, slot);
    fingerprint->sum += (value ? hash_pair(slot, value) : 0) - (old ? hash_pair(slot, old) : 0);
    void *stored = (void *)(uintptr_t)value; // NOLINT(performance-no-int-to-ptr): a hash
    if (!value)
        map_take(&fingerprint->slots, slot);
    else if (fingerprint->slots.count >= MAX_SLOTS || !map_put(&fingerprint->slots, slot, stored))
        fingerprint_restart(fingerprint);
}

uint64_t fingerprint_value(const struct fingerprint *fingerprint)
{
    return hash_pair(fingerprint->history, fingerprint->sum);
}

void fingerprint_restart(struct fingerprint *fingerprint)
{
    fingerprint_destroy(fingerprint);
    fingerprint->sum = 0;
    fingerprint->history++;
}

void fingerprint_destroy(struct fingerprint *fingerprint)
{
    map_destroy(&fingerprint->slots, NULL);
}

const struct answer *memo_find(const struct memo *memo, uint64_t key)
{
    return map_get(&memo->answers, key);
}

/* Without the memory, the call is merely asked about again. */
void memo_add(struct memo *memo, uint64_t key, uint32_t result, const void *data, size_t size)
{
    if (memo->answers.count >= MAX_ANSWERS)
        map_destroy(&memo->answers, free);
    struct answer *answer =
        size <= MEMO_ANSWER_SIZE && !memo_find(memo, key) ? malloc(sizeof *answer + size) : NULL;
    if (!answer)
        return;
    *answer = (struct answer){result, (uint32_t)size};
    if (size)
        memcpy(answer->data, data, size);
    if (!map_put(&memo->answers, key, answer))
        free(answer);
}

/* A program that seldom waits has its latest calls proven. */
void memo_suppose(struct memo *memo, uint64_t key)
{
    if (memo->unproven.size >= MAX_ANSWERS / 4 * sizeof key)
        memo->unproven.size = 0;
    bytes_append(&memo->unproven, &key, sizeof key);
}

bool memo_settle(struct memo *memo, uint32_t failed_calls)
{
    bool clean = failed_calls == memo->failed_calls;
    const uint64_t *keys = (const uint64_t *)memo->unproven.data;
    for (size_t i = 0; clean && i < memo->unproven.size / sizeof *keys; i++)
        memo_add(memo, keys[i], 0, NULL, 0);
    if (!clean)
        map_destroy(&memo->answers, free);
    memo->unproven.size = 0;
    memo->failed_calls = failed_calls;
    return clean;
}

void memo_destroy(struct memo *memo)
{
    map_destroy(&memo->answers, free);
    bytes_destroy(&memo->unproven);
}
