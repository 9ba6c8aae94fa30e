/* Random calls that change state. Some of them are wrong. */
#pragma once

#include "tests/gl/functions.h"
#include "tests/support/dice.h"

/* With `nest`, there are also display lists, primitives, and pushes of attributes within others. */
void commands_make_one(struct dice *dice, bool nest);
