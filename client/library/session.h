/* The inside of a session, for the files of this folder.
 *
 * The program's threads send, and the link's thread receives. There are three locks, taken in this
 * order: `lock` for sending, `receiving` while a message is handled, callbacks included, and
 * `shared`, briefly, for what both sides use. The link's thread never takes the first. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "client/library/assembler.h"
#include "client/library/batch.h"
#include "client/library/commands.h"
#include "client/library/meter.h"
#include "client/library/options.h"
#include "client/library/stats.h"
#include "proto/base/reentry.h"
#include "proto/codec/compression.h"

/* When one of these queues is full, the thread that would add to it waits. */
enum {
    MAX_REQUESTS = 16,
    MAX_LIGHT_QUERIES = 1024,
    MAX_FINISHES = 16,
};

struct light_query {
    uint32_t ticket;
    fl_light_callback *callback;
    void *user;
};

/* The one question that a thread can be waiting on, since it keeps `lock` meanwhile. */
struct question {
    uint32_t ticket; /* 0 while none is open. Under `shared`; the rest go with it. */
    size_t limit;
    struct request picture; /* For a glReadPixels, until it has come. Otherwise it has no width. */
    struct bytes joined;    /* The reply's parts. */
    struct arena arena;     /* The reply lives here. */
    Wire__Reply *reply;
};

/* How many things were asked for, and how many of them have come, in order. */
struct tally {
    uint64_t asked;
    uint64_t answered;
};

struct fl_session {
    _Atomic fl_result status;
    fl_session *next; /* In the process's list, which forks.c keeps. */
    bool torn;        /* A fork caught another thread in the middle of changing it. */

    pthread_mutex_t lock;
    struct options options;
    fl_explain_callback *explain; /* Fixed once connected, as the next five are. */
    void *explain_user;
    Wire__Codec codec;
    Wire__Engine engine;
    struct link_server server;
    bool connected; /* Now, or once. */
    const struct front_end_hooks *hooks;
    struct front_end *front_end; /* Owned. NULL until there is a context. */
    char *recording_path;        /* Owned. */
    struct recorder *recorder;   /* Owned. */
    struct link *link;           /* Owned. Changing it takes `shared` too. */
    bool wants_advice;
    bool lit_per_pixel;
    struct batch batch;
    struct compressor compressor;
    struct bytes compressed; /* The message that carries its output. */
    struct map surfaces;     /* Owned, by id. */
    uint32_t last_surface;
    uint32_t last_ticket;
    uint64_t next_swap_at;
    uint64_t picture_count; /* As commands_picture_count gives it. */

    pthread_mutex_t receiving;
    struct arena arena;
    struct assembler assembler;
    fl_probe_callback *probe;
    void *probe_user;

    pthread_mutex_t shared;
    pthread_cond_t changed; /* An answer came, or the session failed. */
    char error[LINK_ERROR_SIZE];
    struct question question;
    struct tally frames;
    struct request requests[MAX_REQUESTS];
    struct tally lights;
    struct light_query light_queries[MAX_LIGHT_QUERIES];
    struct tally finishes; /* Those of glFinish that nobody waits for. */
    uint32_t finish_tickets[MAX_FINISHES];
    struct meter meter;
    struct stats stats;
};

struct fl_surface {
    struct surface_facts facts;
    uint64_t last_frame; /* The session's count of frames asked for, as of this surface's last. */
};

/* ---- status.c ---- */

/* `error` is an errno value. */
void session_fail_recording(fl_session *session, const char *path, int error);

/* FL_OK if the session can send, and otherwise why not. It needs `lock`. */
fl_result session_check(fl_session *session);

/* Waits until `count` of a tally's things have come, or the session has failed, and returns its
 * status. After a failure, the link's thread no longer uses anything that was lent to it. */
fl_result session_await(fl_session *session, const struct tally *tally, uint64_t count);

/* The same for the open question, until `deadline` on the clock of now_micros if that is not 0. */
fl_result session_await_reply(fl_session *session, uint64_t deadline);

/* Waits until the message that is being handled, if any, is done with. */
void session_await_handler(fl_session *session);

/* Counts the time since `begun` as not the program's own. */
void session_count_wait(fl_session *session, uint64_t begun);

/* Brings the link's figures in `stats` up to date. It needs `shared`. */
void session_refresh_figures(fl_session *session);

/* ---- sending.c ---- */

/* Sends a message that stands behind its length, and records it. It needs `lock`. */
void session_send(fl_session *session, const uint8_t *message, size_t size);

/* ---- commands.c, whose functions need `lock` ---- */

/* Has the front end, if there is one, send what it has gathered. */
void session_flush_front_end(fl_session *session);

/* Waits until the server has run everything, or until the deadline as in session_await_reply. */
fl_result session_fence(fl_session *session, uint64_t deadline);

/* ---- frames.c ---- */

/* The codec for the next picture. It needs `shared`. */
Wire__Codec session_choose_codec(fl_session *session);

/* ---- receive.c ---- */

/* The link's listener. */
void session_receive(void *user, const uint8_t *message, size_t size);

/* ---- forks.c ---- */

/* Has a child of fork find the session failed. */
void forks_watch(fl_session *session);
void forks_forget(fl_session *session);
