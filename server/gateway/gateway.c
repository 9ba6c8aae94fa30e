#include "server/gateway/gateway.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/gateway/connection.h"
#include "server/gateway/lists.h"
#include "server/gateway/log.h"
#include "server/gateway/tenant.h"

/* After the grace period, clients get this long to read why their sessions ended. */
enum {
    LAST_WORDS_MILLIS = 1000
};

static void end_sessions(struct gateway *gateway)
{
    FOR_EACH_LISTED (struct tenant, each, &gateway->tenants) {
        tenant_end(each, REASON_STOPPED, "the server is shutting down");
        if (each->connection)
            connection_pump(each->connection);
    }
}

/* Closes every handle, which ends the loop once the last process has exited. */
static void stop(struct gateway *gateway)
{
    if (gateway->stopped)
        return;
    gateway->stopped = true;
    end_sessions(gateway);
    while (!TAILQ_EMPTY(&gateway->connections))
        connection_close(TAILQ_FIRST(&gateway->connections));
    while (!TAILQ_EMPTY(&gateway->tenants))
        tenant_free(TAILQ_FIRST(&gateway->tenants));
    spares_destroy(&gateway->spares);
    admin_destroy(&gateway->admin);
    listener_destroy(&gateway->listener);
    uv_close((uv_handle_t *)&gateway->tick, NULL);
    for (size_t i = 0; i < COUNT_OF(gateway->signals); i++)
        uv_close((uv_handle_t *)&gateway->signals[i], NULL);
}

static void go_on_draining(struct gateway *gateway)
{
    uint64_t now = gateway_now(gateway);
    if (now >= gateway->drain_deadline)
        end_sessions(gateway);

    /* Closing a socket too soon could destroy the last words that are on their way through it. */
    bool speaking = false;
    FOR_EACH_LISTED (struct connection, each, &gateway->connections)
        speaking |= each->had_tenant;
    if ((gateway->tenant_count == 0 && !speaking) ||
        now >= gateway->drain_deadline + LAST_WORDS_MILLIS)
        stop(gateway);
}

void gateway_check_clocks(struct gateway *gateway)
{
    FOR_EACH_LISTED (struct tenant, each, &gateway->tenants)
        tenant_tick(each);
    FOR_EACH_LISTED (struct connection, each, &gateway->connections)
        connection_tick(each);
}

static void on_tick(uv_timer_t *timer)
{
    struct gateway *gateway = timer->data;
    gateway_check_clocks(gateway);
    listener_tick(&gateway->listener);
    admin_tick(&gateway->admin);
    /* The kernel's parent-death signal would come as soon as the starting thread ends. */
    if (gateway->settings->exit_with_parent && getppid() != gateway->settings->parent)
        stop(gateway);
    else if (gateway->draining)
        go_on_draining(gateway);
    else
        spares_tick(&gateway->spares);
}

static void on_signal(uv_signal_t *handle, int signal)
{
    struct gateway *gateway = handle->data;
    if (signal == SIGHUP) {
        if (access_reload(&gateway->access, gateway->settings))
            LOG(LEVEL_INFO, "reloaded", LOG_STRING("address", gateway->listener.address));
    } else if (signal == SIGTERM && !gateway->draining) {
        /* The listener stays open, for clients that resume and to tell others why not. */
        LOG(LEVEL_INFO, "draining", LOG_NUMBER("sessions", gateway->tenant_count));
        gateway->draining = true;
        gateway->drain_deadline = gateway_now(gateway) + gateway->settings->drain_grace;
        spares_destroy(&gateway->spares);
        go_on_draining(gateway);
    } else {
        stop(gateway);
    }
}

/* Standard output keeps its number, because libuv aborts when it closes a file that got it. */
static void close_ready_fd(int fd)
{
    if (fd == STDOUT_FILENO) {
        int null = open("/dev/null", O_WRONLY);
        dup2(null, fd);
        close(null);
    } else if (fd != STDERR_FILENO) {
        close(fd);
    }
}

