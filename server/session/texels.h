/* The calls that move a texture's texels, once the state machine has checked them. */
#pragma once

#include "server/session/context.h"

/* It passes over any other call. */
void texels_run(struct context *context, const struct call *call);
