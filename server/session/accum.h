/* The accumulation buffer, which only a surface can have. */
#pragma once

#include "server/session/context.h"

void accum_clear(struct context *context);
void accum_operate(struct context *context, GLenum op, float value);
