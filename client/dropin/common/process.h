/* The process's one session, which all three doors share. */
#pragma once

#include <farlight.h>
#include <stdbool.h>

#pragma GCC visibility push(default)

/* Opens the session on first need, from the FARLIGHT_ environment. NULL if that failed, and the
 * cause has been printed. A child of fork gets a session of its own. */
fl_session *dropin_session(void);

/* Comes after anything that may have waited for the server. GL has no way to tell a program that
 * its renderer is gone, so if the session has failed this prints the cause and exits, as Xlib does
 * when it loses its server. It returns to a thread that is exiting already. */
void dropin_check(fl_session *session);

/* Prints why the session turned a request down, then does as dropin_check. */
void dropin_complain(fl_session *session);

/* Fails the session because a frame could not be delivered. Any thread may call it, in a frame's
 * callback too, and the next dropin_check ends the program. */
void dropin_fail(const char *cause);

/* Brackets a wait for the X server, as proto/base/reentry.h describes. */
void dropin_critical_section_enter(void);
void dropin_critical_section_leave(void);

#pragma GCC visibility pop

/* Whether the session is that of the process that this one was forked from. */
bool session_is_inherited(const fl_session *session);

/* Ends a program that has asked for pixels from a re-entered call, which cannot give them. */
_Noreturn void dropin_quit_reentered(void);
