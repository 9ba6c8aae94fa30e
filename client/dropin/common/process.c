#include "client/dropin/common/process.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/dropin/common/report.h"
#include "client/library/ending.h"

static struct process {
    pthread_mutex_t lock;
    bool tried;          /* One attempt is made, however many contexts a program asks for. */
    fl_session *session; /* Never freed: other threads may use it until the very end. */
    bool ending;
    struct report report;
} process = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void print_advice(void *user, const char *code, const char *text)
{
    (void)user;
    fprintf(stderr, "farlight: [%s] %s\n", code, text);
}

static void announce_failure(fl_session *session, const char *cause)
{
    fprintf(stderr, "farlight: %s\n", cause);
    report_write(&process.report, session, cause);
}

static fl_session *open_session(void)
{
    fl_session *session = fl_session_new();
    if (!session) {
        announce_failure(NULL, "out of memory");
        return NULL;
    }
    const char *explain = getenv("FARLIGHT_EXPLAIN");
    if (explain && strcmp(explain, "1") == 0)
        fl_explain(session, print_advice, NULL);
    if (fl_connect(session) != FL_OK) {
        announce_failure(session, fl_error(session));
        fl_session_free(session);
        return NULL;
    }
    report_write(&process.report, session, NULL);
    return session;
}

fl_session *dropin_session(void)
{
    pthread_mutex_lock(&process.lock);
    if (!process.tried) {
        process.tried = true;
        process.session = open_session();
    }
    fl_session *session = process.session;
    pthread_mutex_unlock(&process.lock);
    return session;
}

void dropin_check(fl_session *session)
{
    bool failed = fl_status(session) != FL_OK;
    pthread_mutex_lock(&process.lock);
    bool must_exit = failed && !process.ending;
    if (must_exit) {
        process.ending = true;
        announce_failure(process.session, session == process.session
                                              ? fl_error(session)
                                              : "a child of fork cannot use its parent's context");
    } else if (!process.ending && report_is_stale(&process.report)) {
        report_write(&process.report, process.session, NULL);
    }
    pthread_mutex_unlock(&process.lock);
    if (must_exit)
        exit(EXIT_FAILURE);
}

void dropin_complain(fl_session *session)
{
    if (fl_status(session) == FL_OK)
        fprintf(stderr, "farlight: %s\n", fl_error(session));
    dropin_check(session);
}

/* The parent's session and its line of the report stay the parent's. */
static void start_afresh(void)
{
    process = (struct process){.lock = PTHREAD_MUTEX_INITIALIZER};
}

__attribute__((constructor)) static void watch_for_fork(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}

/* As a destructor this runs after the program's own exit handlers, which may still draw. */
__attribute__((destructor)) static void close_session(void)
{
    pthread_mutex_lock(&process.lock);
    fl_session *session = process.session;
    bool unreported = !process.ending;
    process.ending = process.tried = true;
    pthread_mutex_unlock(&process.lock);
    if (!session)
        return;
    bool failed = session_end(session) != FL_OK;
    if (unreported && failed)
        announce_failure(session, fl_error(session));
    else if (unreported)
        report_write(&process.report, session, NULL);
}
