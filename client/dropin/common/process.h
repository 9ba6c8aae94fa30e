/* The process's one session, which all three doors share. */
#pragma once

#include <farlight.h>

#pragma GCC visibility push(default)

/* Opens the session on first need, from the FARLIGHT_ environment. NULL if that failed, and the
 * cause has been printed. A child of fork gets a session of its own. */
fl_session *dropin_session(void);

/* Comes after anything that may have waited for the server. GL has no way to tell a program that
 * its renderer is gone, so if the session has failed this prints the cause and exits, as Xlib does
 * when it loses its server. It returns if the process is exiting already. */
void dropin_check(fl_session *session);

/* Prints why the session turned a request down, then does as dropin_check. */
void dropin_complain(fl_session *session);

#pragma GCC visibility pop
