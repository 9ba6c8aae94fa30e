#include "client/dropin/common/process.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dropin/common/probe.h"
#include "client/dropin/common/report.h"
#include "client/library/commands.h"
#include "client/library/ending.h"
#include "client/library/lighting.h"
#include "proto/base/reentry.h"

enum {
    WATCH_MICROS = 100000,
    EXIT_SECONDS = 2,
};

static struct process {
    pthread_mutex_t lock;
    bool tried;          /* One attempt is made, however many contexts a program asks for. */
    fl_session *session; /* Never freed: other threads may use it until the very end. */
    bool settled;        /* The last word on the session has been said. */
    bool exiting;
    pthread_t exiting_thread;
    bool failed; /* The exit is because of a failure. */
    struct report report;
} process = {.lock = PTHREAD_MUTEX_INITIALIZER};

void dropin_critical_section_enter(void)
{
    critical_section_enter();
}

void dropin_critical_section_leave(void)
{
    critical_section_leave();
}

static void lock_process(void)
{
    critical_section_enter();
    pthread_mutex_lock(&process.lock);
}

static void unlock_process(void)
{
    pthread_mutex_unlock(&process.lock);
    critical_section_leave();
}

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
        probe_printer_flush(false);
        lock_process();
        settled = process.settled || process.exiting;
        if (!settled && fl_status(session) == FL_OK)
            report_write(&process.report, session, NULL);
        else if (!settled)
            settle(session, fl_error(session));
        unlock_process();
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
    else if (session)
        lighting_listen(session, print_advice, NULL);
    if (session && fl_connect(session) == FL_OK)
        probe_printer_start(session);
    if (!session || fl_status(session) != FL_OK) {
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
    lock_process();
    if (!process.tried) {
        process.tried = true;
        process.session = open_session();
    }
    fl_session *session = process.session;
    unlock_process();
    return session;
}

bool session_is_inherited(const fl_session *session)
{
    return session != process.session;
}

/* Another thread is running the program's exit, and this one must not save what never came
 * meanwhile. The wait is bounded, since an exit handler may be waiting for this thread. */
static void stand_aside(bool failed)
{
    sleep(EXIT_SECONDS);
    if (failed)
        _exit(EXIT_FAILURE);
}

void dropin_check(fl_session *session)
{
    if (fl_status(session) == FL_OK || is_reentered())
        return;
    lock_process();
    bool first = !process.exiting;
    if (first) {
        process.exiting = process.failed = true;
        process.exiting_thread = pthread_self();
        settle(process.session, session == process.session
                                    ? fl_error(session)
                                    : "a child of fork cannot use its parent's context");
    }
    bool elsewhere = !pthread_equal(process.exiting_thread, pthread_self());
    bool failed = process.failed;
    unlock_process();
    if (first)
        exit(EXIT_FAILURE);
    if (elsewhere)
        stand_aside(failed);
}

void dropin_fail(const char *cause)
{
    if (process.session)
        commands_fail(process.session, FL_IO, "%s", cause);
}

void dropin_quit_reentered(void)
{
    fputs("farlight: no pixels can be had after a signal handler has interrupted a GL call\n",
          stderr);
    fflush(NULL);
    _exit(EXIT_FAILURE);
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
    if (process.report.path)
        descriptor_close(&process.report.file);
    process = (struct process){.lock = PTHREAD_MUTEX_INITIALIZER};
}

__attribute__((constructor)) static void watch_for_fork(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}

/* As a destructor this runs after the program's own exit handlers, which may still draw. */
__attribute__((destructor)) static void close_session(void)
{
    if (is_reentered())
        return;
    lock_process();
    fl_session *session = process.session;
    process.exiting = process.tried = true;
    process.exiting_thread = pthread_self();
    unlock_process();
    if (!session)
        return;
    bool failed = session_end(session) != FL_OK;
    probe_printer_flush(true);
    lock_process();
    settle(session, failed ? fl_error(session) : NULL);
    unlock_process();
}
