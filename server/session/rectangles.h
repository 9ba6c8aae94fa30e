/* glBitmap, glDrawPixels and glCopyPixels, once the state machine has checked them. */
#pragma once

#include "server/session/context.h"

/* Returns the GL error, which only a shader can cause. */
GLenum rectangles_draw(struct context *context, const struct call *call);
