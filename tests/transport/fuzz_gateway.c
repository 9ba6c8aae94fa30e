/* Plays clients, session processes and the clock against the gateway's own code, over socket pairs.
 * The input is a script of moves, each with its seat, its session and a number. The processes are
 * only their channels, and they lie as readily as the clients do. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/wire/token.h"
#include "server/gateway/connection.h"
#include "server/gateway/tenant.h"

#define TOKEN "sesame"
#define SCRIBBLED UINT32_MAX

enum move {
    MOVE_CONNECT,
    MOVE_HELLO,
    MOVE_RESUME,
    MOVE_HEARTBEAT,
    MOVE_SEND_SCRIPT, /* The next bytes of the script, as they are. */
    MOVE_SEND_BULK,
    MOVE_READ,
    MOVE_SESSION_READS,
    MOVE_SESSION_WRITES,
    MOVE_SESSION_SCRIBBLES,
    MOVE_SESSION_EXITS,
    MOVE_TIME_PASSES,
    MOVE_COUNT,
};

static const struct settings limits = {
    .max_sessions = 2,
    .max_connections = 3,
    .max_message_mib = 1,
    .batch_timeout = 300,
    .idle_timeout = 20000,
    .heartbeat_timeout = 5000,
    .resume_grace = 3000,
};
static struct gateway gateway;
static int seats[4]; /* The clients' sockets, or -1. */
static uint64_t clock_millis;

static void require(bool condition)
{
    if (!condition)
        abort();
}

uint64_t uv_now(const uv_loop_t *loop)
{
    (void)loop;
    return clock_millis;
}

struct process *process_new(uv_loop_t *loop, const struct settings *settings, bool thrifty,
                            const char *cache, process_changed *changed, void *user)
{
    (void)loop;
    (void)cache;
    struct process *process = malloc(sizeof *process);
    *process = (struct process){.thrifty = thrifty, .changed = changed, .user = user};
    require(close(channel_create(&process->channel, settings->max_message_mib * MIB)) == 0);
    return process;
}

void process_free(struct process *process)
{
    channel_destroy(&process->channel);
    free(process);
}

void process_kill(struct process *process)
{
    process->exited = true;
}

uint64_t process_cpu_millis(const struct process *process)
{
    (void)process;
    return 0;
}

/* What the gateway will not take now is left unsent. */
static void send_bytes(int seat, const uint8_t *data, size_t size)
{
    for (ssize_t count; size > 0 && (count = write(seat, data, size)) > 0; size -= (size_t)count) {
        data += count;
        uv_run(&gateway.loop, UV_RUN_NOWAIT);
    }
}

static void send_link_message(int seat, Wire__Hello *hello, Wire__Heartbeat *heartbeat)
{
    uint8_t packed[256];
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case =
        hello ? WIRE__CLIENT_MESSAGE__BODY_HELLO : WIRE__CLIENT_MESSAGE__BODY_HEARTBEAT;
    if (hello)
        message.hello = hello;
    else
        message.heartbeat = heartbeat;
    send_bytes(seat, packed, message_pack(packed, &message.base));
}

static void connect_anew(int *seat)
{
    int ends[2];
    close(*seat);
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    *seat = ends[0];
    connection_accept(&gateway, ends[1], "fuzzer");
}

static void move_client(enum move move, int *seat, struct tenant *tenant, size_t number)
{
    static uint8_t bulk[MESSAGE_PREFIX_SIZE + MIB];
    Wire__Hello hello = WIRE__HELLO__INIT;
    Wire__Heartbeat heartbeat = WIRE__HEARTBEAT__INIT;
    uint64_t count = number * number * number / 4;
    hello.version = PROTOCOL_VERSION;
    if (move == MOVE_CONNECT) {
        connect_anew(seat);
    } else if (move == MOVE_HELLO) {
        hello.token = (ProtobufCBinaryData){strlen(TOKEN), (uint8_t *)TOKEN};
        hello.capabilities = (char *[]){"resume"};
        hello.n_capabilities = number % 2;
        send_link_message(*seat, &hello, NULL);
    } else if (move == MOVE_RESUME && tenant) {
        hello.secret = (ProtobufCBinaryData){sizeof tenant->secret, tenant->secret};
        hello.received = count;
        send_link_message(*seat, &hello, NULL);
    } else if (move == MOVE_HEARTBEAT) {
        heartbeat.released = count;
        heartbeat.stamp = number % 2;
        send_link_message(*seat, NULL, &heartbeat);
    } else if (move == MOVE_SEND_BULK) {
        uint32_t size = htole32((uint32_t)(16 * number * number));
        memcpy(bulk, &size, sizeof size);
        bulk[sizeof size] = 0xff;
        send_bytes(*seat, bulk, sizeof size + le32toh(size));
    } else if (move == MOVE_READ) {
        while (read(*seat, bulk, sizeof bulk) > 0)
            uv_run(&gateway.loop, UV_RUN_NOWAIT);
    }
}

