/* One client's session: its process, its time limits, and the wait for its client after a cut. */
#pragma once

#include "server/gateway/gateway.h"
#include "server/gateway/peer.h"

struct tenant {
    struct gateway *gateway;
    TAILQ_ENTRY(tenant) all;
    uint64_t id;
    struct process *process;       /* Owned. */
    struct connection *connection; /* NULL while the session is held. */
    struct account *account;       /* NULL on a server without tokens. */
    enum parting parting;          /* How the last connection ended. */
    bool resumable;
    uint8_t secret[RESUME_SECRET_SIZE];
    uint64_t started_at;
    uint64_t cut_at;
    uint64_t active_at;   /* When it last worked or moved bytes. */
    uint64_t activity;    /* A sum of counters, which changes as it does so. */
    uint32_t step;        /* The process's, at the last tick. */
    uint64_t step_millis; /* How long that step has worked. */
    uint64_t cpu_millis;  /* The process's, at the last tick. */
    uint64_t trimmed_at;  /* The head of the ring in when it was last trimmed. */

    /* An ended session lasts until its client has had the rest of its messages and a Failure. */
    bool ended;
    uint64_t ended_at;
    enum reason reason;
    char failure[sizeof((struct channel_report *)0)->failure];
};

/* NULL if no process could be had. */
struct tenant *tenant_new(struct gateway *gateway, struct account *account, const char *peer,
                          bool resumable);

/* The tenant has ended, and has no connection. */
void tenant_free(struct tenant *tenant);

/* The session with this secret, or NULL. The time that it takes tells nothing of any secret. */
struct tenant *tenant_find(struct gateway *gateway, const uint8_t *secret, size_t size);

/* Kills the process. The first reason is kept. */
void tenant_end(struct tenant *tenant, enum reason reason, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Its connection has gone. It is held if it can be resumed, and otherwise freed. */
void tenant_lose_connection(struct tenant *tenant);

/* Frees the held session whose client is most likely dead, of one account or of any if that is
 * NULL. False if there is none: a client that has only fallen silent may just be cut off. */
bool tenant_displace(struct gateway *gateway, const struct account *account);

/* Checks the time limits. It may free the tenant. */
void tenant_tick(struct tenant *tenant);
