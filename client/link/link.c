#include "client/link/link.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "client/link/state.h"
#include "proto/base/text.h"

#define OUTBOX_MIN_SIZE (2 * MESSAGE_SAFE_FROM_CLIENT)
#define OUTBOX_MAX_SIZE (16 * MESSAGE_SAFE_FROM_CLIENT)
#define GOODBYE_MICROS 1000000

enum {
    LEAST_TESTED_SIZE = 16 * 1024,
    TEST_SLACK_MICROS = 150,
    TEST_LOST_MICROS = 1000000,
    FAST_BYTES_A_MICRO = 150,
};

void link_set_over(struct link *link)
{
    link->over = true;
    pthread_cond_broadcast(&link->room);
    pthread_cond_signal(&link->work);
}

static void note_round_trip(struct link *link, uint64_t micros)
{
    link->round_trips[link->round_trip_count++ % ROUND_TRIP_SAMPLES] = micros;
}

static fl_result take_terms(struct link *link, const Wire__Welcome *welcome)
{
    struct dialer *dialer = &link->dialer;
    if (welcome->version != PROTOCOL_VERSION)
        return dialer_fail(dialer, FL_REFUSED, "%s speaks protocol version %u, not %d",
                           dialer->name, welcome->version, PROTOCOL_VERSION);
    link->server = (struct link_server){.max_frame_side = welcome->max_frame_side,
                                        .max_list_depth = welcome->max_list_depth,
                                        .shaders = welcome->shaders};
    link->server.capabilities = capabilities_named(welcome->capabilities, welcome->n_capabilities);
    size_t window = OUTBOX_MIN_SIZE;
    if (link->server.capabilities & CAPABILITY_RESUME) {
        if (welcome->secret.len != sizeof link->secret || welcome->window < OUTBOX_MIN_SIZE ||
            welcome->silence_millis < 100)
            return dialer_fail(dialer, FL_PROTOCOL, "%s sent a malformed Welcome", dialer->name);
        link->resumable = true;
        memcpy(link->secret, welcome->secret.data, sizeof link->secret);
        link->silence_micros = (uint64_t)MIN(welcome->silence_millis, INT32_MAX) * 1000;
        link->grace_micros = (uint64_t)welcome->grace_millis * 1000;
        window = MIN(welcome->window, OUTBOX_MAX_SIZE);
    }
    return outbox_init(&link->outbox, window) ? FL_OK
                                              : dialer_fail(dialer, FL_NO_MEMORY, "out of memory");
}

/* Whether the server sees this very socket at the other end of a loopback connection. */
static bool is_direct(const struct line *line, const char *peer)
{
    struct sockaddr_storage own;
    socklen_t size = sizeof own;
    struct address seen;
    char port[sizeof seen.port];
    return getsockname(line->socket.number, (struct sockaddr *)&own, &size) == 0 &&
           address_is_loopback((struct sockaddr *)&own) && address_parse(&seen, peer) &&
           getnameinfo((struct sockaddr *)&own, size, NULL, 0, port, sizeof port, NI_NUMERICSERV) ==
               0 &&
           strcmp(port, seen.port) == 0;
}

fl_result link_dial(struct link *link, uint64_t deadline)
{
    struct dialer *dialer = &link->dialer;
    bool resuming = link->resumable;
    Wire__Hello hello = WIRE__HELLO__INIT;
    char *names[CAPABILITY_COUNT];
    hello.capabilities = names;
    hello.n_capabilities = capabilities_list(CAPABILITIES_ALL, names);
    hello.secret = (ProtobufCBinaryData){resuming ? sizeof link->secret : 0, link->secret};
    hello.received = link->received;

    struct line line;
    const Wire__ServerMessage *answer;
    fl_result result = dial(dialer, &line, &hello, &link->arena, &answer,
                            &(struct patience){deadline, &link->over});
    if (result != FL_OK)
        return result;

    pthread_mutex_lock(&link->lock);
    if (!resuming)
        result = take_terms(link, answer->welcome);
    if (result == FL_OK && !outbox_rewind(&link->outbox, answer->welcome->received))
        result = dialer_fail(dialer, FL_PROTOCOL, "%s has lost count of the session", dialer->name);
    if (result == FL_OK) {
        link->line = line;
        link->direct = is_direct(&line, answer->welcome->peer);
        link->speed_test.passed = false;
        link->flow = FLOW_FREE;
        link->released = link->received;
        link->resumes += resuming;
        link->outbox.bytes_written += dialer->bytes_sent;
        link->bytes_received += dialer->bytes_received;
        note_round_trip(link, dialer->round_trip_micros);
        link_flush(link);
    } else {
        line_close(&line);
    }
    pthread_mutex_unlock(&link->lock);
    return result;
}

