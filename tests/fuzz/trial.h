/* Runs a script on a small session of its own, and aborts if the session breaks its word. */
#pragma once

#include "proto/calls/call.h"
#include "tests/fuzz/script.h"

/* That of context 1, and the one for which commands are made up. It starts as API_GL21. */
extern enum api trial_api;

struct outcome {
    Wire__Failure__Cause cause; /* CAUSE_UNKNOWN if the session served to the end. */
    uint32_t digest;            /* Of the answers and pixels that it sent. */
};

/* The script finds context 1 current on surface 1, which has every buffer but a back buffer and is
 * two tiles wide and high. That surface is presented after it. */
struct outcome trial_run(Wire__Engine engine, const struct script *script);

/* Runs the script twice, with different bytes in fresh memory, and aborts if that shows. */
struct outcome trial_run_twice(Wire__Engine engine, const struct script *script);
