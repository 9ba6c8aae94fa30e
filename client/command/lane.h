/* Draws a pool's frames on one server, through as many sessions as that takes. source.h has what a
 * source may ask of it. */
#pragma once

#include "client/command/connection.h"
#include "client/command/pool.h"

/* A private server starts up while the caller goes on. `address` is NULL for that. NULL after a
 * complaint. */
struct lane *lane_new(struct pool *pool, struct reports *reports, const struct options *options,
                      const char *address);

/* Starts its thread. A private server changes the environment, so that is first waited for here.
 * False after a complaint. */
bool lane_start(struct lane *lane);

/* Waits for its thread once the pool is over, and frees the lane. False if the thread is still
 * waiting for its server at `deadline`, which is as now_micros counts, or 0 for none. */
bool lane_finish(struct lane *lane, uint64_t deadline);
