/* Random calls that change state. Some of them are wrong. */
#pragma once

#include "tests/gl/functions.h"
#include "tests/support/dice.h"

GLbitfield commands_choose_groups(struct dice *dice);

/* `groups` is for glPushAttrib. With `lists`, it also makes display lists and primitives. */
void commands_make_one(struct dice *dice, GLbitfield groups, bool lists);
