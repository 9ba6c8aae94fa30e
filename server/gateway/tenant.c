#include "server/gateway/tenant.h"

#include <stdarg.h>
#include <stdlib.h>
#include <sys/random.h>

#include "server/gateway/connection.h"
#include "server/gateway/lists.h"
#include "server/gateway/log.h"

enum {
    /* A live client is back within moments, so a server that drains waits no longer for one. */
    DRAINING_HOLD_MILLIS = 3000,
    /* A client that is connected has at least this long to read an ended session's messages. */
    LAST_READ_MILLIS = 10000,
    /* A server is crowded above both. Most of its sessions then wait for a CPU at any time. */
    CROWD_SESSIONS = 32,
    CROWD_SESSIONS_PER_CPU = 4,
};

static uint64_t token_of(const struct tenant *tenant)
{
    return tenant->account ? tenant->account->number : 0;
}

void tenant_end(struct tenant *tenant, enum reason reason, const char *format, ...)
{
    if (tenant->ended)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(tenant->failure, sizeof tenant->failure, format, arguments);
    va_end(arguments);
    tenant->ended = true;
    tenant->ended_at = gateway_now(tenant->gateway);
    tenant->reason = reason;
    tenant->gateway->metrics.ended[reason]++;

    struct process *process = tenant->process;
    process_look(process);
    process_kill(process);
    LOG(reason == REASON_CLOSED ? LEVEL_INFO : LEVEL_WARNING, "session_ended",
        LOG_NUMBER("session", tenant->id), LOG_STRING("reason", reason_name(reason)),
        LOG_STRING("detail", tenant->failure),
        LOG_NUMBER("millis", tenant->ended_at - tenant->started_at),
        LOG_NUMBER("bytes_in", process->in.head), LOG_NUMBER("bytes_out", process->out.head),
        LOG_TOKEN(token_of(tenant)));
}

static void look(struct tenant *tenant)
{
    struct process *process = tenant->process;
    if (tenant->ended)
        return;
    if (!process_look(process))
        tenant_end(tenant, REASON_LOST, "the session's process has damaged its channel");
    else if (process->exited)
        tenant_end(tenant, reason_of(process->cause), "%s", process->failure);
}

static void on_change(void *user, struct process *process)
{
    (void)process;
    struct tenant *tenant = user;
    look(tenant);
    if (tenant->connection)
        connection_pump(tenant->connection);
}

static void count_tenants(struct gateway *gateway, unsigned count)
{
    gateway->tenant_count = count;
    gateway->spares.crowded =
        count > CROWD_SESSIONS && count > CROWD_SESSIONS_PER_CPU * uv_available_parallelism();
}

struct tenant *tenant_new(struct gateway *gateway, struct account *account, const char *peer,
                          bool resumable)
{
    struct tenant *tenant = malloc(sizeof *tenant);
    if (!tenant)
        return NULL;
    *tenant = (struct tenant){
        .gateway = gateway,
        .account = account,
        .resumable = resumable,
        .started_at = gateway_now(gateway),
        .active_at = gateway_now(gateway),
    };
    if (getrandom(tenant->secret, sizeof tenant->secret, 0) == sizeof tenant->secret)
        tenant->process = spares_take(&gateway->spares, account, on_change, tenant);
    if (!tenant->process) {
        free(tenant);
        return NULL;
    }
    tenant->id = ++gateway->metrics.sessions;
    TAILQ_INSERT_TAIL(&gateway->tenants, tenant, all);
    count_tenants(gateway, gateway->tenant_count + 1);
    if (account) {
        account->sessions++;
        account->sessions_started++;
    }
    LOG(LEVEL_INFO, "session_started", LOG_NUMBER("session", tenant->id), LOG_STRING("peer", peer),
        LOG_NUMBER("pid", (uint64_t)tenant->process->handle.pid), LOG_TOKEN(token_of(tenant)));
    return tenant;
}

void tenant_free(struct tenant *tenant)
{
    TAILQ_REMOVE(&tenant->gateway->tenants, tenant, all);
    count_tenants(tenant->gateway, tenant->gateway->tenant_count - 1);
    if (tenant->account)
        accounts_release(&tenant->gateway->access.accounts, tenant->account);
    process_free(tenant->process);
    free(tenant);
}

struct tenant *tenant_find(struct gateway *gateway, const uint8_t *secret, size_t size)
{
    struct tenant *found = NULL;
    if (size != RESUME_SECRET_SIZE)
        return NULL;
    FOR_EACH_LISTED (struct tenant, each, &gateway->tenants)
        if (CRYPTO_memcmp(each->secret, secret, size) == 0 && each->resumable)
            found = each;
    return found;
}

