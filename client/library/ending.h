/* Ending a session that other threads may still use. */
#pragma once

#include <farlight.h>

/* Gives the server a few seconds to finish what was sent, completes the recording and says
 * goodbye. It returns how the session stood then, and leaves it failed with FL_INVALID if it had
 * not failed before. fl_stats still works. It is safe at exit, and to call twice. */
fl_result session_end(fl_session *session);
