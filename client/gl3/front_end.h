/* The front end for OpenGL 3.3 and OpenGL ES 3.0, as the drop-in libraries see it. It defines the
 * fl* functions of <gl3.h>. */
#pragma once

#include <farlight.h>

#include "proto/calls/call.h"

/* As fl_context_new, for any API. A context of OpenGL 2.1 must not share with a later one. NULL too
 * if the session can have no such context, and fl_error then says why. */
fl_context *gl3_context_new(fl_session *session, fl_context *share, enum api api,
                            bool forward_compatible);

/* As fl_get_proc_address, for the functions of any API. */
void (*gl3_function_named(const char *name))(void);
