/* The link's writer: it sends heartbeats, and what senders have had to leave in the outbox. */
#include <poll.h>

#include "client/link/state.h"

void link_flush(struct link *link)
{
    if (link->flow != FLOW_FREE || !line_is_open(&link->line))
        return;
    ssize_t result = outbox_flush(&link->outbox, &link->line);
    if (result == LINE_GONE) {
        link->flow = FLOW_BROKEN;
    } else if (result == LINE_WAIT) {
        link->flow = FLOW_FULL;
        pthread_cond_signal(&link->work);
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

/* The reader may replace the line meanwhile, which ends the wait as a break does. */
static void await_room(struct link *link, uint64_t deadline)
{
    struct line line = link->line;
    pthread_mutex_unlock(&link->lock);
    line_wait(&line, POLLOUT, &(struct patience){deadline, &link->over});
    pthread_mutex_lock(&link->lock);
    if (link->flow == FLOW_FULL)
        link->flow = FLOW_FREE;
    link_flush(link);
}

/* The first heartbeat goes at once, since the handshake's round trip includes starting the
 * session. */
void *link_write(void *user)
{
    struct link *link = user;
    uint64_t heartbeat_at = link->resumable ? 0 : NEVER;
    pthread_mutex_lock(&link->lock);
    while (!link->over) {
        uint64_t now = now_micros();
        if (now >= heartbeat_at) {
            link_say_heartbeat(link, now);
            heartbeat_at = now + link->silence_micros / HEARTBEATS_PER_SILENCE;
        }
        struct timespec until = time_of(heartbeat_at);
        if (link->flow == FLOW_FULL && line_is_open(&link->line))
            await_room(link, heartbeat_at);
        else
            pthread_cond_clockwait(&link->work, &link->lock, CLOCK_MONOTONIC, &until);
    }
    pthread_mutex_unlock(&link->lock);
    return NULL;
}
