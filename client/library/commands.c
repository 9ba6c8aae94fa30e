#include "client/library/commands.h"

#include "client/library/session.h"
#include "proto/calls/call.h"

/* A reply's memory is kept for the next one, up to this much. */
#define KEPT_REPLY_SIZE (64 * MIB)

/* For each of these in a round trip, one more glFinish may be unanswered. */
#define FINISH_MICROS 4000

void commands_lock(fl_session *session)
{
    critical_section_enter();
    pthread_mutex_lock(&session->lock);
}

void commands_unlock(fl_session *session)
{
    if (session->question.reply && session->question.joined.capacity > KEPT_REPLY_SIZE)
        bytes_destroy(&session->question.joined);
    pthread_mutex_unlock(&session->lock);
    critical_section_leave();
}

const struct link_server *commands_server(const fl_session *session)
{
    return session->connected ? &session->server : NULL;
}

bool commands_are_native(const fl_session *session)
{
    return session->engine == WIRE__ENGINE__ENGINE_NATIVE;
}

struct front_end *commands_front_end(const fl_session *session)
{
    return session->front_end;
}

void commands_attach(fl_session *session, struct front_end *front_end,
                     const struct front_end_hooks *hooks)
{
    session->front_end = front_end;
    session->hooks = hooks;
}

void session_flush_front_end(fl_session *session)
{
    if (session->front_end)
        session->hooks->flush(session->front_end);
}

void commands_add_call(fl_session *session, Wire__Call *call)
{
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CALL;
    command.call = call;
    commands_add(session, &command);
}

void commands_add_control(fl_session *session, Wire__Control *control)
{
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CONTROL;
    command.control = control;
    commands_add(session, &command);
}

static uint32_t next_ticket(fl_session *session)
{
    session->last_ticket = session->last_ticket % UINT32_MAX + 1;
    return session->last_ticket;
}

static uint32_t open_question(fl_session *session, const char *name, size_t limit,
                              const struct request *picture)
{
    uint32_t ticket = next_ticket(session);
    struct question *question = &session->question;
    pthread_mutex_lock(&session->shared);
    question->ticket = ticket;
    question->limit = limit;
    question->picture = picture ? *picture : (struct request){0};
    question->joined.size = 0;
    question->reply = NULL;
    stats_count_wait(&session->stats, name);
    pthread_mutex_unlock(&session->shared);
    return ticket;
}

static const Wire__Reply *ask(fl_session *session, Wire__Call *call, size_t limit,
                              const struct request *picture)
{
    if (session_check(session) != FL_OK)
        return NULL;
    call->ticket = open_question(session, call_table[call->opcode].name, limit, picture);
    commands_add_call(session, call);
    commands_flush(session);
    return session_await_reply(session, 0) == FL_OK ? session->question.reply : NULL;
}

const Wire__Reply *commands_ask(fl_session *session, Wire__Call *call, size_t limit)
{
    return ask(session, call, limit, NULL);
}

const Wire__Reply *commands_ask_pixels(fl_session *session, Wire__Call *call,
                                       const struct pixel_target *target)
{
    pthread_mutex_lock(&session->shared);
    Wire__Codec codec = session_choose_codec(session);
    pthread_mutex_unlock(&session->shared);
    call->codec = codec == WIRE__CODEC__CODEC_JPEG ? WIRE__CODEC__CODEC_ZSTD : codec;
    struct request picture = {.order.target = *target,
                              .width = (uint32_t)call->args[2],
                              .height = (uint32_t)call->args[3],
                              .incremental = codec != WIRE__CODEC__CODEC_RAW,
                              .in_flight = 1,
                              .asked_at = now_micros()};
    session->picture_count++;
    return ask(session, call, 0, &picture);
}

uint64_t commands_picture_count(const fl_session *session)
{
    return session->picture_count;
}

fl_result session_fence(fl_session *session, uint64_t deadline)
{
    fl_result result = session_check(session);
    if (result != FL_OK)
        return result;
    commands_control(session, FENCE, .fence = open_question(session, "fl_wait", 0, NULL));
    commands_flush(session);
    return session_await_reply(session, deadline);
}

void commands_pace(fl_session *session, Wire__Call *finish)
{
    struct tally *tally = &session->finishes;
    if (session_check(session) != FL_OK)
        return;
    finish->ticket = next_ticket(session);
    pthread_mutex_lock(&session->shared);
    session->finish_tickets[tally->asked++ % MAX_FINISHES] = finish->ticket;
    session_refresh_figures(session);
    uint64_t ahead =
        MIN(1 + session->stats.link.round_trip_micros / FINISH_MICROS, MAX_FINISHES - 1);
    pthread_mutex_unlock(&session->shared);

    commands_add_call(session, finish);
    commands_flush(session);
    session_await(session, tally, tally->asked - MIN(ahead, tally->asked));
}

fl_result commands_query_light(fl_session *session, GLenum light, GLenum pname,
                               fl_light_callback *callback, void *user)
{
    struct tally *tally = &session->lights;
    fl_result result = session_check(session);
    if (result == FL_OK && !callback)
        result = commands_refuse(session, FL_INVALID, "a query needs a callback");
    if (result == FL_OK && tally->asked >= MAX_LIGHT_QUERIES)
        result = session_await(session, tally, tally->asked - MAX_LIGHT_QUERIES + 1);
    if (result != FL_OK)
        return result;

    Wire__GetLight query = WIRE__GET_LIGHT__INIT;
    query.ticket = next_ticket(session);
    query.light = light;
    query.pname = pname;
    pthread_mutex_lock(&session->shared);
    session->light_queries[tally->asked++ % MAX_LIGHT_QUERIES] =
        (struct light_query){query.ticket, callback, user};
    pthread_mutex_unlock(&session->shared);

    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_GET_LIGHT;
    command.get_light = &query;
    commands_add(session, &command);
    commands_flush(session);
    return session->status;
}
