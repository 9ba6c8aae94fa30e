/* The link's reader: it hands messages to the listener, and mends the link after a cut. */
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/link/state.h"
#include "proto/base/text.h"

/* A read goes no further than this past the message in hand, so that little is moved after it. */
#define READ_AHEAD (16 * KIB)
#define INBOX_SIZE (MESSAGE_PREFIX_SIZE + MESSAGE_MAX_FROM_SERVER + READ_AHEAD)

/* The server is told to release what has arrived once it is this much. */
#define RELEASE_SIZE MIB

/* Where nothing listens for this long, the server is gone and its sessions with it. */
#define REFUSED_MICROS ((uint64_t)10000000)

enum {
    FIRST_PAUSE_MILLIS = 10, /* Between calls. */
    LONGEST_PAUSE_MILLIS = 500,
    /* Behind a balancer a call can reach a server that never had the session. */
    MAX_WRONG_SERVERS = 4,
    WRONG_SERVER_PAUSE_MILLIS = 100,
};

/* Returns the link's failure, if the message is or causes one. */
static fl_result take_link_message(struct link *link, const uint8_t *data, size_t size)
{
    const Wire__ServerMessage *message =
        message_unpack(&link->arena, &wire__server_message__descriptor, data, size);
    if (arena_ran_out(&link->arena))
        return dialer_fail(&link->dialer, FL_NO_MEMORY, "out of memory");
    bool sound = message != NULL;
    if (sound && message->body_case == WIRE__SERVER_MESSAGE__BODY_FAILURE) {
        copy_printable(link->dialer.error, LINK_ERROR_SIZE, message->failure->text);
        return result_of_failure(message->failure);
    }
    if (sound && message->body_case == WIRE__SERVER_MESSAGE__BODY_HEARTBEAT) {
        uint64_t stamp = message->heartbeat->stamp;
        uint64_t now = now_micros();
        pthread_mutex_lock(&link->lock);
        sound = outbox_release(&link->outbox, message->heartbeat->released);
        if (stamp && stamp <= now)
            link_note_echo(link, stamp, now);
        pthread_cond_broadcast(&link->room);
        pthread_mutex_unlock(&link->lock);
    }
    return sound ? FL_OK
                 : dialer_fail(&link->dialer, FL_PROTOCOL, "%s sent a malformed message",
                               link->dialer.name);
}

static void take_session_message(struct link *link, const uint8_t *data, size_t size)
{
    pthread_mutex_lock(&link->lock);
    link->received += MESSAGE_PREFIX_SIZE + size;
    if (link->resumable && link->received - link->released >= RELEASE_SIZE)
        link_say_heartbeat(link, 0);
    bool over = link->over;
    pthread_mutex_unlock(&link->lock);
    if (!over)
        link->listener.message(link->listener.user, data, size);
}

static fl_result deliver(struct link *link)
{
    size_t at = 0;
    fl_result result = FL_OK;
    while (result == FL_OK && link->inbox_size - at >= MESSAGE_PREFIX_SIZE) {
        size_t size = message_length(link->inbox + at);
        const uint8_t *data = link->inbox + at + MESSAGE_PREFIX_SIZE;
        if (size > MESSAGE_MAX_FROM_SERVER)
            return dialer_fail(&link->dialer, FL_PROTOCOL,
                               "%s sent a message of %zu bytes, which is too large",
                               link->dialer.name, size);
        if (link->inbox_size - at - MESSAGE_PREFIX_SIZE < size)
            break;
        if (message_is_link(data, size))
            result = take_link_message(link, data, size);
        else
            take_session_message(link, data, size);
        at += MESSAGE_PREFIX_SIZE + size;
    }
    link->inbox_size -= at;
    if (at)
        memmove(link->inbox, link->inbox + at, link->inbox_size);
    return result;
}

