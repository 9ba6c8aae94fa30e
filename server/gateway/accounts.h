/* What the gateway keeps for each token: its share of the sessions, and its counts. */
#pragma once

#include <sys/queue.h>

#include "proto/wire/token.h"

struct account {
    TAILQ_ENTRY(account) all;
    struct token token;
    /* It stands for the token in the log and the metrics. Unlike a hash, it cannot help anyone to
     * test a guess. Tokens count from 1 in the order in which they were first read. */
    uint64_t number;
    bool listed; /* Without this, the account lasts only until its sessions have ended. */
    unsigned sessions;
    uint64_t sessions_started;
    uint64_t refusals;
};

struct accounts {
    TAILQ_HEAD(, account) list; /* Owned. */
    uint64_t last_number;
};

void accounts_init(struct accounts *accounts);
void accounts_destroy(struct accounts *accounts);

/* Makes these, of struct token, the ones that admit. False if memory ran out for a new one. */
bool accounts_list(struct accounts *accounts, const struct bytes *tokens);

static inline bool accounts_needed(const struct accounts *accounts)
{
    return accounts->last_number > 0;
}

/* The account of a listed token, or NULL. The time that this takes depends only on the number of
 * tokens and on `size`. */
struct account *accounts_find(const struct accounts *accounts, const uint8_t *token, size_t size);

/* One of the account's sessions is gone. This may free it. */
void accounts_release(struct accounts *accounts, struct account *account);
