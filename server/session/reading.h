/* glReadPixels, once the state machine has checked it. */
#pragma once

#include "server/session/context.h"

/* Fills the call's output, or answers the session's readback. Returns the GL error. */
GLenum reading_read(struct context *context, const union arg *args);
