#include "server/gateway/handshake.h"

#include "server/gateway/log.h"
#include "server/gateway/tenant.h"

/* On a full server, a client that has proved itself displaces one that has dawdled this long. */
enum {
    DAWDLE_MILLIS = 1000
};

static void welcome(struct connection *connection, struct tenant *tenant, const Wire__Hello *hello,
                    uint64_t received)
{
    const struct settings *settings = connection->gateway->settings;
    Wire__Welcome welcome = WIRE__WELCOME__INIT;
    char *names[CAPABILITY_COUNT];
    unsigned wanted = capabilities_named(hello->capabilities, hello->n_capabilities);
    if (!connection->gateway->spares.facts.has_mesa)
        wanted &= ~(unsigned)CAPABILITY_GL3;
    welcome.capabilities = names;
    welcome.n_capabilities =
        capabilities_list(wanted | (tenant->resumable ? CAPABILITY_RESUME : 0), names);
    welcome.version = PROTOCOL_VERSION;
    welcome.max_frame_side = settings->max_frame_side;
    welcome.max_list_depth = settings->max_list_depth;
    if (wanted & CAPABILITY_COMPRESSION)
        welcome.peer = connection->address;
    welcome.shaders = !settings->no_shaders;
    welcome.max_message_size = (uint32_t)(settings->max_message_mib * MIB);
    if (tenant->resumable) {
        welcome.secret = (ProtobufCBinaryData){sizeof tenant->secret, tenant->secret};
        welcome.received = tenant->process->in.head;
        welcome.window = (uint32_t)tenant->process->channel.in.size;
        welcome.silence_millis = settings->heartbeat_timeout;
        welcome.grace_millis = settings->resume_grace;
    }
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_WELCOME;
    message.welcome = &welcome;
    connection_say(connection, &message);

    tenant->connection = connection;
    connection->tenant = tenant;
    connection->had_tenant = true;
    connection->sent = connection->run_end = received;
    connection->heartbeat_at = gateway_now(connection->gateway);
    connection_enter(connection, PHASE_RELAYING);
}

static void resume(struct connection *connection, const Wire__Hello *hello)
{
    struct tenant *tenant = tenant_find(connection->gateway, hello->secret.data, hello->secret.len);
    if (!tenant) {
        connection_refuse(connection, REASON_LOST, "the server does not hold the session");
        return;
    }
    struct process *process = tenant->process;
    if (hello->received < process->out.tail || hello->received > process->out.head) {
        connection_refuse(connection, REASON_PROTOCOL, "the session cannot go on from that byte");
        return;
    }

    /* The client may know of the cut before the gateway does. */
    if (tenant->connection) {
        tenant->connection->tenant = NULL;
        connection_close(tenant->connection);
    }
    process_release(process, hello->received);
    connection->gateway->metrics.resumes++;
    LOG(LEVEL_INFO, "session_resumed", LOG_NUMBER("session", tenant->id),
        LOG_STRING("peer", connection->address));
    welcome(connection, tenant, hello, hello->received);
}

static void tell_status(struct connection *connection)
{
    struct gateway *gateway = connection->gateway;
    char *engines[] = {"native", "osmesa"};
    Wire__Status status = WIRE__STATUS__INIT;
    status.version = FARLIGHT_VERSION;
    status.n_engines = COUNT_OF(engines) - !gateway->spares.facts.has_mesa;
    status.engines = engines;
    status.tier = gateway->spares.facts.tier;
    status.sessions = gateway->tenant_count;
    status.max_sessions = gateway->settings->max_sessions;
    status.draining = gateway->draining;
    status.n_sandbox = gateway->spares.facts.sandbox_count;
    status.sandbox = gateway->spares.facts.sandbox;
    status.uptime_seconds = (gateway_now(gateway) - gateway->started_at) / 1000;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_STATUS;
    message.status = &status;
    connection_say(connection, &message);
    connection_enter(connection, PHASE_ENDING);
}

static bool fits_connection_limit(struct connection *connection)
{
    struct gateway *gateway = connection->gateway;
    return gateway->connection_count <= gateway->settings->max_connections ||
           (gateway->tenant_count < gateway->settings->max_connections &&
            connection_evict(gateway, connection, DAWDLE_MILLIS));
}

static bool fits_share(struct gateway *gateway, const struct account *account)
{
    uint32_t share = gateway->settings->max_sessions_per_token;
    return !account || !share || account->sessions < share || tenant_displace(gateway, account);
}

/* False if the connection has been refused. */
static bool find_room(struct connection *connection, const struct account *account)
{
    struct gateway *gateway = connection->gateway;
    const struct settings *settings = gateway->settings;
    if (gateway->draining)
        connection_refuse(connection, REASON_BUSY, "the server is shutting down");
    else if (!fits_share(gateway, account))
        connection_refuse(connection, REASON_BUSY,
                          "the token has its share of %u sessions (--max-sessions-per-token)",
                          settings->max_sessions_per_token);
    else if (gateway->tenant_count >= settings->max_sessions && !tenant_displace(gateway, NULL))
        connection_refuse(connection, REASON_BUSY,
                          "the server is full: its limit of sessions is %u (--max-sessions)",
                          settings->max_sessions);
    else if (!fits_connection_limit(connection))
        connection_refuse(connection, REASON_BUSY,
                          "the server is full: its limit of connections is %u (--max-connections)",
                          settings->max_connections);
    return connection->phase == PHASE_GREETING;
}

static void admit(struct connection *connection, const Wire__Hello *hello, struct account *account)
{
    bool resumable =
        capabilities_named(hello->capabilities, hello->n_capabilities) & CAPABILITY_RESUME;
    connection->token = account ? account->number : 0;
    if (find_room(connection, account)) {
        struct tenant *tenant =
            tenant_new(connection->gateway, account, connection->address, resumable);
        if (tenant)
            welcome(connection, tenant, hello, 0);
        else
            connection_refuse(connection, REASON_BUSY, "the server cannot start a session now");
    }
    if (account && !connection->tenant)
        account->refusals++;
}

static void authenticate(struct connection *connection, const Wire__Hello *hello)
{
    const struct accounts *accounts = &connection->gateway->access.accounts;
    struct account *account = accounts_find(accounts, hello->token.data, hello->token.len);
    if (!account && accounts_needed(accounts))
        connection_refuse(connection, REASON_DENIED,
                          hello->token.len ? "the token is wrong" : "the server needs a token");
    else if (hello->status)
        tell_status(connection);
    else
        admit(connection, hello, account);
}

void handshake(struct connection *connection, const Wire__ClientMessage *message)
{
    const struct access *access = &connection->gateway->access;
    const Wire__Hello *hello =
        message && message->body_case == WIRE__CLIENT_MESSAGE__BODY_HELLO ? message->hello : NULL;
    if (!hello)
        connection_refuse(connection, REASON_PROTOCOL, "the first message is not a farlight Hello");
    else if (access->tls && !connection->peer.tls)
        connection_refuse(connection, REASON_DENIED,
                          "the server needs TLS: set FARLIGHT_TLS=on or FARLIGHT_TLS_CA");
    else if (hello->version == 0)
        connection_refuse(connection, REASON_DENIED, "the server speaks protocol version %d, not 0",
                          PROTOCOL_VERSION);
    else if (hello->secret.len)
        resume(connection, hello);
    else
        authenticate(connection, hello);
}
