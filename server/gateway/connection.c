#include "server/gateway/connection.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "proto/base/text.h"
#include "server/gateway/lists.h"
#include "server/gateway/log.h"
#include "server/gateway/relay.h"
#include "server/gateway/tenant.h"

enum {
    HELLO_MILLIS = 5000,
    HELLO_TLS_BYTES = 16384,
    ENDING_MILLIS = 2000,
    /* So many connections past the limit are let in, to be told that the server is full. */
    OVERFLOW_CONNECTIONS = 64,
};

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

void connection_enter(struct connection *connection, enum phase phase)
{
    connection->phase = phase;
    connection->phase_millis = 0;
}

void connection_close(struct connection *connection)
{
    if (connection->phase == PHASE_CLOSED)
        return;
    connection_enter(connection, PHASE_CLOSED);
    TAILQ_REMOVE(&connection->gateway->connections, connection, all);
    connection->gateway->connection_count--;
    peer_destroy(&connection->peer, on_closed);
    if (connection->tenant)
        tenant_lose_connection(connection->tenant);
    connection->tenant = NULL;
}

void connection_say(struct connection *connection, const Wire__ServerMessage *message)
{
    connection->note_size = message_pack(connection->note, &message->base);
    connection->note_sent = 0;
}

void connection_fail(struct connection *connection, enum reason reason, const char *text)
{
    char line[sizeof connection->note / 2];
    copy_printable(line, sizeof line, text);
    Wire__Failure failure = WIRE__FAILURE__INIT;
    failure.cause = reason_cause(reason);
    failure.text = line;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_FAILURE;
    message.failure = &failure;
    connection_say(connection, &message);
    connection_enter(connection, PHASE_ENDING);
}

void connection_refuse(struct connection *connection, enum reason reason, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    connection->gateway->metrics.refused[reason]++;
    if (log_has_room())
        LOG(LEVEL_WARNING, "refused", LOG_STRING("peer", connection->address),
            LOG_STRING("reason", reason_name(reason)), LOG_STRING("detail", text),
            LOG_TOKEN(connection->token));
    connection_fail(connection, reason, text);
}

/* Closes a connection once it has been sent what the socket takes at once. */
static void hang_up(struct connection *connection)
{
    relay_send(connection);
    connection_close(connection);
}

static void on_ready(uv_poll_t *poll, int status, int events);

/* One that has sent nothing is a probe of the port, and no handshake. */
static void count_failed_handshake(struct connection *connection)
{
    if (connection->peer.tls_failure)
        connection_refuse(connection, REASON_TLS, "the TLS handshake failed: %s",
                          connection->peer.tls_failure);
    else if (connection->intake.filled || peer_tls_bytes(&connection->peer))
        connection_refuse(connection, REASON_PROTOCOL, "the client left without a whole Hello");
}

static void move(struct connection *connection, bool readable, bool hung_up)
{
    bool alive = !readable || relay_receive(connection, hung_up);
    if (alive && !hung_up && !relay_send(connection)) {
        /* A Goodbye may lie unread behind the failure to write. */
        relay_receive(connection, true);
        alive = false;
    }
    if (alive && connection->phase == PHASE_GREETING &&
        peer_tls_bytes(&connection->peer) > HELLO_TLS_BYTES) {
        connection_refuse(connection, REASON_PROTOCOL, "the TLS handshake is too large");
        alive = false;
    }

    /* A client that has only stopped writing may still read its last message. */
    if (hung_up || !alive) {
        if (connection->phase == PHASE_GREETING)
            count_failed_handshake(connection);
        hang_up(connection);
    } else {
        peer_watch(&connection->peer, !connection->starved, connection->blocked, on_ready);
    }
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
    struct connection *connection = poll->data;
    if (events & UV_WRITABLE)
        connection->blocked = false;
    bool hung_up = status < 0 || (events & UV_DISCONNECT);
    if (hung_up)
        peer_note_parting(&connection->peer, status < 0);
    move(connection, true, hung_up);
}

void connection_pump(struct connection *connection)
{
    move(connection, connection->starved, false);
}

bool connection_evict(struct gateway *gateway, const struct connection *except, uint64_t millis)
{
    FOR_EACH_LISTED (struct connection, each, &gateway->connections) {
        if (each->tenant || each == except || each->phase_millis < millis)
            continue;
        if (each->phase <= PHASE_GREETING)
            connection_refuse(each, REASON_BUSY, "the server has too many connections");
        hang_up(each);
        return true;
    }
    return false;
}

static void greet(struct connection *connection)
{
    connection_enter(connection, PHASE_GREETING);
    peer_watch(&connection->peer, true, false, on_ready);
}

static void pace(struct connection *connection)
{
    const struct gateway *gateway = connection->gateway;
    uint32_t rate = gateway->settings->max_handshakes_per_second;
    int wait =
        rate ? throttle_admit(gateway->throttle, connection->address, rate, gateway_now(gateway))
             : 0;
    if (wait > 0) {
        connection->queued_millis = (uint64_t)wait;
    } else if (wait == 0) {
        greet(connection);
    } else {
        connection_refuse(connection, REASON_RATE,
                          "this address connects more than %u times a second "
                          "(--max-handshakes-per-second)",
                          rate);
        hang_up(connection);
    }
}

void connection_accept(void *user, int fd, const char *address)
{
    struct gateway *gateway = user;
    gateway->metrics.connections++;
    if (gateway->connection_count >= gateway->settings->max_connections + OVERFLOW_CONNECTIONS)
        connection_evict(gateway, NULL, 0);

    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection || !peer_init(&connection->peer, &gateway->loop, fd, gateway->access.tls)) {
        free(connection);
        close(fd);
        return;
    }
    connection->peer.poll.data = connection;
    connection->gateway = gateway;
    snprintf(connection->address, sizeof connection->address, "%s", address);
    connection_enter(connection, PHASE_QUEUED);
    TAILQ_INSERT_TAIL(&gateway->connections, connection, all);
    gateway->connection_count++;
    pace(connection);
}

static bool is_silent(const struct connection *connection)
{
    const struct gateway *gateway = connection->gateway;
    return connection->tenant && connection->tenant->resumable && !connection->starved &&
           gateway_now(gateway) - connection->heard_at >= gateway->settings->heartbeat_timeout;
}

void connection_tick(struct connection *connection)
{
    connection->phase_millis += TICK_MILLIS;
    uint64_t age = connection->phase_millis;
    if (connection->phase == PHASE_QUEUED) {
        if (age >= connection->queued_millis)
            greet(connection);
    } else if (connection->phase == PHASE_RELAYING) {
        /* Before a client is blamed for silence, what it sent while the loop was held is read. */
        move(connection, connection->starved || is_silent(connection), false);
        if (is_silent(connection))
            connection_close(connection);
    } else if (connection->phase == PHASE_GREETING && age >= HELLO_MILLIS) {
        connection_refuse(connection, REASON_TIMEOUT, "no Hello came within %d s",
                          HELLO_MILLIS / 1000);
        hang_up(connection);
    } else if (connection->phase != PHASE_GREETING && age >= ENDING_MILLIS) {
        connection_close(connection);
    }
}
