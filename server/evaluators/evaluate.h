/* Turns glEvalCoord, glEvalPoint and glEvalMesh into vertices. */
#pragma once

#include "proto/state/machine.h"

/* Has the machine's owner run the calls that a valid call of these stands for, and leaves the
 * current values as they were. False for any other call. */
bool evaluate(struct machine *machine, const struct call *call);
