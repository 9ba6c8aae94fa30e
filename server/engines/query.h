/* An occlusion query's count, to which both engines may add. */
#pragma once

#include "server/engines/engines.h"

/* A counted object. */
struct query {
    struct counted counted;
    struct engines *engines;
    struct sample_counter *counter; /* Held. */
    struct bytes in_mesa;           /* The names of Mesa's queries that have yet to be added. */
};

/* NULL if memory ran out. */
struct query *query_new(struct engines *engines);

/* Waits for all that has been drawn for it. */
uint64_t query_result(struct query *query);

/* Has Mesa, which is in use, count for this query from now on, or for none if it is NULL. */
void query_count_in_mesa(struct engines *engines, struct query *query);
