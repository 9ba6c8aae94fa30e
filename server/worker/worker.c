#include "server/worker/worker.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "proto/wire/message.h"
#include "server/worker/heap.h"

struct room_request {
    const struct ring *ring;
    uint64_t end;
};

static void call_gateway(struct worker *worker)
{
    worker->owes_call = false;
    if (!atomic_exchange(&worker->channel.page->called, 1) &&
        eventfd_write(CHANNEL_EVENT_FD, 1) != 0)
        _exit(EXIT_FAILURE);
}

void worker_fail(struct worker *worker, Wire__Failure__Cause cause, const char *text)
{
    struct channel_report *report = &worker->channel.page->report;
    report->cause = cause;
    memcpy(report->failure, text, strnlen(text, sizeof report->failure - 1) + 1);
    _exit(EXIT_FAILURE);
}

static bool has_room(void *user)
{
    const struct room_request *request = user;
    return request->end - request->ring->counters->tail <= request->ring->size;
}

static void send_message(void *self, const Wire__ServerMessage *message)
{
    struct worker *worker = self;
    const struct ring *ring = &worker->channel.out;
    size_t size = protobuf_c_message_get_packed_size(&message->base);

    pthread_mutex_lock(&worker->sending);
    if (message->body_case == WIRE__SERVER_MESSAGE__BODY_FAILURE)
        worker_fail(worker, message->failure->cause, message->failure->text);
    if (size > MESSAGE_MAX_FROM_SERVER)
        worker_fail(worker, WIRE__FAILURE__CAUSE__CAUSE_LIMIT, "an answer is too large to send");

    uint64_t head = ring->counters->head;
    struct room_request request = {ring, head + MESSAGE_PREFIX_SIZE + size};
    if (!has_room(&request))
        call_gateway(worker);
    ring_wait(ring, has_room, &request, -1);
    message_pack(ring_at(ring, head), &message->base);
    ring->counters->head = request.end;
    pthread_mutex_unlock(&worker->sending);

    /* A frame nearly always follows its figures, and one call serves both. */
    bool can_wait = message->body_case == WIRE__SERVER_MESSAGE__BODY_DRAWN;
    if (can_wait)
        worker->owes_call = true;
    else
        call_gateway(worker);
}

bool worker_init(struct worker *worker)
{
    *worker = (struct worker){
        .outlet = {send_message, worker},
        .sending = PTHREAD_MUTEX_INITIALIZER,
    };
    return channel_attach(&worker->channel, CHANNEL_MEMORY_FD) && close(CHANNEL_MEMORY_FD) == 0;
}

void worker_set_stage(struct worker *worker, enum channel_stage stage)
{
    worker->channel.page->stage = stage;
    call_gateway(worker);
}

static bool has_client(void *user)
{
    const struct channel_page *page = user;
    return page->taken;
}

bool worker_await_client(struct worker *worker, int millis)
{
    return ring_wait(&worker->channel.in, has_client, worker->channel.page, millis);
}

static bool has_message(void *user)
{
    const struct channel_page *page = user;
    return page->in.head != page->in.tail;
}

static bool await_message(struct worker *worker, int millis)
{
    return ring_wait(&worker->channel.in, has_message, worker->channel.page, millis);
}

/* Gives back the pages of the ring out. False while it holds what the client has yet to take. */
static bool trim_ring(struct worker *worker)
{
    const struct ring *ring = &worker->channel.out;
    if (pthread_mutex_trylock(&worker->sending) != 0)
        return false;
    uint64_t tail = ring->counters->tail;
    uint64_t head = ring->counters->head;
    ring_trim(ring, tail, head);
    pthread_mutex_unlock(&worker->sending);
    return tail == head;
}

/* Returns when a message has come. */
static void rest(struct worker *worker, struct session *session)
{
    struct channel_page *page = worker->channel.page;
    for (int millis = 0; millis >= 0;) {
        if (await_message(worker, millis))
            return;
        page->step++;
        millis = session_rest(session);
        page->step++;
    }
    if (await_message(worker, CHANNEL_TRIM_MILLIS))
        return;
    heap_rest();
    while (!await_message(worker, trim_ring(worker) ? -1 : CHANNEL_TRIM_MILLIS))
        continue;
    heap_wake();
}

static void run_message(struct worker *worker, struct session *session)
{
    struct channel_page *page = worker->channel.page;
    const struct ring *ring = &worker->channel.in;
    uint64_t tail = page->in.tail;
    const uint8_t *prefix = ring_at(ring, tail);
    size_t size = message_length(prefix);

    page->step++;
    if (!session_handle(session, prefix + MESSAGE_PREFIX_SIZE, size))
        worker_fail(worker, WIRE__FAILURE__CAUSE__CAUSE_UNKNOWN, "the session failed");
    page->step++;

    tail += MESSAGE_PREFIX_SIZE + size;
    page->in.tail = tail;
    if (worker->owes_call || page->starved || tail - worker->told_tail >= ring->size / 8) {
        worker->told_tail = tail;
        call_gateway(worker);
    }
}

void worker_serve(struct worker *worker, struct session *session)
{
    /* Resting would give back the memory that was warmed for the first frame. */
    await_message(worker, -1);
    for (;;) {
        if (!has_message(worker->channel.page))
            rest(worker, session);
        run_message(worker, session);
    }
}
