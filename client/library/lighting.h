/* Lighting beyond OpenGL's, on the library's side. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

/* Says how the draws that follow are lit. The session fails if its server lacks what is asked. It
 * needs the session's lock. */
void lighting_send(fl_session *session, const Wire__Lighting *lighting);

/* As fl_explain, but only for what the server says unasked. */
void lighting_listen(fl_session *session, fl_explain_callback *callback, void *user);
