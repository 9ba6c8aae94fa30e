/* Session processes that are started ahead of need, so that a client does not wait for one. */
#pragma once

#include "server/gateway/accounts.h"
#include "server/gateway/process.h"

enum {
    SANDBOX_MECHANISM_COUNT = 3
};

/* What the first process said, before it had a client. */
struct process_facts {
    char tier[sizeof((struct channel_report *)0)->tier];
    char *sandbox[SANDBOX_MECHANISM_COUNT]; /* The names of the mechanisms that hold. */
    size_t sandbox_count;
    bool has_mesa;
};

/* Called once: when the first process is ready, or has failed. */
typedef void spares_started(void *user, bool ready);

struct spares {
    uv_loop_t *loop;
    const struct settings *settings;
    TAILQ_HEAD(, process) waiting; /* Owned, oldest first. */
    unsigned count;
    uint64_t next_start; /* None is started before this time. */
    bool failing;        /* The last one to be started did not become ready. */
    bool crowded;        /* There are so many sessions that memory matters more than speed. */
    struct process_facts facts;
    spares_started *started; /* NULL once it has been called. */
    void *user;
};

/* Starts the first process, however few are to be kept. False if that failed. */
bool spares_init(struct spares *spares, uv_loop_t *loop, const struct settings *settings,
                 spares_started *started, void *user);

/* Ends the processes that wait. */
void spares_destroy(struct spares *spares);

/* Gives away the process that will be ready soonest, or a new one. NULL on failure. */
struct process *spares_take(struct spares *spares, const struct account *account,
                            process_changed *changed, void *user);

/* Starts a process if one is missing. */
void spares_tick(struct spares *spares);
