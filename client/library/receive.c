/* What the link's thread does with the server's messages. A handler returns NULL, or what was wrong
 * with its message. */
#include "client/library/session.h"

#include "client/library/varint.h"
#include "client/recording/recorder.h"
#include "proto/base/text.h"

enum {
    SERVER_MESSAGE_FRAME = BYTES_KEY(11),
    FRAME_DATA = BYTES_KEY(15),
    MAX_LIGHT_VALUES = 4,
};

static uint32_t open_ticket(fl_session *session)
{
    pthread_mutex_lock(&session->shared);
    uint32_t ticket = session->question.ticket;
    pthread_mutex_unlock(&session->shared);
    return ticket;
}

static void join(fl_session *session, ProtobufCBinaryData data)
{
    if (!bytes_append(&session->question.joined, data.data, data.len))
        commands_fail(session, FL_NO_MEMORY, "out of memory for a reply");
}

static const char *take_reply_part(fl_session *session, const Wire__ReplyPart *part)
{
    struct question *question = &session->question;
    if (!open_ticket(session))
        return "a reply to no question";
    if (part->data.len > question->limit - question->joined.size)
        return "a reply that is too long";
    join(session, part->data);
    return NULL;
}

static void count_answer(fl_session *session, struct tally *tally)
{
    pthread_mutex_lock(&session->shared);
    tally->answered++;
    pthread_mutex_unlock(&session->shared);
    pthread_cond_broadcast(&session->changed);
}

static bool answers_finish(fl_session *session, const Wire__Reply *reply)
{
    const struct tally *tally = &session->finishes;
    pthread_mutex_lock(&session->shared);
    bool answers = tally->answered < tally->asked &&
                   reply->ticket == session->finish_tickets[tally->answered % MAX_FINISHES];
    pthread_mutex_unlock(&session->shared);
    return answers;
}

static const char *take_reply(fl_session *session, Wire__Reply *reply)
{
    struct question *question = &session->question;
    if (answers_finish(session, reply)) {
        count_answer(session, &session->finishes);
        return NULL;
    }
    if (!reply->ticket || reply->ticket != open_ticket(session))
        return "a reply to no question";
    bool painting = session->assembler.open && !session->assembler.request.surface;
    if (question->picture.width && (!reply->error || painting))
        return "a reply before its pixels";
    size_t size = question->joined.size;
    for (size_t i = 0; i < reply->n_data; i++)
        size += reply->data[i].len;
    if (size > question->limit)
        return "a reply that is too long";
    if (question->joined.size && reply->n_data) {
        join(session, reply->data[0]);
        reply->data[0] = (ProtobufCBinaryData){question->joined.size, question->joined.data};
    }

    /* The asker gets the arena that the reply is in, and the next message gets the other. */
    struct arena spare = question->arena;
    question->arena = session->arena;
    session->arena = spare;
    pthread_mutex_lock(&session->shared);
    question->reply = reply;
    question->ticket = 0;
    pthread_mutex_unlock(&session->shared);
    pthread_cond_broadcast(&session->changed);
    return NULL;
}

static const char *take_light_state(fl_session *session, const Wire__LightState *state)
{
    struct tally *tally = &session->lights;
    struct light_query query = {0};
    pthread_mutex_lock(&session->shared);
    if (tally->answered < tally->asked)
        query = session->light_queries[tally->answered % MAX_LIGHT_QUERIES];
    pthread_mutex_unlock(&session->shared);
    if (!query.callback || query.ticket != state->ticket)
        return "a light that was not asked for";
    if (!state->error && (!state->n_floats || state->n_floats > MAX_LIGHT_VALUES))
        return "a light with the wrong number of values";

    /* A callback that trusts its pname and not the count still reads only what is there. */
    GLfloat values[MAX_LIGHT_VALUES] = {0};
    int count = state->error ? 0 : (int)state->n_floats;
    for (int i = 0; i < count; i++)
        values[i] = state->floats[i];
    query.callback(query.user, state->error, values, count);
    count_answer(session, tally);
    return NULL;
}

static void take_advice(fl_session *session, const Wire__Advice *advice)
{
    if (!session->explain)
        return;
    make_one_line(advice->code);
    make_one_line(advice->text);
    session->explain(session->explain_user, advice->code, advice->text);
}

static void take_probed(fl_session *session, const Wire__Probed *probed)
{
    for (char *at = probed->text; *at; at++)
        if ((*at < ' ' || *at > '~') && *at != '\n')
            *at = '?';
    if (session->probe)
        session->probe(session->probe_user, probed->text);
}

/* The request that a part may answer, or NULL. Surface 0 is glReadPixels'. It needs `shared`. */
static const struct request *request_for(const fl_session *session, const Wire__Frame *part)
{
    const struct tally *tally = &session->frames;
    const struct question *question = &session->question;
    if (part->refinement)
        return NULL;
    if (!part->surface)
        return question->ticket && question->picture.width ? &question->picture : NULL;
    return tally->answered < tally->asked ? &session->requests[tally->answered % MAX_REQUESTS]
                                          : NULL;
}

