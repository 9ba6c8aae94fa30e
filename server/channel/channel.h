/* The memory that the gateway shares with one session process: a page of counters and two rings.
 *
 * A ring holds whole messages, each behind its length. Its counters count bytes from the start of
 * the session and never wrap. The gateway wakes the process through a futex, which cannot block,
 * and the process wakes the gateway through an eventfd. After a write to a pipe, the kernel would
 * expect the process to sleep, and run the gateway on its CPU.
 *
 * The process can write anything anywhere in this memory, at any time. So the gateway keeps its own
 * copy of each counter, and checks what it reads. */
#pragma once

#include <stdalign.h>
#include <stdatomic.h>

#include "server/session/session.h"

/* The descriptors that a session process starts with. */
enum {
    CHANNEL_MEMORY_FD = 3,
    CHANNEL_EVENT_FD = 4,
};

/* A ring that has rested this long gives its pages back. */
enum {
    CHANNEL_TRIM_MILLIS = 2000
};

/* What the gateway tells a process before it starts. */
struct channel_setup {
    struct session_limits limits;
    uint64_t memory;     /* In bytes. */
    int gateway;         /* The process id. */
    bool caches_shaders; /* In the folder that it starts in. */
    bool warm;           /* Whether to bring pages in while no client has come. */
};

enum channel_stage {
    STAGE_STARTING,
    STAGE_READY, /* In its sandbox, with its report written. */
    STAGE_WARMING,
    STAGE_WARM,
};

/* What a process says of itself. */
struct channel_report {
    char tier[16];
    uint32_t has_mesa;
    uint32_t sandbox;  /* The enum sandbox_mechanism bits that hold. */
    uint32_t cause;    /* With `failure`: a Wire__Failure__Cause. */
    char failure[400]; /* Why it has ended, or empty. */
};

struct ring_counters {
    alignas(64) _Atomic uint64_t head; /* Written so far. */
    alignas(64) _Atomic uint64_t tail; /* No longer needed. */
    _Atomic uint32_t asleep;           /* A futex: 1 while the process waits for this ring. */
};

struct channel_page {
    struct ring_counters in;
    struct ring_counters out;
    _Atomic uint32_t called;  /* The eventfd is set, so it need not be again. */
    _Atomic uint32_t starved; /* The gateway waits for room in the ring in. */
    _Atomic uint32_t taken;   /* The process has a client. */
    _Atomic uint32_t stage;
    _Atomic uint32_t step; /* Goes up as work begins and as it ends: odd while the session works. */
    struct channel_setup setup;
    struct channel_report report;
};

struct ring {
    struct ring_counters *counters;
    uint8_t *data; /* Mapped twice in a row, so that `size` bytes from anywhere are in one piece. */
    size_t size;
};

struct channel {
    struct channel_page *page; /* Owned, with the rings. */
    struct ring in;            /* To the session. */
    struct ring out;
};

/* Makes a channel that takes messages of up to `max_message_size` bytes in. Returns a descriptor
 * of its memory, which nobody can resize, or -1 with errno set. */
int channel_create(struct channel *channel, size_t max_message_size);

/* Maps the memory that channel_create made. */
bool channel_attach(struct channel *channel, int memory);

void channel_destroy(struct channel *channel);

/* Maps the pages that a small first frame passes through, so that it does not wait for them. */
void channel_warm(const struct channel *channel);

static inline uint8_t *ring_at(const struct ring *ring, uint64_t count)
{
    return ring->data + count % ring->size;
}

/* Wakes the process if it waits for this ring. Call it after changing what it waits for. */
void ring_wake(const struct ring *ring);

/* Waits until `ready` holds, or for the time given, which is -1 for no limit. Returns whether it
 * holds. One thread at a time waits for a ring. */
bool ring_wait(const struct ring *ring, bool (*ready)(void *user), void *user, int millis);

/* Gives back the pages of the ring's free part. Only the ring's writer may call it. */
void ring_trim(const struct ring *ring, uint64_t tail, uint64_t head);

/* Gives back the whole pages between two counts. The ring's reader may call it before it moves the
 * tail over them. */
void ring_discard(const struct ring *ring, uint64_t start, uint64_t end);
