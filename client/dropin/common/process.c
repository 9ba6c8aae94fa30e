#include "client/dropin/common/process.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dropin/common/report.h"
#include "client/library/ending.h"

enum {
    WATCH_MICROS = 100000
};

static struct process {
    pthread_mutex_t lock;
    bool tried;          /* One attempt is made, however many contexts a program asks for. */
    fl_session *session; /* Never freed: other threads may use it until the very end. */
    bool settled;        /* The last word on the session has been said. */
    bool exiting;
    struct report report;
} process = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void print_advice(void *user, const char *code, const char *text)
{
    (void)user;
    fprintf(stderr, "farlight: [%s] %s\n", code, text);
}

/* Says how the session ended, once. `failure` is NULL if it ended well. It needs the lock. */
static void settle(fl_session *session, const char *failure)
{
    if (process.settled)
        return;
    process.settled = true;
    if (failure)
        fprintf(stderr, "farlight: %s\n", failure);
    report_write(&process.report, session, failure);
}

/* A program may sit idle for hours and then be killed. So it is this thread that keeps the report
 * fresh, and that tells of a lost server. */
static void *watch(void *session)
{
    for (bool settled = false; !settled;) {
        usleep(WATCH_MICROS);
        pthread_mutex_lock(&process.lock);
        settled = process.settled || process.exiting;
        if (!settled && fl_status(session) == FL_OK)
            report_write(&process.report, session, NULL);
        else if (!settled)
            settle(session, fl_error(session));
        pthread_mutex_unlock(&process.lock);
    }
    return NULL;
}

/* The thread takes none of the program's signals. Without it, the news only comes later. */
static void start_watching(fl_session *session)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    if (pthread_create(&thread, NULL, watch, session) == 0)
        pthread_detach(thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static fl_session *open_session(void)
{
    report_start(&process.report, getenv("FARLIGHT_REPORT"));
    fl_session *session = fl_session_new();
    const char *explain = getenv("FARLIGHT_EXPLAIN");
    if (session && explain && strcmp(explain, "1") == 0)
        fl_explain(session, print_advice, NULL);
    if (!session || fl_connect(session) != FL_OK) {
        settle(session, fl_error(session));
        fl_session_free(session);
        return NULL;
    }
    report_write(&process.report, session, NULL);
    start_watching(session);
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
    if (fl_status(session) == FL_OK)
        return;
    pthread_mutex_lock(&process.lock);
    bool must_exit = !process.exiting;
    process.exiting = true;
    if (must_exit)
        settle(process.session, session == process.session
                                    ? fl_error(session)
                                    : "a child of fork cannot use its parent's context");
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
    process.exiting = process.tried = true;
    pthread_mutex_unlock(&process.lock);
    if (!session)
        return;
    bool failed = session_end(session) != FL_OK;
    pthread_mutex_lock(&process.lock);
    settle(session, failed ? fl_error(session) : NULL);
    pthread_mutex_unlock(&process.lock);
}
