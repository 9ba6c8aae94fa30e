/* Shares the frames of a render's jobs among its lanes. A lane takes a frame whenever it has room
 * for one. One that has been idle for a while takes over the frames that others are slow with, and
 * the first picture to arrive counts. Any thread may call these functions. */
#pragma once

#include <pthread.h>

#include "client/command/job.h"
#include "client/command/output/writer.h"

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_mutex_t delivering; /* Held, before `lock`, while tasks become done. */
    bool stopped;
    struct writer *writer;
    size_t lane_count;
    size_t hopeful_lanes; /* Those that have a server, or still look for one. */
    bool in_order;        /* Pictures go to standard output. */
    bool closed;          /* No more jobs will come. */
    struct job *jobs;     /* Those with missing frames, oldest first. */
    size_t tickets;
    size_t failed_jobs;
};

void pool_init(struct pool *pool, struct writer *writer, size_t lane_count, bool in_order);

/* Drops the jobs that are left. */
void pool_destroy(struct pool *pool);

/* Waits until the lanes could use another job. The pool holds one for each lane and a few more, or
 * fewer if they are large. False if there is no server or no disk left. */
bool pool_await_room(struct pool *pool);

/* Takes over a job that has tasks. */
void pool_add(struct pool *pool, struct job *job);

/* Waits until all jobs are over. False as above. */
bool pool_drain(struct pool *pool);

/* Takes no more pictures, so that the writer can finish. Gives the number of jobs that failed. */
size_t pool_stop(struct pool *pool);

/* ---- For lanes ---- */

/* Whether nothing is left to do, or ever will be. */
bool pool_is_over(struct pool *pool);

/* Waits for a change, or for so many microseconds. */
void pool_pause(struct pool *pool, uint64_t micros);

/* How far a lane may go for work. */
enum reach {
    FREE_TASKS,
    TAKEN_TASKS,
    ALL_TASKS, /* Even those that have been taken over before. */
};

/* Gives the lane a task, or a run of them in a recording, and gives their job with a reference.
 * NULL if there is none within a moment. */
struct job *pool_take_job(struct pool *pool, const struct lane *lane, enum reach reach,
                          size_t *frame);

/* Gives the lane another task of the same job. */
bool pool_take_frame(struct pool *pool, const struct lane *lane, enum reach reach, struct job *job,
                     size_t *frame);

bool pool_holds(struct pool *pool, const struct lane *lane, struct job *job, size_t frame);

void pool_retain(struct pool *pool, struct job *job);
void pool_release(struct pool *pool, struct job *job);

/* Passes a picture on to the writer, unless its frame is done. */
void pool_deliver(struct pool *pool, struct job *job, size_t frame, const struct picture *picture);

/* What a lane held when it gave its tasks back. */
struct loss {
    struct job *job; /* With a reference, if they were all of this one. Several become suspects. */
    bool any;
    size_t first_frame;
    unsigned lost_sessions; /* The job's, this one included. */
};

struct loss pool_give_back(struct pool *pool, const struct lane *lane, bool session_lost);

bool pool_is_suspect(struct pool *pool, const struct job *job);

/* Gives up on a job's missing frames, and says why. */
void pool_fail(struct pool *pool, struct job *job, const char *cause);

/* Says that a lane has given up on its server, or has found it after all. Gives the lanes left. */
size_t pool_count_hope(struct pool *pool, bool hopeful);