/* Reads what has come, or returns LINE_WAIT or LINE_GONE. A link that is closing is gone. */
static ssize_t fill(struct link *link)
{
    size_t goal = MESSAGE_PREFIX_SIZE + READ_AHEAD;
    if (link->inbox_size >= MESSAGE_PREFIX_SIZE)
        goal += message_length(link->inbox);
    pthread_mutex_lock(&link->lock);
    ssize_t count = link->over ? LINE_GONE
                               : line_read(&link->line, link->inbox + link->inbox_size,
                                           goal - link->inbox_size);
    link->bytes_received += (size_t)MAX(count, 0);
    pthread_mutex_unlock(&link->lock);
    link->inbox_size += (size_t)MAX(count, 0);
    return count;
}

/* Waits for something to read. False if the server has been silent for too long already. */
static bool await(struct link *link, uint64_t heard_at)
{
    struct patience patience = {link->resumable ? heard_at + link->silence_micros : NEVER,
                                &link->over};
    if (now_micros() >= patience.deadline)
        return false;
    line_wait(&link->line, POLLIN, &patience);
    return true;
}

/* Returns FL_OK when the line is cut, and otherwise the link's failure. */
static fl_result follow_line(struct link *link)
{
    link->inbox_size = 0;
    for (uint64_t heard_at = now_micros();;) {
        ssize_t count = fill(link);
        if (count == LINE_GONE || (count == LINE_WAIT && !await(link, heard_at)))
            return FL_OK;
        if (count > 0) {
            fl_result result = deliver(link);
            if (result != FL_OK)
                return result;
            heard_at = now_micros();
        }
    }
}

/* Closes the line. False if the link is closing, which needs the line for its Goodbye. */
static bool drop_line(struct link *link, bool for_good)
{
    pthread_mutex_lock(&link->lock);
    bool open = !link->over;
    if (open)
        line_close(&link->line);
    if (for_good)
        link_set_over(link);
    pthread_mutex_unlock(&link->lock);
    return open;
}

/* False if the link is closing. */
static bool rest(struct link *link, int millis)
{
    struct timespec until = time_of(now_micros() + (uint64_t)millis * 1000);
    pthread_mutex_lock(&link->lock);
    while (!link->over &&
           pthread_cond_clockwait(&link->room, &link->lock, CLOCK_MONOTONIC, &until) == 0)
        continue;
    pthread_mutex_unlock(&link->lock);
    return !link->over;
}

static fl_result redial(struct link *link)
{
    struct dialer *dialer = &link->dialer;
    if (!link->resumable)
        return dialer_fail(dialer, FL_LOST, "lost the connection to %s", dialer->name);

    uint64_t answered_at = now_micros();
    uint64_t deadline = answered_at + link->grace_micros;
    unsigned wrong_servers = 0;
    for (int pause = FIRST_PAUSE_MILLIS;; pause = MIN(2 * pause, LONGEST_PAUSE_MILLIS)) {
        fl_result result = link_dial(link, now_micros() + MIN(DIAL_MICROS, link->silence_micros));
        if (result == FL_OK)
            return FL_OK;
        uint64_t now = now_micros();
        if (!dialer->refused)
            answered_at = now;
        if (result != FL_UNREACHABLE) {
            wrong_servers++;
            pause = MAX(pause, WRONG_SERVER_PAUSE_MILLIS);
        }
        if (wrong_servers == MAX_WRONG_SERVERS || now >= deadline ||
            now - answered_at >= REFUSED_MICROS || !rest(link, pause))
            break;
    }
    char cause[LINK_ERROR_SIZE];
    memcpy(cause, dialer->error, sizeof cause);
    return dialer_fail(dialer, FL_LOST, "lost the connection to the server: %s", cause);
}

void *link_read(void *user)
{
    struct link *link = user;
    link->inbox = malloc(INBOX_SIZE);
    fl_result result =
        link->inbox ? FL_OK : dialer_fail(&link->dialer, FL_NO_MEMORY, "out of memory");
    while (result == FL_OK) {
        result = follow_line(link);
        if (result == FL_OK)
            result = drop_line(link, false) ? redial(link) : FL_LOST;
    }
    if (drop_line(link, true))
        link->listener.failure(link->listener.user, result, link->dialer.error);
    return NULL;
}
