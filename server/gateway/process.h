/* A session process as the gateway sees it. Nothing that it wrote leaves here unchecked. */
#pragma once

#include <sys/queue.h>
#include <uv.h>

#include "server/channel/channel.h"
#include "server/gateway/settings.h"

/* The checked counters of a ring. Tail is never above head, nor more than the ring's size below. */
struct span {
    uint64_t tail;
    uint64_t head;
};

struct process;

/* The process has written, read, reached a new stage or exited. This may free it. */
typedef void process_changed(void *user, struct process *process);

struct process {
    uv_process_t handle;
    uv_poll_t calls; /* On `event`. */
    int event;
    unsigned open_handles;
    clockid_t cpu_clock;
    struct channel channel;
    struct span in;
    struct span out;
    bool thrifty; /* Its rings give back each page once it is done with. */
    bool exited;
    Wire__Failure__Cause cause; /* These two say why, once it has exited. */
    char failure[sizeof((struct channel_report *)0)->failure];
    process_changed *changed; /* NULL once it has been freed. */
    void *user;
    TAILQ_ENTRY(process) spares;
};

/* Starts farlight-session. A thrifty one does without warming up and without huge pages. `cache`
 * is its folder for compiled shaders, or NULL. NULL on failure, which it logs. */
struct process *process_new(uv_loop_t *loop, const struct settings *settings, bool thrifty,
                            const char *cache, process_changed *changed, void *user);

/* Kills the process if it runs. Its memory goes once it has exited. */
void process_free(struct process *process);

void process_kill(struct process *process);

/* The CPU time that all its threads have used, as the kernel counts it. 0 once it has exited. */
uint64_t process_cpu_millis(const struct process *process);

/* Tells the process that it has a client, and reports its changes to a new owner. */
void process_assign(struct process *process, process_changed *changed, void *user);

/* Takes in how far the process has read and written. False if its counters make no sense. */
bool process_look(struct process *process);

/* Whether the ring in has room for so many bytes. If not, `changed` is called as room is made. */
bool process_has_room(struct process *process, size_t size);

/* Hands over a message that was written at the head of the ring in. */
void process_give(struct process *process, size_t size);

/* Lets the process write over the ring out below `count`, which is at most its head. */
void process_release(struct process *process, uint64_t count);
