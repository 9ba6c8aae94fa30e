/* A stage for each engine, on one server, for a group of tests that compare the two. */
#pragma once

#include "tests/engines/stage.h"

extern struct stage native, mesa;

/* The group's setup calls the first, and the second is its teardown. Both return 0. */
int pair_open(int width, int height);
int pair_close(void **state);
