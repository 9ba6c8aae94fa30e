#include "server/gateway/relay.h"

#include "server/gateway/handshake.h"
#include "server/gateway/tenant.h"

enum {
    READS_PER_TURN = 64,
    /* A client that has hung up has at most a socket's buffer of bytes left to be read. */
    READS_AFTER_HANG_UP = 1 << 16,
};

static void take_heartbeat(struct connection *connection, const Wire__Heartbeat *heartbeat)
{
    struct tenant *tenant = connection->tenant;
    if (heartbeat->released > connection->sent) {
        tenant_end(tenant, REASON_PROTOCOL, "a Heartbeat releases more than was sent");
        return;
    }
    process_release(tenant->process, heartbeat->released);
    if (heartbeat->stamp)
        connection->stamp = heartbeat->stamp;
}

/* False after a Goodbye. */
static bool take_link_message(struct connection *connection)
{
    const uint8_t *start = connection->intake.start;
    struct tenant *tenant = connection->tenant;
    const Wire__ClientMessage *message =
        message_unpack(&connection->gateway->arena, &wire__client_message__descriptor,
                       start + MESSAGE_PREFIX_SIZE, message_length(start));
    intake_next(&connection->intake);

    if (!tenant) {
        handshake(connection, message);
    } else if (message && message->body_case == WIRE__CLIENT_MESSAGE__BODY_HEARTBEAT) {
        take_heartbeat(connection, message->heartbeat);
    } else if (message && message->body_case == WIRE__CLIENT_MESSAGE__BODY_GOODBYE) {
        tenant_end(tenant, REASON_CLOSED, "the client said goodbye");
        return false;
    } else if (!message || message->body_case != WIRE__CLIENT_MESSAGE__BODY__NOT_SET) {
        /* One with no known body is from a later version, and is passed over. */
        tenant_end(tenant, REASON_PROTOCOL, "a link message is malformed or out of place");
    }
    return true;
}

static void reject_size(struct connection *connection, size_t limit)
{
    size_t length = message_length(connection->intake.start);
    if (length > limit)
        tenant_end(connection->tenant, REASON_LIMIT,
                   "a message of %zu bytes is over the server's limit of %zu MiB "
                   "(--max-message-mib)",
                   length, limit / MIB);
    else
        tenant_end(connection->tenant, REASON_PROTOCOL, "a link message of %zu bytes is too large",
                   length);
}

static bool is_listening(const struct connection *connection)
{
    return connection->phase == PHASE_GREETING ||
           (connection->phase == PHASE_RELAYING && !connection->tenant->ended);
}

/* Acts on the intake until it needs bytes or room. False after a Goodbye. */
static bool digest(struct connection *connection)
{
    struct intake *intake = &connection->intake;
    connection->starved = false;
    while (is_listening(connection)) {
        struct process *process = connection->tenant ? connection->tenant->process : NULL;
        size_t limit =
            process ? connection->gateway->settings->max_message_mib * MIB : LINK_MESSAGE_MAX_SIZE;
        enum intake_step step = intake_step(intake, limit);
        if (step == INTAKE_READ)
            break;
        if (step == INTAKE_LINK) {
            if (!take_link_message(connection))
                return false;
        } else if (!process) {
            handshake(connection, NULL);
        } else if (step == INTAKE_TOO_LARGE) {
            reject_size(connection, limit);
        } else if (step == INTAKE_SESSION) {
            process_give(process, intake_size(intake));
            intake_next(intake);
        } else if (process_has_room(process, intake_size(intake))) {
            intake_place(intake, ring_at(&process->channel.in, process->in.head));
        } else {
            connection->starved = true;
            break;
        }
    }
    return true;
}

static ssize_t read_some(struct connection *connection)
{
    static uint8_t waste[64 * KIB];
    if (!is_listening(connection))
        return peer_read(&connection->peer, waste, sizeof waste);
    uint8_t *room;
    size_t size = intake_room(&connection->intake, &room);
    ssize_t count = peer_read(&connection->peer, room, size);
    if (count > 0)
        connection->intake.filled += (size_t)count;
    return count;
}

bool relay_receive(struct connection *connection, bool all)
{
    for (unsigned reads = 0; digest(connection); reads++) {
        bool turn_over = reads >= (all ? READS_AFTER_HANG_UP : READS_PER_TURN);
        if (connection->starved || (turn_over && !peer_has_more(&connection->peer)))
            return true;
        ssize_t count = read_some(connection);
        if (count <= 0)
            return count == PEER_WAIT;
        connection->heard_at = gateway_now(connection->gateway);
        connection->gateway->metrics.bytes_received += (uint64_t)count;
    }
    return false;
}

static bool heartbeat_is_due(const struct connection *connection)
{
    const struct process *process = connection->tenant->process;
    uint64_t period = connection->gateway->settings->heartbeat_timeout / HEARTBEATS_PER_SILENCE;
    return connection->stamp ||
           (connection->tenant->resumable &&
            (process->in.tail - connection->released >= process->channel.in.size / 8 ||
             gateway_now(connection->gateway) + TICK_MILLIS / 2 >=
                 connection->heartbeat_at + period));
}

static void say_heartbeat(struct connection *connection)
{
    Wire__Heartbeat heartbeat = WIRE__HEARTBEAT__INIT;
    heartbeat.released = connection->released = connection->tenant->process->in.tail;
    heartbeat.stamp = connection->stamp;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_HEARTBEAT;
    message.heartbeat = &heartbeat;
    connection_say(connection, &message);
    connection->stamp = 0;
    connection->heartbeat_at = gateway_now(connection->gateway);
}

/* Chooses what goes out next, once all before it has. False if there is nothing. */
static bool choose_next(struct connection *connection)
{
    struct tenant *tenant = connection->tenant;
    if (connection->phase == PHASE_ENDING) {
        peer_finish(&connection->peer);
        connection_enter(connection, PHASE_LINGERING);
    }
    if (!tenant)
        return false;
    if (heartbeat_is_due(connection)) {
        say_heartbeat(connection);
    } else if (connection->sent < tenant->process->out.head) {
        connection->run_end = tenant->process->out.head;
    } else if (tenant->ended && tenant->reason != REASON_CLOSED) {
        connection_fail(connection, tenant->reason, tenant->failure);
        connection->tenant = NULL;
        connection->starved = false;
        tenant_lose_connection(tenant);
    } else {
        return false;
    }
    return true;
}

static ssize_t write_note(struct connection *connection)
{
    ssize_t count = peer_write(&connection->peer, connection->note + connection->note_sent,
                               connection->note_size - connection->note_sent);
    if (count > 0)
        connection->note_sent += (size_t)count;
    return count;
}

/* What a resumable session has sent stays in the ring until its client releases it. */
static ssize_t write_run(struct connection *connection)
{
    struct process *process = connection->tenant->process;
    ssize_t count = peer_write(&connection->peer, ring_at(&process->channel.out, connection->sent),
                               connection->run_end - connection->sent);
    if (count > 0)
        connection->sent += (uint64_t)count;
    if (!connection->tenant->resumable)
        process_release(process, connection->sent);
    return count;
}

bool relay_send(struct connection *connection)
{
    while (!connection->blocked) {
        ssize_t count;
        if (connection->note_sent < connection->note_size)
            count = write_note(connection);
        else if (connection->tenant && connection->sent < connection->run_end)
            count = write_run(connection);
        else if (choose_next(connection))
            continue;
        else
            break;
        if (count == PEER_GONE)
            return false;
        connection->blocked = count == PEER_WAIT;
        connection->gateway->metrics.bytes_sent += (uint64_t)count;
    }
    return true;
}
