#include "client/command/lane.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/probe.h"

/* Times are in microseconds. */
enum {
    /* A frame that ends this many sessions in a row, for each server, is taken to be the cause. */
    MAX_FRUITLESS_SESSIONS = 4,
    FIRST_PAUSE = 50000, /* Between attempts to connect. */
    LONGEST_PAUSE = 1000000,
    LEAST_PATIENCE = 300000, /* With the frames of other lanes, once this one is idle. */
    FIRST_PATIENCE = 3000000,
};

/* A frame that is on its way. They arrive in order. */
struct delivery {
    struct delivery *next;
    struct lane *lane;
    struct job *job; /* With a reference. */
    size_t frame;
    struct picture form;
    uint64_t asked_at;
    atomic_bool arrived;
};

struct lane {
    struct pool *pool;
    const struct options *options;
    struct connection connection;
    pthread_t thread;
    bool started;
    fl_surface *surfaces[LAYER_COUNT]; /* The session's. */
    struct probed probed;
    struct delivery *deliveries; /* Owned. The newest first. */

    struct job *job;    /* The one being rendered. */
    size_t first_frame; /* It is taken and not yet given to the source, or SIZE_MAX. */
    enum reach reach;
    uint64_t idle_since;
    atomic_uint_least64_t latency; /* Of the last frame, or 0. */

    atomic_bool fruitful; /* A frame has arrived since the last failure. */
    uint64_t outage_start;
    uint64_t pause;
    bool given_up;
};

bool lane_take(struct lane *lane, size_t *frame)
{
    *frame = lane->first_frame;
    lane->first_frame = SIZE_MAX;
    return !lane_stopped(lane) &&
           (*frame != SIZE_MAX || pool_take_frame(lane->pool, lane, lane->reach, lane->job, frame));
}

bool lane_holds(struct lane *lane, size_t frame)
{
    return pool_holds(lane->pool, lane, lane->job, frame);
}

bool lane_saves(const struct lane *lane, enum layer layer)
{
    return lane->job->namings[layer].output != NULL;
}

/* Frees those that have arrived, or all. */
static void drop_deliveries(struct lane *lane, bool all)
{
    for (struct delivery **link = &lane->deliveries, *delivery; (delivery = *link);) {
        if (!all && !delivery->arrived) {
            link = &delivery->next;
            continue;
        }
        *link = delivery->next;
        pool_release(lane->pool, delivery->job);
        free(delivery);
    }
}

static bool end_session(struct lane *lane)
{
    bool sound = connection_close(&lane->connection);
    drop_deliveries(lane, true);
    free(lane->probed.text);
    lane->probed.text = NULL;
    for (enum layer layer = 0; layer < LAYER_COUNT; layer++)
        lane->surfaces[layer] = NULL;
    return sound;
}

fl_session *lane_connect(struct lane *lane, const char *engine)
{
    if (end_session(lane))
        connection_open(&lane->connection, engine);
    return lane->connection.session;
}

fl_session *lane_share_session(struct lane *lane)
{
    return lane->connection.shared ? lane->connection.session : lane_connect(lane, NULL);
}

void lane_probe(struct lane *lane, unsigned shrink)
{
    probed_watch(&lane->probed, lane->connection.session, shrink);
}

fl_surface *lane_surface(struct lane *lane, enum layer layer, int width, int height)
{
    fl_surface **surface = &lane->surfaces[layer];
    if (*surface)
        return fl_surface_resize(*surface, width, height) == FL_OK ? *surface : NULL;
    return *surface = fl_surface_new(lane->connection.session, width, height, FL_DEPTH);
}

static void take_frame(void *self, const fl_frame *frame)
{
    struct delivery *delivery = self;
    struct lane *lane = delivery->lane;
    struct picture picture = delivery->form;
    picture.pixels = frame->pixels;
    picture.width = frame->width;
    picture.height = frame->height;
    lane->latency = now_micros() - delivery->asked_at + 1;
    lane->fruitful = true;
    probed_print(&lane->probed, lane->options, delivery->job->input->path, delivery->frame);
    pool_deliver(lane->pool, delivery->job, delivery->frame, &picture);
    delivery->arrived = true;
}

struct frame_order lane_order(struct lane *lane, size_t frame, const struct picture *form)
{
    drop_deliveries(lane, false);
    struct delivery *delivery = allocate(1, sizeof *delivery);
    *delivery =
        (struct delivery){lane->deliveries, lane, lane->job, frame, *form, now_micros(), false};
    pool_retain(lane->pool, lane->job);
    lane->deliveries = delivery;
    return (struct frame_order){.callback = take_frame, .user = delivery};
}

void lane_deliver(struct lane *lane, size_t frame, const struct picture *picture)
{
    if (picture->layer == LAYER_COLOR) {
        lane->fruitful = true;
        probed_print(&lane->probed, lane->options, lane->job->input->path, frame);
    }
    pool_deliver(lane->pool, lane->job, frame, picture);
}

static bool has_failed(const struct lane *lane)
{
    const struct connection *connection = &lane->connection;
    return (connection->session ? fl_status(connection->session) : connection->failure) != FL_OK;
}

bool lane_stopped(struct lane *lane)
{
    return has_failed(lane) || writer_has_failed(lane->pool->writer);
}

/* Waits for all that is on its way. Only a shared session stays open. False after a failure. */
static bool settle(struct lane *lane)
{
    const struct connection *connection = &lane->connection;
    return (connection->shared && fl_wait(connection->session) == FL_OK) || end_session(lane);
}