/* A session gets only whole messages, within the limit, and none of the link's. */
static void read_all_messages(struct process *process)
{
    uint64_t tail = process->in.tail;
    while (tail < process->in.head) {
        const uint8_t *prefix = ring_at(&process->channel.in, tail);
        size_t size = message_length(prefix);
        require(size <= MIB && !message_is_link(prefix + MESSAGE_PREFIX_SIZE, size));
        tail += MESSAGE_PREFIX_SIZE + size;
    }
    require(tail == process->in.head);
    process->channel.page->in.tail = tail;
}

static void move_session(enum move move, struct process *process, size_t number)
{
    struct channel_page *page = process->channel.page;
    /* Once a process has scribbled, its tail may lie inside a message. */
    if (move == MOVE_SESSION_READS && page->stage != SCRIBBLED) {
        read_all_messages(process);
    } else if (move == MOVE_SESSION_WRITES) {
        page->out.head += 16 * number * number;
    } else if (move == MOVE_SESSION_SCRIBBLES) {
        page->stage = SCRIBBLED;
        page->step |= number & 1;
        *(number & 2 ? &page->in.tail : &page->out.head) ^= BIT(number / 4);
    } else if (move == MOVE_SESSION_EXITS) {
        process->exited = true;
        process->cause = (Wire__Failure__Cause)(number % 7);
    }
    process->changed(process->user, process);
}

static void pass_ticks(size_t count)
{
    for (size_t i = 0; i < count; i++) {
        clock_millis += TICK_MILLIS;
        gateway_check_clocks(&gateway);
    }
}

static void check_counters(void)
{
    for (struct tenant *each = TAILQ_FIRST(&gateway.tenants); each; each = TAILQ_NEXT(each, all)) {
        const struct process *process = each->process;
        const struct connection *connection = each->connection;
        require(process->in.head - process->in.tail <= process->channel.in.size);
        require(process->out.head - process->out.tail <= process->channel.out.size);
        require(!connection ||
                (connection->tenant == each && process->out.tail <= connection->sent &&
                 connection->run_end <= process->out.head));
    }
    require(gateway.tenant_count <= limits.max_sessions);
}

static void begin(void)
{
    gateway = (struct gateway){.settings = &limits};
    require(uv_loop_init(&gateway.loop) == 0);
    struct bytes tokens = {0};
    accounts_init(&gateway.access.accounts);
    require(!tokens_parse(&tokens, TOKEN, strlen(TOKEN)));
    require(accounts_list(&gateway.access.accounts, &tokens));
    secret_destroy(&tokens);
    TAILQ_INIT(&gateway.connections);
    TAILQ_INIT(&gateway.tenants);
    gateway.spares = (struct spares){.loop = &gateway.loop, .settings = &limits};
    TAILQ_INIT(&gateway.spares.waiting);
    for (size_t i = 0; i < COUNT_OF(seats); i++)
        seats[i] = -1;
}

/* With the clients gone, time alone must free everything. */
static void end(void)
{
    for (size_t i = 0; i < COUNT_OF(seats); i++)
        close(seats[i]);
    uv_run(&gateway.loop, UV_RUN_NOWAIT);
    pass_ticks(2 * limits.idle_timeout / TICK_MILLIS);
    require(gateway.tenant_count == 0 && gateway.connection_count == 0);
    uv_run(&gateway.loop, UV_RUN_NOWAIT);
    require(uv_loop_close(&gateway.loop) == 0);
    access_destroy(&gateway.access);
    arena_destroy(&gateway.arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    signal(SIGPIPE, SIG_IGN);
    begin();
    for (size_t at = 0; at + 2 <= size;) {
        enum move move = (data[at] & 15) % MOVE_COUNT;
        int *seat = &seats[data[at] >> 6];
        struct tenant *tenant = TAILQ_FIRST(&gateway.tenants);
        if (tenant && (data[at] & 16))
            tenant = TAILQ_NEXT(tenant, all);
        size_t number = data[at + 1];
        at += 2;

        if (move == MOVE_SEND_SCRIPT) {
            send_bytes(*seat, data + at, MIN(number, size - at));
            at += number;
        } else if (move == MOVE_TIME_PASSES) {
            pass_ticks(number);
        } else if (move < MOVE_SESSION_READS) {
            move_client(move, seat, tenant, number);
        } else if (tenant) {
            move_session(move, tenant->process, number);
        }
        uv_run(&gateway.loop, UV_RUN_NOWAIT);
        check_counters();
    }
    end();
    return 0;
}
