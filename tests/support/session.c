/* Opens a session on a test server. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/server.h"

fl_session *test_session_open(const struct test_server *server, ...)
{
    fl_session *session = fl_session_new();
    fl_result result = session ? fl_set_option(session, "server", server->address) : FL_NO_MEMORY;
    va_list options;
    va_start(options, server);
    for (const char *name; result == FL_OK && (name = va_arg(options, const char *));)
        result = fl_set_option(session, name, va_arg(options, const char *));
    va_end(options);
    if (result != FL_OK || fl_connect(session) != FL_OK) {
        fprintf(stderr, "no session: %s\n", session ? fl_error(session) : "out of memory");
        exit(EXIT_FAILURE);
    }
    return session;
}
