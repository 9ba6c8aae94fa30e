#include "server/gateway/metrics.h"

#include <inttypes.h>

#include "server/gateway/gateway.h"
#include "server/gateway/lists.h"
#include "server/gateway/tenant.h"

static const struct {
    const char *name;
    Wire__Failure__Cause cause;
    bool ends;    /* Whether a session can end for it. */
    bool refuses; /* Whether a connection can be refused for it. */
} reasons[REASON_COUNT] = {
    [REASON_CLOSED] = {"closed", WIRE__FAILURE__CAUSE__CAUSE_UNKNOWN, true, false},
    [REASON_ABANDONED] = {"abandoned", WIRE__FAILURE__CAUSE__CAUSE_UNKNOWN, true, false},
    [REASON_PROTOCOL] = {"protocol", WIRE__FAILURE__CAUSE__CAUSE_PROTOCOL, true, true},
    [REASON_DENIED] = {"denied", WIRE__FAILURE__CAUSE__CAUSE_REFUSED, true, true},
    [REASON_BUSY] = {"busy", WIRE__FAILURE__CAUSE__CAUSE_BUSY, false, true},
    [REASON_LIMIT] = {"limit", WIRE__FAILURE__CAUSE__CAUSE_LIMIT, true, false},
    [REASON_UNSUPPORTED] = {"unsupported", WIRE__FAILURE__CAUSE__CAUSE_UNSUPPORTED, true, false},
    [REASON_LOST] = {"lost", WIRE__FAILURE__CAUSE__CAUSE_LOST, true, true},
    [REASON_TIMEOUT] = {"timeout", WIRE__FAILURE__CAUSE__CAUSE_BUSY, false, true},
    [REASON_STOPPED] = {"stopped", WIRE__FAILURE__CAUSE__CAUSE_LOST, true, false},
    [REASON_TLS] = {"tls", WIRE__FAILURE__CAUSE__CAUSE_REFUSED, false, true},
    [REASON_RATE] = {"rate", WIRE__FAILURE__CAUSE__CAUSE_BUSY, false, true},
};

const char *reason_name(enum reason reason)
{
    return reasons[reason].name;
}

Wire__Failure__Cause reason_cause(enum reason reason)
{
    return reasons[reason].cause;
}

enum reason reason_of(Wire__Failure__Cause cause)
{
    for (enum reason reason = REASON_PROTOCOL; reason < REASON_COUNT; reason++)
        if (reasons[reason].ends && reasons[reason].cause == cause)
            return reason;
    return REASON_LOST;
}

static void put_heading(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void put_by_reason(FILE *out, const char *name, const char *help, const uint64_t *counts,
                          bool ends)
{
    put_heading(out, name, "counter", help);
    for (size_t i = 0; i < REASON_COUNT; i++)
        if (ends ? reasons[i].ends : reasons[i].refuses)
            fprintf(out, "%s{reason=\"%s\"} %" PRIu64 "\n", name, reasons[i].name, counts[i]);
}

static unsigned count_held(const struct gateway *gateway)
{
    unsigned held = 0;
    FOR_EACH_LISTED (struct tenant, each, &gateway->tenants)
        held += !each->connection && !each->ended;
    return held;
}

static void put_by_token(FILE *out, const struct accounts *accounts)
{
    static const char *const families[][3] = {
        {"farlight_token_sessions", "gauge", "A token's open sessions."},
        {"farlight_token_sessions_started_total", "counter", "A token's sessions started."},
        {"farlight_token_refusals_total", "counter", "A token's clients that found no room."},
    };
    for (size_t i = 0; accounts_needed(accounts) && i < COUNT_OF(families); i++) {
        put_heading(out, families[i][0], families[i][1], families[i][2]);
        FOR_EACH_LISTED (struct account, each, &accounts->list) {
            uint64_t values[] = {each->sessions, each->sessions_started, each->refusals};
            fprintf(out, "%s{token=\"%" PRIu64 "\"} %" PRIu64 "\n", families[i][0], each->number,
                    values[i]);
        }
    }
}

static void put_expiry(FILE *out, const struct access *access)
{
    static const char name[] = "farlight_certificate_expiry_timestamp_seconds";
    if (access->tls) {
        put_heading(out, name, "gauge", "When the first certificate of the chain runs out.");
        fprintf(out, "%s %jd\n", name, (intmax_t)access->expiry);
    }
}

void metrics_write(const struct gateway *gateway, FILE *out)
{
    const struct metrics *metrics = &gateway->metrics;
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    const struct {
        const char *name;
        const char *type;
        uint64_t value;
        const char *help;
    } plain[] = {
        {"farlight_sessions", "gauge", gateway->tenant_count, "Open sessions."},
        {"farlight_sessions_held", "gauge", count_held(gateway), "Sessions that await a resume."},
        {"farlight_sessions_max", "gauge", gateway->settings->max_sessions, "The session limit."},
        {"farlight_connections", "gauge", gateway->connection_count, "Open connections."},
        {"farlight_spare_processes", "gauge", gateway->spares.count, "Processes with no client."},
        {"farlight_draining", "gauge", gateway->draining, "1 once the server is stopping."},
        {"farlight_connections_accepted_total", "counter", metrics->connections,
         "Connections accepted."},
        {"farlight_sessions_started_total", "counter", metrics->sessions, "Sessions started."},
        {"farlight_resumes_total", "counter", metrics->resumes, "Sessions resumed after a cut."},
        {"farlight_received_bytes_total", "counter", metrics->bytes_received, "From clients."},
        {"farlight_sent_bytes_total", "counter", metrics->bytes_sent, "To clients."},
        {"process_resident_memory_bytes", "gauge", resident, "The gateway's own memory."},
    };
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        put_heading(out, plain[i].name, plain[i].type, plain[i].help);
        fprintf(out, "%s %" PRIu64 "\n", plain[i].name, plain[i].value);
    }
    put_by_reason(out, "farlight_sessions_ended_total", "Sessions ended.", metrics->ended, true);
    put_by_reason(out, "farlight_refusals_total", "Connections refused.", metrics->refused, false);
    put_by_token(out, &gateway->access.accounts);
    put_expiry(out, &gateway->access);
    put_heading(out, "farlight_build_info", "gauge", "The server's release and CPU tier.");
    fprintf(out, "farlight_build_info{version=\"" FARLIGHT_VERSION "\",tier=\"%s\"} 1\n",
            gateway->spares.facts.tier);
}
