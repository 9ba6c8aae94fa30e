#include "server/gateway/spares.h"

#include "proto/base/text.h"
#include "proto/wire/message.h"
#include "server/gateway/log.h"
#include "server/gateway/shader_cache.h"
#include "server/sandbox/sandbox.h"

enum {
    /* A new process would take the CPU from the first frames of the client that has just come. */
    REFILL_DELAY_MILLIS = 30,
    RETRY_DELAY_MILLIS = 1000,
};

static void learn_facts(struct process_facts *facts, const struct channel_report *report)
{
    static const struct {
        enum sandbox_mechanism bit;
        char *name;
        const char *without;
    } mechanisms[SANDBOX_MECHANISM_COUNT] = {
        {SANDBOX_UNPRIVILEGED, "unprivileged", "sessions keep the user that the server runs as"},
        {SANDBOX_LANDLOCK, "landlock", "only seccomp keeps sessions from files"},
        {SANDBOX_SECCOMP, "seccomp", "sessions can use the network and signal other processes"},
    };
    facts->has_mesa = report->has_mesa != 0;
    copy_printable(facts->tier, sizeof facts->tier, report->tier);
    for (size_t i = 0; i < COUNT_OF(mechanisms); i++) {
        if (report->sandbox & mechanisms[i].bit)
            facts->sandbox[facts->sandbox_count++] = mechanisms[i].name;
        else
            LOG(LEVEL_WARNING, "sandbox_incomplete", LOG_STRING("missing", mechanisms[i].name),
                LOG_STRING("effect", mechanisms[i].without));
    }
}

static void unlist(struct spares *spares, struct process *process)
{
    TAILQ_REMOVE(&spares->waiting, process, spares);
    spares->count--;
}

static void note_failure(struct spares *spares)
{
    spares->failing = true;
    spares->next_start = uv_now(spares->loop) + RETRY_DELAY_MILLIS;
}

static void on_change(void *user, struct process *process)
{
    struct spares *spares = user;
    spares_started *started = spares->started;
    if (process->exited) {
        LOG(LEVEL_ERROR, "process_failed", LOG_STRING("error", process->failure));
        unlist(spares, process);
        process_free(process);
        note_failure(spares);
    } else if (process->channel.page->stage != STAGE_STARTING) {
        spares->failing = false;
        if (process->channel.page->stage == STAGE_WARM)
            channel_warm(&process->channel);
        if (started)
            learn_facts(&spares->facts, &process->channel.page->report);
    } else {
        return;
    }
    spares->started = NULL;
    if (started)
        started(spares->user, !spares->failing);
}

static struct process *start_one(struct spares *spares, const struct account *account)
{
    char folder[PATH_MAX];
    const char *cache = shader_cache_folder(folder, spares->settings, account) ? folder : NULL;
    struct process *process =
        process_new(spares->loop, spares->settings, spares->crowded, cache, on_change, spares);
    if (!process) {
        note_failure(spares);
        return NULL;
    }
    TAILQ_INSERT_TAIL(&spares->waiting, process, spares);
    spares->count++;
    return process;
}

bool spares_init(struct spares *spares, uv_loop_t *loop, const struct settings *settings,
                 spares_started *started, void *user)
{
    *spares = (struct spares){.loop = loop, .settings = settings, .started = started, .user = user};
    TAILQ_INIT(&spares->waiting);
    return start_one(spares, NULL) != NULL;
}

void spares_destroy(struct spares *spares)
{
    for (struct process *process; (process = TAILQ_FIRST(&spares->waiting));) {
        unlist(spares, process);
        process_free(process);
    }
}

struct process *spares_take(struct spares *spares, const struct account *account,
                            process_changed *changed, void *user)
{
    /* A new process is ready sooner than one that is in the middle of warming up. */
    struct process *process = TAILQ_FIRST(&spares->waiting);
    while (process && process->channel.page->stage == STAGE_WARMING)
        process = TAILQ_NEXT(process, spares);
    /* A spare's sandbox has closed without knowing which token's shaders it may reach. */
    if (!process || (account && spares->settings->shader_cache && !spares->settings->one_user))
        process = start_one(spares, account);
    if (!process)
        return NULL;
    unlist(spares, process);
    process_assign(process, changed, user);
    spares->next_start = MAX(spares->next_start, uv_now(spares->loop) + REFILL_DELAY_MILLIS);
    return process;
}

void spares_tick(struct spares *spares)
{
    /* After a failure one is started in any case, to learn when the trouble has passed. */
    unsigned wanted = MAX(spares->settings->warm, spares->failing ? 1U : 0U);
    if (!spares->started && spares->count < wanted && uv_now(spares->loop) >= spares->next_start)
        start_one(spares, NULL);
}
