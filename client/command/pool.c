#include "client/command/pool.h"

#include "client/command/base/complain.h"

/* No job is loaded ahead while those in hand hold this much for each lane. */
#define LOADED_BYTES (128 * MIB)

enum {
    JOBS_AHEAD = 2,
    /* Pictures that wait for their turn on standard output are held in memory, up to so many. */
    ORDER_WINDOW = 128,
    MOMENT = 50000, /* Microseconds. */
};

void pool_init(struct pool *pool, struct writer *writer, size_t lane_count, bool in_order)
{
    *pool = (struct pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                          .delivering = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER,
                          .writer = writer,
                          .lane_count = lane_count,
                          .hopeful_lanes = lane_count,
                          .in_order = in_order};
}

void pool_destroy(struct pool *pool)
{
    for (struct job *job; (job = pool->jobs);) {
        pool->jobs = job->next;
        job_free(job);
    }
}

static void wait_for_change(struct pool *pool, uint64_t micros)
{
    const struct timespec time = time_of(now_micros() + micros);
    pthread_cond_clockwait(&pool->changed, &pool->lock, CLOCK_MONOTONIC, &time);
}

static void unlock_changed(struct pool *pool)
{
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

static bool is_hopeless(const struct pool *pool)
{
    return !pool->hopeful_lanes || writer_has_failed(pool->writer);
}

static bool has_room(const struct pool *pool)
{
    size_t waiting = 0, jobs = 0, size = 0;
    for (const struct job *job = pool->jobs; job; job = job->next) {
        waiting += job->first_free < job->task_count;
        size += job->source->size;
        jobs++;
    }
    bool lanes_lack_work = !waiting && jobs < pool->lane_count;
    return lanes_lack_work || (waiting < JOBS_AHEAD && size < LOADED_BYTES * pool->lane_count);
}

bool pool_await_room(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    while (!is_hopeless(pool) && !has_room(pool))
        wait_for_change(pool, MOMENT);
    bool hopeless = is_hopeless(pool);
    pthread_mutex_unlock(&pool->lock);
    return !hopeless;
}

void pool_add(struct pool *pool, struct job *job)
{
    pthread_mutex_lock(&pool->lock);
    struct job **end = &pool->jobs;
    while (*end)
        end = &(*end)->next;
    *end = job;
    job->references = 1;
    job->first_ticket = pool->tickets;
    pool->tickets += job->task_count;
    unlock_changed(pool);
}

bool pool_drain(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->closed = true;
    pthread_cond_broadcast(&pool->changed);
    while (!is_hopeless(pool) && pool->jobs)
        wait_for_change(pool, MOMENT);
    bool drained = !pool->jobs;
    pthread_mutex_unlock(&pool->lock);
    return drained;
}

size_t pool_stop(struct pool *pool)
{
    pthread_mutex_lock(&pool->delivering);
    pool->stopped = true;
    size_t failed = pool->failed_jobs;
    pthread_mutex_unlock(&pool->delivering);
    return failed;
}

static bool is_over(const struct pool *pool)
{
    return is_hopeless(pool) || (pool->closed && !pool->jobs);
}

bool pool_is_over(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    bool over = is_over(pool);
    pthread_mutex_unlock(&pool->lock);
    return over;
}

void pool_pause(struct pool *pool, uint64_t micros)
{
    pthread_mutex_lock(&pool->lock);
    for (uint64_t start = now_micros(), spent = 0; spent < micros && !is_over(pool);
         spent = now_micros() - start)
        wait_for_change(pool, micros - spent);
    pthread_mutex_unlock(&pool->lock);
}

static bool is_within_window(const struct pool *pool, const struct job *job, size_t place)
{
    const struct job *oldest = pool->jobs;
    return !pool->in_order || pool->lane_count == 1 ||
           job->first_ticket + place < oldest->first_ticket + oldest->first_missing + ORDER_WINDOW;
}

static void pass_taken_tasks(struct job *job)
{
    while (job->first_free < job->task_count &&
           (job->tasks[job->first_free].done || job->tasks[job->first_free].lane))
        job->first_free++;
}

static bool take_task(struct pool *pool, const struct lane *lane, enum reach reach, struct job *job,
                      size_t *frame)
{
    size_t place = reach == FREE_TASKS ? job->first_free : job->first_missing;
    for (; place < job->task_count && is_within_window(pool, job, place); place++) {
        struct task *task = &job->tasks[place];
        if (task->done || task->lane == lane ||
            (task->lane && task->taken_over && reach != ALL_TASKS))
            continue;
        task->taken_over = task->lane != NULL;
        task->lane = lane;
        *frame = task->frame;
        pass_taken_tasks(job);
        pthread_cond_broadcast(&pool->changed);
        return true;
    }
    return false;
}

/* Each run of a recording replays the state before it, so they are long at first. They grow
 * shorter, so that the lanes end together. */
static void take_run(struct pool *pool, const struct lane *lane, enum reach reach, struct job *job)
{
    size_t left = job->task_count - (reach == FREE_TASKS ? job->first_free : job->first_missing);
    size_t length = pool->lane_count == 1 ? left : left / (2 * pool->lane_count);
    if (reach != FREE_TASKS || (pool->in_order && pool->lane_count > 1))
        length = MIN(length, ORDER_WINDOW / pool->lane_count);
    for (size_t frame; length && take_task(pool, lane, reach, job, &frame);)
        length--;
}

struct job *pool_take_job(struct pool *pool, const struct lane *lane, enum reach reach,
                          size_t *frame)
{
    pthread_mutex_lock(&pool->lock);
    struct job *job = pool->jobs;
    while (job && !take_task(pool, lane, reach, job, frame))
        job = job->next;
    if (job && job->source->recorded)
        take_run(pool, lane, reach, job);
    if (job)
        job->references++;
    else if (!is_over(pool))
        wait_for_change(pool, MOMENT);
    pthread_mutex_unlock(&pool->lock);
    return job;
}

bool pool_take_frame(struct pool *pool, const struct lane *lane, enum reach reach, struct job *job,
                     size_t *frame)
{
    pthread_mutex_lock(&pool->lock);
    bool taken = job->first_missing < job->task_count && take_task(pool, lane, reach, job, frame);
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

bool pool_holds(struct pool *pool, const struct lane *lane, struct job *job, size_t frame)
{
    const struct task *task = job_task(job, frame);
    pthread_mutex_lock(&pool->lock);
    bool held = task && !task->done && task->lane == lane;
    pthread_mutex_unlock(&pool->lock);
    return held;
}

void pool_retain(struct pool *pool, struct job *job)
{
    pthread_mutex_lock(&pool->lock);
    job->references++;
    pthread_mutex_unlock(&pool->lock);
}

void pool_release(struct pool *pool, struct job *job)
{
    pthread_mutex_lock(&pool->lock);
    bool last = --job->references == 0;
    pthread_mutex_unlock(&pool->lock);
    if (last)
        job_free(job);
}

/* The caller has a reference to the job. */
static void finish_task(struct pool *pool, struct job *job, struct task *task)
{
    pthread_mutex_lock(&pool->lock);
    bool missing = !task->done;
    task->done = true;
    job->lost_sessions = 0;
    while (job->first_missing < job->task_count && job->tasks[job->first_missing].done)
        job->first_missing++;
    pass_taken_tasks(job);
    if (missing && job->first_missing == job->task_count) {
        struct job **link = &pool->jobs;
        while (*link != job)
            link = &(*link)->next;
        *link = job->next;
        job->references--;
    }
    unlock_changed(pool);
}

void pool_deliver(struct pool *pool, struct job *job, size_t frame, const struct picture *picture)
{
    struct task *task = job_task(job, frame);
    pthread_mutex_lock(&pool->delivering);
    if (task && !task->done && !pool->stopped) {
        const struct destination destination = {job_path(job, picture->layer, frame),
                                                job->namings[picture->layer].format,
                                                job->first_ticket + (size_t)(task - job->tasks)};
        writer_add(pool->writer, picture, &destination);
        if (picture->layer == LAYER_COLOR)
            finish_task(pool, job, task);
    }
    pthread_mutex_unlock(&pool->delivering);
}

struct loss pool_give_back(struct pool *pool, const struct lane *lane, bool session_lost)
{
    struct loss loss = {0};
    struct job *first = NULL;
    pthread_mutex_lock(&pool->lock);
    for (struct job *job = pool->jobs; job; job = job->next) {
        for (size_t place = job->first_missing, end = job->first_free; place < end; place++) {
            struct task *task = &job->tasks[place];
            if (task->done || task->lane != lane)
                continue;
            if (!first) {
                loss = (struct loss){job, true, task->frame, 0};
                first = job;
            } else if (job != first) {
                loss.job = NULL;
                first->suspect = job->suspect = true;
            }
            task->lane = NULL;
            job->first_free = MIN(job->first_free, place);
        }
    }
    if (loss.job) {
        loss.job->references++;
        loss.lost_sessions = loss.job->lost_sessions += session_lost;
    }
    unlock_changed(pool);
    return loss;
}

bool pool_is_suspect(struct pool *pool, const struct job *job)
{
    pthread_mutex_lock(&pool->lock);
    bool suspect = job->suspect;
    pthread_mutex_unlock(&pool->lock);
    return suspect;
}

void pool_fail(struct pool *pool, struct job *job, const char *cause)
{
    pthread_mutex_lock(&pool->delivering);
    if (job->first_missing < job->task_count) {
        complain("%s: %s", job->input->path, cause);
        pool->failed_jobs += !job->source->flawed;
    }
    for (size_t place = job->first_missing; place < job->task_count; place++) {
        if (!job->tasks[place].done && pool->in_order)
            writer_skip(pool->writer, job->first_ticket + place);
        finish_task(pool, job, &job->tasks[place]);
    }
    pthread_mutex_unlock(&pool->delivering);
}

size_t pool_count_hope(struct pool *pool, bool hopeful)
{
    pthread_mutex_lock(&pool->lock);
    if (pool->hopeful_lanes)
        pool->hopeful_lanes += hopeful ? 1 : -1;
    size_t left = pool->hopeful_lanes;
    unlock_changed(pool);
    return left;
}
