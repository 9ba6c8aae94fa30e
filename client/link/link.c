#include "client/link/link.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "client/link/state.h"

#define OUTBOX_MIN_SIZE (2 * MESSAGE_SAFE_FROM_CLIENT)
#define OUTBOX_MAX_SIZE (16 * MESSAGE_SAFE_FROM_CLIENT)
#define GOODBYE_MICROS 1000000

void link_flush(struct link *link)
{
    if (link->blocked || link->line.fd < 0)
        return;

    /* A line that is gone counts as blocked: the reader finds the cut behind what is left. */
    if (outbox_flush(&link->outbox, &link->line) <= 0) {
        link->blocked = true;
        eventfd_write(link->nudge, 1);
    }
    if (!link->resumable) {
        outbox_release(&link->outbox, link->outbox.sent);
        pthread_cond_broadcast(&link->room);
    }
}

void link_say_heartbeat(struct link *link, uint64_t stamp)
{
    Wire__Heartbeat heartbeat = WIRE__HEARTBEAT__INIT;
    heartbeat.released = link->released = link->received;
    heartbeat.stamp = stamp;
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_HEARTBEAT;
    message.heartbeat = &heartbeat;
    outbox_say(&link->outbox, &message);
    link_flush(link);
}

void link_note_round_trip(struct link *link, uint64_t micros)
{
    link->round_trips[link->round_trip_count++ % ROUND_TRIP_SAMPLES] = micros;
}

/* The first goes at once, since the handshake's round trip includes starting the session. */
static void *pulse(void *user)
{
    struct link *link = user;
    struct pollfd stop = {link->stop, POLLIN, 0};
    do {
        pthread_mutex_lock(&link->lock);
        link_say_heartbeat(link, now_micros());
        pthread_mutex_unlock(&link->lock);
    } while (poll(&stop, 1, (int)(link->silence_micros / HEARTBEATS_PER_SILENCE / 1000)) <= 0);
    return NULL;
}

static fl_result take_terms(struct link *link, const Wire__Welcome *welcome)
{
    struct dialer *dialer = &link->dialer;
    if (welcome->version != PROTOCOL_VERSION)
        return dialer_fail(dialer, FL_REFUSED, "%s speaks protocol version %u, not %d",
                           dialer->name, welcome->version, PROTOCOL_VERSION);
    link->server = (struct link_server){.max_frame_side = welcome->max_frame_side,
                                        .max_list_depth = welcome->max_list_depth};
    size_t window = OUTBOX_MIN_SIZE;
    if (capabilities_have(welcome->capabilities, welcome->n_capabilities, CAPABILITY_RESUME)) {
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

fl_result link_dial(struct link *link, uint64_t deadline)
{
    struct dialer *dialer = &link->dialer;
    bool resuming = link->resumable;
    Wire__Hello hello = WIRE__HELLO__INIT;
    hello.n_capabilities = 1;
    hello.capabilities = (char *[]){CAPABILITY_RESUME};
    hello.secret = (ProtobufCBinaryData){resuming ? sizeof link->secret : 0, link->secret};
    hello.received = link->received;

    struct line line;
    const Wire__ServerMessage *answer;
    fl_result result = dial(dialer, &line, &hello, &link->arena, &answer,
                            &(struct patience){deadline, link->stop});
    if (result != FL_OK)
        return result;

    pthread_mutex_lock(&link->lock);
    if (!resuming)
        result = take_terms(link, answer->welcome);
    if (result == FL_OK && !outbox_rewind(&link->outbox, answer->welcome->received))
        result = dialer_fail(dialer, FL_PROTOCOL, "%s has lost count of the session", dialer->name);
    if (result == FL_OK) {
        link->line = line;
        link->blocked = false;
        link->released = link->received;
        link->resumes += resuming;
        link->outbox.bytes_written += dialer->bytes_sent;
        link->bytes_received += dialer->bytes_received;
        link_note_round_trip(link, dialer->round_trip_micros);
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
    void *(*const bodies[])(void *) = {pulse, link_read};
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = true;
    for (size_t i = link->resumable ? 0 : 1; started && i < COUNT_OF(bodies); i++) {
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
        .nudge = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .stop = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .room = PTHREAD_COND_INITIALIZER,
        .line.fd = -1,
    };
    fl_result result = dialer_init(&link->dialer, options);
    if (result == FL_OK && (link->nudge < 0 || link->stop < 0))
        result = dialer_fail(&link->dialer, FL_NO_MEMORY, "out of file descriptors");
    if (result == FL_OK)
        result = link_dial(link, now_micros() + DIAL_MICROS);
    if (result == FL_OK && !start_threads(link))
        result = dialer_fail(&link->dialer, FL_NO_MEMORY, "cannot start a thread");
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
                      &(struct patience){now_micros() + DIAL_MICROS, -1});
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
    struct patience patience = {now_micros() + GOODBYE_MICROS, -1};
    while (outbox_flush(&link->outbox, &link->line) == LINE_WAIT)
        if (!line_wait(&link->line, POLLOUT, &patience))
            break;
}

static void free_link(struct link *link)
{
    line_close(&link->line);
    close(link->nudge);
    close(link->stop);
    outbox_destroy(&link->outbox);
    dialer_destroy(&link->dialer);
    arena_destroy(&link->arena);
    free(link->inbox);
    free(link);
}

void link_close(struct link *link)
{
    pthread_mutex_lock(&link->lock);
    link->over = true;
    pthread_cond_broadcast(&link->room);
    pthread_mutex_unlock(&link->lock);
    eventfd_write(link->stop, 1);
    for (unsigned i = 0; i < link->thread_count; i++)
        pthread_join(link->threads[i], NULL);
    if (link->line.fd >= 0)
        say_goodbye(link);
    free_link(link);
}

void link_abandon(struct link *link)
{
    /* The fork may have caught a thread inside OpenSSL or the arena, so those are not touched. */
    link->line.tls = NULL;
    link->dialer.tls = NULL;
    link->arena = (struct arena){0};
    free_link(link);
}

bool link_send(struct link *link, const uint8_t *messages, size_t size)
{
    pthread_mutex_lock(&link->lock);
    while (!link->over && outbox_room(&link->outbox) < size)
        pthread_cond_wait(&link->room, &link->lock);
    bool open = !link->over;
    if (open) {
        outbox_add(&link->outbox, messages, size);
        link_flush(link);
    }
    pthread_mutex_unlock(&link->lock);
    return open;
}

const struct link_server *link_server(const struct link *link)
{
    return &link->server;
}

struct link_figures link_figures(struct link *link)
{
    pthread_mutex_lock(&link->lock);
    struct link_figures figures = {link->outbox.bytes_written, link->bytes_received, link->resumes,
                                   link->round_trips[0]};
    for (size_t i = 1; i < MIN(link->round_trip_count, ROUND_TRIP_SAMPLES); i++)
        figures.round_trip_micros = MIN(figures.round_trip_micros, link->round_trips[i]);
    pthread_mutex_unlock(&link->lock);
    return figures;
}