static void announce(const struct gateway *gateway)
{
    const struct settings *settings = gateway->settings;
    const char *admin = gateway->admin.listener.address;
    LOG(LEVEL_INFO, "listening", LOG_STRING("address", gateway->listener.address),
        LOG_STRING("admin", settings->admin ? admin : "off"),
        LOG_STRING("tls", gateway->access.tls ? "on" : "off"),
        LOG_STRING("tokens", accounts_needed(&gateway->access.accounts) ? "on" : "off"),
        LOG_STRING("tier", gateway->spares.facts.tier), LOG_STRING("version", FARLIGHT_VERSION));
    if (settings->ready_fd) {
        int fd = (int)settings->ready_fd;
        dprintf(fd, "%s\n%s%s", gateway->listener.address, admin, settings->admin ? "\n" : "");
        close_ready_fd(fd);
    }
}

static void on_started(void *user, bool ready)
{
    struct gateway *gateway = user;
    if (!ready) {
        gateway->failed = true;
        stop(gateway);
        return;
    }
    listener_start(&gateway->listener, connection_accept, gateway);
    if (gateway->settings->admin)
        admin_start(&gateway->admin);
    announce(gateway);
}

static bool check_exposure(const struct gateway *gateway)
{
    if (gateway->listener.loopback ||
        (gateway->access.tls && accounts_needed(&gateway->access.accounts)))
        return true;
    if (gateway->settings->insecure)
        LOG(LEVEL_WARNING, "insecure", LOG_STRING("address", gateway->listener.address));
    else
        LOG(LEVEL_ERROR, "cannot_listen", LOG_STRING("address", gateway->settings->listen),
            LOG_STRING("error", "beyond loopback the server needs a token (--token-file) and TLS "
                                "(--tls-cert and --tls-key), or else --insecure"));
    return gateway->settings->insecure;
}

static bool start(struct gateway *gateway)
{
    static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
    const struct settings *settings = gateway->settings;
    uv_loop_t *loop = &gateway->loop;
    TAILQ_INIT(&gateway->connections);
    TAILQ_INIT(&gateway->tenants);
    gateway->started_at = gateway_now(gateway);

    uv_timer_init(loop, &gateway->tick);
    gateway->tick.data = gateway;
    uv_timer_start(&gateway->tick, on_tick, TICK_MILLIS, TICK_MILLIS);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        uv_signal_init(loop, &gateway->signals[i]);
        gateway->signals[i].data = gateway;
        uv_signal_start(&gateway->signals[i], on_signal, signals[i]);
    }
    if (settings->max_handshakes_per_second && !(gateway->throttle = throttle_new())) {
        LOG(LEVEL_ERROR, "cannot_start", LOG_STRING("error", "out of memory"));
        return false;
    }
    return access_init(&gateway->access, settings) &&
           listener_init(&gateway->listener, loop, settings->listen) && check_exposure(gateway) &&
           (!settings->admin || admin_init(&gateway->admin, gateway)) &&
           spares_init(&gateway->spares, loop, settings, on_started, gateway);
}

bool gateway_run(const struct settings *settings)
{
    struct gateway gateway = {.settings = settings};
    int error = uv_loop_init(&gateway.loop);
    if (error) {
        LOG(LEVEL_ERROR, "cannot_start", LOG_STRING("error", uv_strerror(error)));
        return false;
    }
    if (!start(&gateway)) {
        gateway.failed = true;
        stop(&gateway);
    }
    uv_run(&gateway.loop, UV_RUN_DEFAULT);
    if (!gateway.failed)
        LOG(LEVEL_INFO, "stopped", LOG_NUMBER("sessions_served", gateway.metrics.sessions));
    uv_loop_close(&gateway.loop);
    access_destroy(&gateway.access);
    free(gateway.throttle);
    arena_destroy(&gateway.arena);
    return !gateway.failed;
}
