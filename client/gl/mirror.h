/* Runs the state machine on the client, and keeps track of what it cannot know. */
#pragma once

#include "proto/state/machine.h"

/* For a machine that is the first member of an fl_context. */
extern const struct machine_owner mirror_owner;
