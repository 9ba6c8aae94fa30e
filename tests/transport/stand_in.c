/* A session that does tricks in place of GL, for testing all that lies around the real one. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/wire/message.h"
#include "server/native/native.h"
#include "server/worker/worker.h"
#include "tests/transport/stand_in.h"

struct session {
    struct outlet outlet;
    struct arena arena;
    uint32_t calls;
};

const char *native_tier(void)
{
    const char *tier = getenv("FARLIGHT_TIER");
    return tier ? tier : "stand-in";
}

unsigned pool_available_threads(void)
{
    return 1;
}

struct session *session_new(const struct session_limits *limits, const struct outlet *outlet)
{
    (void)limits;
    static struct session session;
    session.outlet = *outlet;
    return &session;
}

void session_warm(struct session *session)
{
    (void)session;
}

int session_rest(struct session *session)
{
    (void)session;
    return -1;
}

static void fail(struct session *session, Wire__Failure__Cause cause, char *text)
{
    Wire__Failure failure = WIRE__FAILURE__INIT;
    failure.cause = cause;
    failure.text = text;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_FAILURE;
    message.failure = &failure;
    session->outlet.send(session->outlet.self, &message);
}

static void flood(struct session *session, uint64_t count, size_t size)
{
    static uint8_t filling[MESSAGE_MAX_FROM_SERVER];
    Wire__ReplyPart part = WIRE__REPLY_PART__INIT;
    part.data = (ProtobufCBinaryData){MIN(size, sizeof filling), filling};
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_REPLY_PART;
    message.reply_part = &part;
    for (uint64_t i = 0; i < count; i++) {
        memset(filling, (int)i, part.data.len);
        session->outlet.send(session->outlet.self, &message);
    }
}

static void run(struct session *session, const Wire__Call *call)
{
    uint64_t args[2] = {0};
    char texts[2][512] = {0};
    for (size_t i = 0; i < MIN(call->n_args, 2); i++)
        args[i] = call->args[i];
    for (size_t i = 0; i < MIN(call->n_data, 2); i++)
        if (call->data[i].len)
            memcpy(texts[i], call->data[i].data, MIN(call->data[i].len, sizeof texts[i] - 1));

    Wire__Reply reply = WIRE__REPLY__INIT;
    ProtobufCBinaryData variables[64];
    const struct worker *worker = session->outlet.self;
    switch ((enum trick)call->opcode) {
    case TRICK_ECHO:
        reply.n_data = call->n_data;
        reply.data = call->data;
        break;
    case TRICK_FLOOD:
        flood(session, args[0], args[1]);
        break;
    case TRICK_SLEEP:
        usleep((useconds_t)args[0] * 1000);
        break;
    case TRICK_SPIN:
        for (;;)
            usleep(1000);
    case TRICK_FAIL:
        fail(session, (Wire__Failure__Cause)args[0], texts[0]);
        break;
    case TRICK_SCRIBBLE:
        memcpy((uint8_t *)worker->channel.page + args[0], &args[1], sizeof args[1]);
        for (;;)
            usleep(1000);
    case TRICK_ATTEMPT:
        reply.error = (uint32_t)attempt(texts[0], texts[1], (long)args[0]);
        break;
    case TRICK_ENVIRONMENT:
        reply.data = variables;
        for (char **each = environ; *each && reply.n_data < COUNT_OF(variables); each++)
            variables[reply.n_data++] = (ProtobufCBinaryData){strlen(*each), (uint8_t *)*each};
        break;
    }
    reply.result = ++session->calls;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_REPLY;
    message.reply = &reply;
    session->outlet.send(session->outlet.self, &message);
}

bool session_handle(struct session *session, const uint8_t *message, size_t size)
{
    const Wire__ClientMessage *request =
        message_unpack(&session->arena, &wire__client_message__descriptor, message, size);
    if (!request || request->body_case != WIRE__CLIENT_MESSAGE__BODY_BATCH) {
        fail(session, WIRE__FAILURE__CAUSE__CAUSE_PROTOCOL, "not a batch");
        return false;
    }
    for (size_t i = 0; i < request->batch->n_commands; i++)
        if (request->batch->commands[i]->body_case == WIRE__COMMAND__BODY_CALL)
            run(session, request->batch->commands[i]->call);
    return true;
}