/* `request` is the one that the part has completed, or NULL. */
static void count_part(fl_session *session, const Wire__Frame *part, const struct request *request,
                       uint64_t arrived, uint64_t painted)
{
    struct stats *stats = &session->stats;
    uint64_t now = now_micros();
    pthread_mutex_lock(&session->shared);
    stats->drawing += part->draw_micros;
    stats->encoding += part->encode_micros;
    stats->decoding += painted - arrived;
    stats->callbacks += now - painted;
    meter_handled(&session->meter, now);
    if (request) {
        stats_count_delivery(stats, request->asked_at, now);
        meter_delivered(&session->meter, request->in_flight, now - request->asked_at,
                        stats->link.round_trip_micros);
    }
    if (request && !part->surface)
        session->question.picture = (struct request){0};
    pthread_mutex_unlock(&session->shared);
    if (request && part->surface)
        count_answer(session, &session->frames);
}

static const char *take_frame(fl_session *session, const Wire__Frame *part)
{
    uint64_t arrived = now_micros();
    pthread_mutex_lock(&session->shared);
    meter_arrived(&session->meter, part, arrived);
    const struct request *next = request_for(session, part);
    pthread_mutex_unlock(&session->shared);

    uint32_t max_side = next ? session->server.max_frame_side : 0;
    const char *fault = assembler_add(&session->assembler, part, next, max_side);
    if (fault == assembler_no_memory)
        commands_fail(session, FL_NO_MEMORY, "%s", fault);
    if (fault)
        return fault;
    uint64_t painted = now_micros();
    if (part->last && next && part->surface && session->recorder)
        recorder_frame(session->recorder, part->independent, part->captured);
    if (part->last)
        assembler_deliver(&session->assembler);
    count_part(session, part, part->last ? next : NULL, arrived, painted);
    return NULL;
}

/* Unpacks a Frame and leaves its data where it is, which protobuf-c would copy. NULL for any
 * message that is not laid out as protobuf-c lays out a Frame with data. */
static Wire__Frame *unpack_frame_in_place(struct arena *arena, const uint8_t *message, size_t size)
{
    const uint8_t *end = message + size;
    uint64_t length;
    if (!size || message[0] != SERVER_MESSAGE_FRAME)
        return NULL;
    const uint8_t *fields = varint_read(message + 1, end, &length);
    if (!fields || length != (size_t)(end - fields))
        return NULL;
    for (const uint8_t *field = fields; field < end;) {
        bool has_bytes = (*field & 0x87) == BYTES_KEY(0);
        const uint8_t *rest = varint_read(field + 1, end, &length);
        if (!rest || (has_bytes ? length > (size_t)(end - rest) : *field & 0x87))
            return NULL;
        if (*field == FRAME_DATA && rest + length == end) {
            Wire__Frame *frame =
                message_unpack(arena, &wire__frame__descriptor, fields, (size_t)(field - fields));
            if (frame)
                frame->data = (ProtobufCBinaryData){length, (uint8_t *)rest};
            return frame;
        }
        field = has_bytes ? rest + length : rest;
    }
    return NULL;
}

static const char *take_message(fl_session *session, const uint8_t *bytes, size_t size)
{
    const Wire__Frame *part = unpack_frame_in_place(&session->arena, bytes, size);
    if (part)
        return take_frame(session, part);
    const Wire__ServerMessage *message =
        message_unpack(&session->arena, &wire__server_message__descriptor, bytes, size);
    if (arena_ran_out(&session->arena))
        commands_fail(session, FL_NO_MEMORY, "out of memory for an answer");
    if (!message)
        return "a malformed message";
    switch (message->body_case) {
    case WIRE__SERVER_MESSAGE__BODY_REPLY:
        return take_reply(session, message->reply);
    case WIRE__SERVER_MESSAGE__BODY_REPLY_PART:
        return take_reply_part(session, message->reply_part);
    case WIRE__SERVER_MESSAGE__BODY_LIGHT_STATE:
        return take_light_state(session, message->light_state);
    case WIRE__SERVER_MESSAGE__BODY_FRAME:
        return take_frame(session, message->frame);
    case WIRE__SERVER_MESSAGE__BODY_DRAWN:
        pthread_mutex_lock(&session->shared);
        stats_count_drawn(&session->stats, message->drawn);
        pthread_mutex_unlock(&session->shared);
        return NULL;
    case WIRE__SERVER_MESSAGE__BODY_ADVICE:
        take_advice(session, message->advice);
        return NULL;
    case WIRE__SERVER_MESSAGE__BODY_PROBED:
        take_probed(session, message->probed);
        return NULL;
    default: /* A newer server may have more to say. */
        return NULL;
    }
}

void session_receive(void *user, const uint8_t *message, size_t size)
{
    fl_session *session = user;
    pthread_mutex_lock(&session->receiving);
    const char *fault = session->status == FL_OK ? take_message(session, message, size) : NULL;
    if (fault)
        commands_fail(session, FL_PROTOCOL, "the server sent %s", fault);
    pthread_mutex_unlock(&session->receiving);
}
