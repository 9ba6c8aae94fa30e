/* The gateway's lists, each of which is linked through a member named `all`. */
#pragma once

#include <sys/queue.h>

/* Runs the next statement with `name` pointing at each element, which that may remove and free. */
#define FOR_EACH_LISTED(type, name, list)                                                          \
    for (__typeof__(type) *(name) = TAILQ_FIRST(list), *name##_next;                               \
         (name) && (name##_next = TAILQ_NEXT(name, all), 1); (name) = name##_next)
