/* The life of a session: making it, connecting, ending and freeing. */
#include "client/library/session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "client/library/ending.h"
#include "client/library/lighting.h"
#include "client/recording/recorder.h"

enum {
    ENDING_MICROS = 5000000,
};

const char *fl_version(void)
{
    return FARLIGHT_VERSION;
}

fl_session *fl_session_new(void)
{
    fl_session *session = calloc(1, sizeof *session);
    if (!session)
        return NULL;
    pthread_mutex_init(&session->lock, NULL);
    pthread_mutex_init(&session->receiving, NULL);
    pthread_mutex_init(&session->shared, NULL);
    pthread_cond_init(&session->changed, NULL);
    meter_init(&session->meter);
    forks_watch(session);
    return session;
}

fl_result fl_explain(fl_session *session, fl_explain_callback *callback, void *user)
{
    if (!session)
        return FL_INVALID;
    fl_result result = FL_OK;
    commands_lock(session);
    if (session->connected) {
        result = commands_refuse(session, FL_INVALID, "fl_explain must come before fl_connect");
    } else {
        session->explain = callback;
        session->explain_user = user;
        session->wants_advice = callback != NULL;
    }
    commands_unlock(session);
    return result;
}

static void link_failed(void *user, fl_result result, const char *text)
{
    commands_fail(user, result, "%s", text);
}

static fl_result open_link(fl_session *session, const char *const values[OPTION_COUNT])
{
    struct link_options options = {.server = values[OPTION_SERVER],
                                   .token = values[OPTION_TOKEN],
                                   .token_file = values[OPTION_TOKEN_FILE],
                                   .tls = values[OPTION_TLS],
                                   .tls_ca = values[OPTION_TLS_CA]};
    struct link_listener listener = {session_receive, link_failed, session};
    struct link *link;
    char error[LINK_ERROR_SIZE];
    fl_result result = link_open(&link, &options, &listener, error);
    if (result != FL_OK) {
        commands_fail(session, result, "%s", error);
        return result;
    }
    session->server = *link_server(link);
    session->server.max_frame_side = MIN(session->server.max_frame_side, MAX_FRAME_SIDE);
    pthread_mutex_lock(&session->shared);
    session->link = link;
    session->stats.connected_at = now_micros();
    pthread_mutex_unlock(&session->shared);
    return FL_OK;
}

static void open_recording(fl_session *session, const char *path)
{
    session->recording_path = strdup(path);
    int error = session->recording_path ? recorder_open(&session->recorder, path) : ENOMEM;
    if (error)
        session_fail_recording(session, path, error);
}

static void configure(fl_session *session, const char *const values[OPTION_COUNT])
{
    session->codec = option_number(OPTION_CODEC, values[OPTION_CODEC]);
    Wire__Configure choices = WIRE__CONFIGURE__INIT;
    choices.engine = session->engine = option_number(OPTION_ENGINE, values[OPTION_ENGINE]);
    choices.codec = session->codec;
    choices.explain = session->wants_advice;
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_CONFIGURE;
    message.configure = &choices;

    struct bytes bytes = {0};
    session->connected = true;
    if (message_append(&bytes, &message.base))
        session_send(session, bytes.data, bytes.size);
    else
        commands_fail(session, FL_NO_MEMORY, "out of memory for a session");
    bytes_destroy(&bytes);

    Wire__Lighting lighting = WIRE__LIGHTING__INIT;
    lighting.per_pixel = option_number(OPTION_LIGHTING, values[OPTION_LIGHTING]);
    lighting_send(session, &lighting);
}

/* The recording is opened last, so that an old one survives a server that cannot be reached. */
static fl_result connect_locked(fl_session *session)
{
    if (session->status != FL_OK)
        return session->status;
    if (session->link)
        return commands_refuse(session, FL_INVALID, "the session is already connected");
    const char *values[OPTION_COUNT];
    if (options_resolve(session, values) != FL_OK) {
        commands_fail(session, FL_INVALID, "%s", session->error);
        return FL_INVALID;
    }
    if (open_link(session, values) != FL_OK)
        return session->status;
    if (values[OPTION_RECORD])
        open_recording(session, values[OPTION_RECORD]);
    configure(session, values);
    return session->status;
}

fl_result fl_connect(fl_session *session)
{
    if (!session)
        return FL_NO_MEMORY;
    commands_lock(session);
    fl_result result = connect_locked(session);
    commands_unlock(session);
    return result;
}

static fl_result finish(fl_session *session, uint64_t deadline)
{
    if (session->link && session->status == FL_OK)
        session_flush_front_end(session);
    return session_fence(session, deadline);
}

/* The server answers in order, so every callback has returned once the fence has come back. A
 * failed session sends no fence, and may still have one running. */
fl_result fl_wait(fl_session *session)
{
    if (!session || is_reentered())
        return FL_INVALID;
    commands_lock(session);
    fl_result result = finish(session, 0);
    commands_unlock(session);
    if (result != FL_OK)
        session_await_handler(session);
    return result;
}

/* Returns how the session stood before. It needs `lock`, or that no other thread is left. */
static fl_result disconnect(fl_session *session)
{
    pthread_mutex_lock(&session->shared);
    session_refresh_figures(session);
    struct link *link = session->link;
    session->link = NULL;
    if (link)
        session->stats.ended_at = now_micros();
    fl_result status = session->status;
    pthread_mutex_unlock(&session->shared);
    if (link)
        link_close(link);

    int error = recorder_close(session->recorder);
    session->recorder = NULL;
    if (error && status == FL_OK) {
        session_fail_recording(session, session->recording_path, error);
        return FL_IO;
    }
    commands_fail(session, FL_INVALID, "the session has ended");
    return status;
}

/* If the lock is not to be had, its holder is stuck on the server. The link is then left to the end
 * of the process. */
static fl_result end_by(fl_session *session, uint64_t deadline)
{
    pthread_mutex_lock(&session->shared);
    if (session->link)
        link_set_deadline(session->link, deadline);
    pthread_mutex_unlock(&session->shared);

    struct timespec end = time_of(deadline);
    if (pthread_mutex_clocklock(&session->lock, CLOCK_MONOTONIC, &end) != 0)
        return session->status;
    if (session->link)
        finish(session, deadline);
    fl_result result = disconnect(session);
    pthread_mutex_unlock(&session->lock);
    return result;
}

fl_result session_end(fl_session *session)
{
    if (session->torn || is_reentered())
        return session->status;
    critical_section_enter();
    fl_result result = end_by(session, now_micros() + ENDING_MICROS);
    critical_section_leave();
    return result;
}

/* What a fork has torn is left alone, since freeing it could follow a stale pointer. */
void fl_session_free(fl_session *session)
{
    if (!session || session->torn || is_reentered())
        return;
    if (session->recorder)
        session_end(session);
    forks_forget(session);
    disconnect(session);
    if (session->front_end)
        session->hooks->free(session->front_end);
    map_destroy(&session->surfaces, free);
    assembler_destroy(&session->assembler);
    arena_destroy(&session->arena);
    arena_destroy(&session->question.arena);
    bytes_destroy(&session->question.joined);
    batch_destroy(&session->batch);
    compressor_destroy(&session->compressor);
    bytes_destroy(&session->compressed);
    options_destroy(&session->options);
    free(session->recording_path);
    free(session);
}