void tenant_lose_connection(struct tenant *tenant)
{
    tenant->parting = tenant->connection->peer.parting;
    tenant->connection = NULL;
    tenant->cut_at = gateway_now(tenant->gateway);
    if (tenant->resumable && !tenant->ended) {
        LOG(LEVEL_INFO, "session_held", LOG_NUMBER("session", tenant->id));
        return;
    }
    tenant_end(tenant, REASON_CLOSED, "the client closed its connection");
    tenant_free(tenant);
}

/* One that has ended is only held to tell its client why, so it goes first. */
static unsigned readiness_to_go(const struct tenant *tenant)
{
    if (tenant->connection)
        return 0;
    return tenant->ended ? PARTING_RESET + 1 : tenant->parting;
}

bool tenant_displace(struct gateway *gateway, const struct account *account)
{
    struct tenant *chosen = NULL;
    FOR_EACH_LISTED (struct tenant, each, &gateway->tenants) {
        unsigned readiness = account && each->account != account ? 0 : readiness_to_go(each);
        if (readiness && (!chosen || readiness > readiness_to_go(chosen) ||
                          (readiness == readiness_to_go(chosen) && each->cut_at < chosen->cut_at)))
            chosen = each;
    }
    if (!chosen)
        return false;
    tenant_end(chosen, REASON_ABANDONED, "the client had hung up, and another needed the room");
    tenant_free(chosen);
    return true;
}

/* How much of the last tick counts as work. Waiting for the client to read does not. What a batch
 * has left running on Mesa's threads does, and only the CPU time tells of that. */
static uint64_t millis_worked(struct tenant *tenant, uint32_t step)
{
    uint64_t before = tenant->cpu_millis;
    tenant->cpu_millis = process_cpu_millis(tenant->process);
    if (step % 2 == 1 && !tenant->process->channel.page->out.asleep)
        return TICK_MILLIS;
    return MIN(tenant->cpu_millis - MIN(before, tenant->cpu_millis), TICK_MILLIS);
}

static void check_clocks(struct tenant *tenant)
{
    const struct settings *settings = tenant->gateway->settings;
    const struct process *process = tenant->process;
    uint64_t now = gateway_now(tenant->gateway);
    uint32_t step = process->channel.page->step;
    uint64_t worked = millis_worked(tenant, step);

    tenant->step_millis = step == tenant->step ? tenant->step_millis + worked : 0;
    tenant->step = step;
    uint64_t activity = process->in.head + process->out.head + process->out.tail;
    if (worked == TICK_MILLIS || activity != tenant->activity)
        tenant->active_at = now;
    tenant->activity = activity;

    if (tenant->step_millis >= settings->batch_timeout)
        tenant_end(tenant, REASON_LIMIT,
                   "one batch of commands ran past the server's limit of %g s (--batch-timeout)",
                   settings->batch_timeout / 1000.0);
    else if (now - tenant->active_at >= settings->idle_timeout)
        tenant_end(tenant, REASON_LIMIT,
                   "the session was idle past the server's limit of %g s (--idle-timeout)",
                   settings->idle_timeout / 1000.0);
}

static void trim_if_idle(struct tenant *tenant)
{
    const struct process *process = tenant->process;
    bool gathering = tenant->connection && tenant->connection->intake.place;
    if (!gathering && process->in.tail == process->in.head &&
        process->in.head != tenant->trimmed_at &&
        (process->thrifty ||
         gateway_now(tenant->gateway) - tenant->active_at >= CHANNEL_TRIM_MILLIS)) {
        ring_trim(&process->channel.in, process->in.tail, process->in.head);
        tenant->trimmed_at = process->in.head;
    }
}

void tenant_tick(struct tenant *tenant)
{
    const struct gateway *gateway = tenant->gateway;
    uint64_t now = gateway_now(gateway);
    uint32_t grace = gateway->settings->resume_grace;
    tenant->process->thrifty = gateway->spares.crowded;
    look(tenant);
    if (!tenant->ended) {
        check_clocks(tenant);
        trim_if_idle(tenant);
    }
    if (tenant->connection) {
        if (tenant->ended && now - tenant->ended_at >= MAX(grace, LAST_READ_MILLIS))
            connection_close(tenant->connection);
    } else if (now - tenant->cut_at >=
               (gateway->draining ? MIN(grace, DRAINING_HOLD_MILLIS) : grace)) {
        tenant_end(tenant, REASON_ABANDONED, "the client did not come back");
        tenant_free(tenant);
    }
}