/* A session is left to run on, so that the link stays full from one job to the next. */
static void render_job(struct lane *lane)
{
    struct job *job = lane->job;
    bool suspect = pool_is_suspect(lane->pool, job);
    if (suspect && !settle(lane))
        return;
    char *fault = job->source->render(job->source, lane);
    bool sound = (suspect || fault || !lane->connection.shared) && settle(lane);
    if (sound && !writer_has_failed(lane->pool->writer)) {
        struct loss loss = pool_give_back(lane->pool, lane, false);
        if (loss.any && !fault)
            fault = text_of("frame %zu was never drawn", loss.first_frame);
        if (fault)
            pool_fail(lane->pool, job, fault);
        if (loss.job)
            pool_release(lane->pool, loss.job);
    }
    free(fault);
}

static void set_given_up(struct lane *lane, bool given_up, bool told)
{
    if (given_up == lane->given_up)
        return;
    lane->given_up = given_up;
    size_t left = pool_count_hope(lane->pool, !given_up);
    const char *cause = lane->connection.cause;
    if (given_up && *cause && !(left && told))
        complain("%s%s", cause, left ? "; going on without it" : "");
}

/* A server that never answered is more likely misnamed than away, unless --retry says otherwise.
 * While another lane works, one that has given up still looks for its server now and then. */
static void recover(struct lane *lane)
{
    const struct connection *connection = &lane->connection;
    end_session(lane);
    struct loss loss = pool_give_back(lane->pool, lane, !connection->stuck);
    bool fresh = atomic_exchange(&lane->fruitful, false) || !lane->outage_start;
    if (fresh) {
        lane->outage_start = now_micros();
        lane->pause = FIRST_PAUSE;
    }
    bool away = connection->failure == FL_LOST || connection->failure == FL_UNREACHABLE;
    bool hopeful = away && (connection->ever_opened || lane->options->has_retry) &&
                   now_micros() - lane->outage_start < lane->options->retry_seconds * 1000000;
    bool alone = lane->pool->lane_count == 1;
    if (connection->stuck && !hopeful) {
        set_given_up(lane, true, !fresh);
    } else if (loss.job && !connection->stuck &&
               (!away || (alone && !hopeful) ||
                loss.lost_sessions >= MAX_FRUITLESS_SESSIONS * lane->pool->lane_count)) {
        pool_fail(lane->pool, loss.job, connection->cause);
        lane->outage_start = 0;
    } else if (fresh && away && loss.any) {
        complain("%s; trying again from frame %zu", connection->cause, loss.first_frame);
    } else if (fresh && connection->stuck) {
        complain("%s; trying again", connection->cause);
    }
    if (loss.job)
        pool_release(lane->pool, loss.job);
    if (away || connection->stuck)
        pool_pause(lane->pool, away ? lane->pause : UINT32_MAX);
    lane->pause = MIN(2 * lane->pause, LONGEST_PAUSE);
    lane->connection.failure = FL_OK;
}

/* By now this lane could have drawn the frame itself, and more than once. */
static enum reach choose_reach(struct lane *lane)
{
    drop_deliveries(lane, false);
    if (lane->deliveries && lane->reach == FREE_TASKS)
        lane->idle_since = now_micros();
    uint64_t latency = lane->latency, idle = now_micros() - lane->idle_since;
    uint64_t patience = latency ? LEAST_PATIENCE + 2 * latency : FIRST_PATIENCE;
    if (idle < patience || lane->deliveries)
        return FREE_TASKS;
    return idle < 10 * patience ? TAKEN_TASKS : ALL_TASKS;
}

static void work_a_while(struct lane *lane)
{
    /* Among several, a lane holds no frame while it finds out whether its server is there. */
    bool doubtful = lane->connection.stuck || !lane->connection.ever_opened;
    if (lane->pool->lane_count > 1 && doubtful && !lane_share_session(lane))
        return;
    set_given_up(lane, false, false);
    lane->reach = choose_reach(lane);
    lane->job = pool_take_job(lane->pool, lane, lane->reach, &lane->first_frame);
    if (!lane->job)
        return;
    render_job(lane);
    pool_release(lane->pool, lane->job);
    if (lane->reach != TAKEN_TASKS)
        lane->idle_since = now_micros();
}

static void *work(void *self)
{
    struct lane *lane = self;
    lane->idle_since = now_micros();
    while (!pool_is_over(lane->pool)) {
        if (has_failed(lane))
            recover(lane);
        else
            work_a_while(lane);
    }
    end_session(lane);
    return NULL;
}

struct lane *lane_new(struct pool *pool, struct reports *reports, const struct options *options,
                      const char *address)
{
    struct lane *lane = allocate(1, sizeof *lane);
    lane->pool = pool;
    lane->options = options;
    if (connection_init(&lane->connection, reports, address))
        return lane;
    lane_finish(lane, 0);
    return NULL;
}

bool lane_start(struct lane *lane)
{
    if (!connection_await_server(&lane->connection))
        return false;
    lane->started = !pthread_create(&lane->thread, NULL, work, lane);
    return lane->started || complain("cannot start a thread for a server");
}

bool lane_finish(struct lane *lane, uint64_t deadline)
{
    const struct timespec time = time_of(deadline);
    if (lane->started &&
        pthread_clockjoin_np(lane->thread, NULL, CLOCK_MONOTONIC, deadline ? &time : NULL))
        return false;
    connection_destroy(&lane->connection);
    free(lane);
    return true;
}
