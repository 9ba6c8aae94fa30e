/* How a session stands, and waiting for that to change. */
#include "client/library/session.h"
#include "proto/base/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The first failure is kept, and its text is one line whatever went into it. */
PRINTF_LIKE(3, 0)
static void report(fl_session *session, fl_result status, const char *format, va_list args)
{
    char line[LINK_ERROR_SIZE];
    vsnprintf(line, sizeof line, format, args);
    make_one_line(line);
    pthread_mutex_lock(&session->shared);
    if (session->status == FL_OK) {
        snprintf(session->error, sizeof session->error, "%s", line);
        session->status = status;
        pthread_cond_broadcast(&session->changed);
    }
    pthread_mutex_unlock(&session->shared);
}

void commands_fail(fl_session *session, fl_result result, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report(session, result, format, args);
    va_end(args);
}

void session_fail_recording(fl_session *session, const char *path, int error)
{
    commands_fail(session, FL_IO, "cannot write the recording %s: %s", path, strerror(error));
}

fl_result commands_refuse(fl_session *session, fl_result result, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    report(session, FL_OK, format, args);
    va_end(args);
    return result;
}

fl_result fl_status(fl_session *session)
{
    return session ? session->status : FL_NO_MEMORY;
}

const char *fl_error(fl_session *session)
{
    return session ? session->error : "out of memory for a session";
}

fl_result session_check(fl_session *session)
{
    if (!session->link && session->status == FL_OK)
        return commands_refuse(session, FL_INVALID, "the session is not connected");
    return session->status;
}

void session_await_handler(fl_session *session)
{
    critical_section_enter();
    pthread_mutex_lock(&session->receiving);
    pthread_mutex_unlock(&session->receiving);
    critical_section_leave();
}

/* Ends a wait, which holds `shared`. */
static fl_result stop_waiting(fl_session *session, uint64_t begun)
{
    fl_result status = session->status;
    session->stats.waiting += now_micros() - begun;
    pthread_mutex_unlock(&session->shared);
    if (status != FL_OK)
        session_await_handler(session);
    return status;
}

fl_result session_await(fl_session *session, const struct tally *tally, uint64_t count)
{
    uint64_t begun = now_micros();
    critical_section_enter();
    pthread_mutex_lock(&session->shared);
    while (tally->answered < count && session->status == FL_OK)
        pthread_cond_wait(&session->changed, &session->shared);
    fl_result status = stop_waiting(session, begun);
    critical_section_leave();
    return status;
}

fl_result session_await_reply(fl_session *session, uint64_t deadline)
{
    uint64_t begun = now_micros();
    struct timespec end = time_of(deadline);
    pthread_mutex_lock(&session->shared);
    while (session->question.ticket && session->status == FL_OK) {
        if (!deadline)
            pthread_cond_wait(&session->changed, &session->shared);
        else if (pthread_cond_clockwait(&session->changed, &session->shared, CLOCK_MONOTONIC,
                                        &end) == ETIMEDOUT)
            break;
    }
    return stop_waiting(session, begun);
}

void session_count_wait(fl_session *session, uint64_t begun)
{
    critical_section_enter();
    pthread_mutex_lock(&session->shared);
    session->stats.waiting += now_micros() - begun;
    pthread_mutex_unlock(&session->shared);
    critical_section_leave();
}

void session_refresh_figures(fl_session *session)
{
    if (session->link)
        session->stats.link = link_figures(session->link);
}
