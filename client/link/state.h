/* The inside of a link, which three kinds of thread share.
 *
 * Senders write to the line themselves when it has room. The reader waits on the line, runs the
 * listener, and dials again after a cut. The writer sends what the line would not take at once,
 * and heartbeats, so that a listener that takes long does not make the client look dead. */
#pragma once

#include <pthread.h>

#include "client/link/dial.h"
#include "client/link/outbox.h"

/* A time of now_micros. */
#define NEVER UINT64_MAX

enum {
    ROUND_TRIP_SAMPLES = 8
};

/* A heartbeat that was sent behind a large message. */
struct speed_test {
    uint64_t stamp;
    uint64_t due;        /* An echo by then shows that the link is fast. */
    uint64_t not_before; /* When the next may go. */
    bool passed;
};

struct link {
    /* These do not change once the link is open. */
    struct link_listener listener;
    struct link_server server;
    bool resumable;
    uint8_t secret[RESUME_SECRET_SIZE];
    uint64_t silence_micros;
    uint64_t grace_micros;
    pthread_t threads[2];
    unsigned thread_count;

    /* The reader's own. */
    struct dialer dialer;
    struct arena arena;
    uint8_t *inbox; /* Owned. It starts with the start of a message. */
    size_t inbox_size;

    /* The lock guards the rest. It is never held while waiting or while the listener runs. */
    pthread_mutex_t lock;
    pthread_cond_t room; /* The outbox has more room, or the link is over, or has a deadline. */
    pthread_cond_t work; /* The line is full, or the link is over. */
    struct line line;    /* Only the reader opens and closes it. */
    enum {
        FLOW_FREE,
        FLOW_FULL,   /* The line takes no more until the writer has seen it writable. */
        FLOW_BROKEN, /* The reader finds the cut behind what is left to read. */
    } flow;
    atomic_bool over;  /* It has failed or is closing. */
    uint64_t deadline; /* For link_send. */
    bool overdue;      /* A message has missed it, so no later one may go. */
    struct outbox outbox;
    uint64_t received; /* Session bytes, in whole messages. */
    uint64_t released; /* As the last heartbeat said. */
    uint64_t bytes_received;
    uint64_t resumes;
    uint64_t round_trips[ROUND_TRIP_SAMPLES];
    uint64_t round_trip_count;
    struct speed_test speed_test;
    bool direct;
};

/* These need the lock. */
void link_flush(struct link *link);
void link_say_heartbeat(struct link *link, uint64_t stamp);
void link_note_echo(struct link *link, uint64_t stamp, uint64_t now);
void link_set_over(struct link *link);

/* Dials for a new session, or for the link's own once it has one, and makes that the line. */
fl_result link_dial(struct link *link, uint64_t deadline);

/* The reader's and the writer's threads, for the link that is `user`. */
void *link_read(void *user);
void *link_write(void *user);