/* The threads block every signal, which leaves them all to the program's own. */
static bool start_threads(struct link *link)
{
    void *(*const bodies[])(void *) = {link_write, link_read};
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = true;
    for (size_t i = 0; started && i < COUNT_OF(bodies); i++) {
        started = pthread_create(&link->threads[link->thread_count], NULL, bodies[i], link) == 0;
        link->thread_count += started;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

fl_result link_open(struct link **opened, const struct link_options *options,
                    const struct link_listener *listener, char error[LINK_ERROR_SIZE])
{
    struct link *link = *opened = malloc(sizeof *link);
    if (!link) {
        copy_printable(error, LINK_ERROR_SIZE, "out of memory");
        return FL_NO_MEMORY;
    }
    *link = (struct link){
        .listener = *listener,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .room = PTHREAD_COND_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .line = NO_LINE,
        .deadline = NEVER,
    };
    fl_result result = dialer_init(&link->dialer, options);
    if (result == FL_OK)
        result = link_dial(link, now_micros() + DIAL_MICROS);
    if (result == FL_OK && !start_threads(link))
        result = dialer_fail(&link->dialer, FL_NO_MEMORY, "out of memory or of threads");
    if (result != FL_OK) {
        memcpy(error, link->dialer.error, LINK_ERROR_SIZE);
        link_close(link);
        *opened = NULL;
    }
    return result;
}

fl_result link_status(const Wire__Status **status, struct arena *arena,
                      const struct link_options *options, char error[LINK_ERROR_SIZE])
{
    struct dialer dialer;
    struct line line;
    const Wire__ServerMessage *answer;
    Wire__Hello hello = WIRE__HELLO__INIT;
    hello.status = true;
    fl_result result = dialer_init(&dialer, options);
    if (result == FL_OK)
        result = dial(&dialer, &line, &hello, arena, &answer,
                      &(struct patience){now_micros() + DIAL_MICROS, NULL});
    if (result == FL_OK) {
        *status = answer->status;
        line_close(&line);
    }
    memcpy(error, dialer.error, LINK_ERROR_SIZE);
    dialer_destroy(&dialer);
    return result;
}

/* It does not wait for an answer, which would cost every program a round trip at its end. */
static void say_goodbye(struct link *link)
{
    Wire__Goodbye goodbye = WIRE__GOODBYE__INIT;
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_GOODBYE;
    message.goodbye = &goodbye;
    link->outbox.queued = link->outbox.run_end;
    outbox_say(&link->outbox, &message);
    struct patience patience = {now_micros() + GOODBYE_MICROS, NULL};
    while (outbox_flush(&link->outbox, &link->line) == LINE_WAIT)
        if (!line_wait(&link->line, POLLOUT, &patience))
            break;
}

static void free_link(struct link *link)
{
    line_close(&link->line);
    outbox_destroy(&link->outbox);
    dialer_destroy(&link->dialer);
    arena_destroy(&link->arena);
    free(link->inbox);
    free(link);
}

void link_close(struct link *link)
{
    pthread_mutex_lock(&link->lock);
    link_set_over(link);
    line_stop_reading(&link->line);
    pthread_mutex_unlock(&link->lock);
    for (unsigned i = 0; i < link->thread_count; i++)
        pthread_join(link->threads[i], NULL);
    if (line_is_open(&link->line))
        say_goodbye(link);
    free_link(link);
}

void link_abandon(struct link *link)
{
    /* The fork may have caught a thread inside OpenSSL or the arena, so those are not touched. */
    line_abandon(&link->line);
    link->dialer.tls = NULL;
    link->arena = (struct arena){0};
    free_link(link);
}

/* The gateway answers a heartbeat as soon as it reads it, so one that follows a large message times
 * the link alone, however busy the session is. */
static void start_speed_test(struct link *link, size_t size, uint64_t begun)
{
    struct speed_test *test = &link->speed_test;
    if (!link->resumable || test->passed || size < LEAST_TESTED_SIZE || begun < test->not_before)
        return;
    test->stamp = begun;
    test->due = begun + TEST_SLACK_MICROS + size / FAST_BYTES_A_MICRO;
    test->not_before = begun + TEST_LOST_MICROS;
    link_say_heartbeat(link, begun);
}

void link_note_echo(struct link *link, uint64_t stamp, uint64_t now)
{
    if (stamp != link->speed_test.stamp) {
        note_round_trip(link, now - stamp);
        return;
    }
    link->speed_test.passed |= now <= link->speed_test.due;
    link->speed_test.not_before = 0;
}

bool link_send(struct link *link, const uint8_t *messages, size_t size)
{
    pthread_mutex_lock(&link->lock);
    while (!link->over && !link->overdue && outbox_room(&link->outbox) < size) {
        struct timespec until = time_of(link->deadline);
        link->overdue |=
            pthread_cond_clockwait(&link->room, &link->lock, CLOCK_MONOTONIC, &until) == ETIMEDOUT;
    }
    bool open = !link->over && !link->overdue;
    if (open) {
        outbox_add(&link->outbox, messages, size);
        uint64_t begun = now_micros();
        link_flush(link);
        start_speed_test(link, size, begun);
    }
    pthread_mutex_unlock(&link->lock);
    return open;
}

void link_set_deadline(struct link *link, uint64_t deadline)
{
    pthread_mutex_lock(&link->lock);
    link->deadline = deadline;
    pthread_cond_broadcast(&link->room);
    pthread_mutex_unlock(&link->lock);
}

const struct link_server *link_server(const struct link *link)
{
    return &link->server;
}

struct link_figures link_figures(struct link *link)
{
    pthread_mutex_lock(&link->lock);
    struct link_figures figures = {
        link->outbox.bytes_written, link->bytes_received,    link->resumes,
        link->round_trips[0],       link->speed_test.passed, link->direct};
    for (size_t i = 1; i < MIN(link->round_trip_count, ROUND_TRIP_SAMPLES); i++)
        figures.round_trip_micros = MIN(figures.round_trip_micros, link->round_trips[i]);
    pthread_mutex_unlock(&link->lock);
    return figures;
}
