#include "server/session/session.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/memory/shortage.h"
#include "server/session/gl3.h"
#include "server/session/lighting.h"
#include "server/session/surface.h"

/* After this long without a message, a session gives back its scratch memory. */
#define TRIM_AFTER_MILLIS 2000

void session_fail(struct session *session, Wire__Failure__Cause cause, const char *format, ...)
{
    if (session->failed)
        return;
    session->failed = true;
    char text[400];
    va_list args;
    va_start(args, format);
    (void)vsnprintf(text, sizeof text, format, args);
    va_end(args);

    Wire__Failure failure = WIRE__FAILURE__INIT;
    failure.cause = cause;
    failure.text = text;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_FAILURE;
    message.failure = &failure;
    stream_drain(session->stream);
    session->outlet.send(session->outlet.self, &message);
}

bool session_afford(struct session *session, bool afforded, const char *what)
{
    if (!afforded)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT, OUT_OF_MEMORY_FOR, what);
    return afforded;
}

bool session_is_sound(struct session *session)
{
    enum failure failure = engines_failure(&session->engines);
    if (failure)
        session_fail(session,
                     failure == FAILURE_MEMORY ? WIRE__FAILURE__CAUSE__CAUSE_LIMIT
                                               : WIRE__FAILURE__CAUSE__CAUSE_UNSUPPORTED,
                     "%s", session->engines.failure_text);
    return !session->failed;
}

void session_picture_done(struct session *session)
{
    struct tally *tally = &session->engines.tally;
    if (!session->drawn)
        return;
    if (session->explainer)
        explain_frame(session->explainer);
    uint64_t now = now_micros();
    Wire__Drawn drawn = WIRE__DRAWN__INIT;
    if (tally->fallback)
        drawn.fallback = (char *)tally->fallback;
    drawn.native_draws = tally->draws[ENGINE_NATIVE];
    drawn.native_vertices = tally->vertices[ENGINE_NATIVE];
    drawn.mesa_draws = tally->draws[ENGINE_MESA];
    drawn.mesa_vertices = tally->vertices[ENGINE_MESA];
    drawn.draw_micros = session->busy_micros + now - session->busy_since;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_DRAWN;
    message.drawn = &drawn;
    session->outlet.send(session->outlet.self, &message);

    session->drawn = false;
    session->engines.frames++;
    *tally = (struct tally){0};
    session->busy_micros = 0;
    session->busy_since = now;
}

void session_reply(struct session *session, Wire__Reply *reply)
{
    if (!session_is_sound(session))
        return;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    Wire__ReplyPart part = WIRE__REPLY_PART__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_REPLY_PART;
    message.reply_part = &part;
    while (reply->n_data > 0 && reply->data[0].len > MESSAGE_PART_SIZE) {
        part.data = (ProtobufCBinaryData){MESSAGE_PART_SIZE, reply->data[0].data};
        session->outlet.send(session->outlet.self, &message);
        reply->data[0].data += MESSAGE_PART_SIZE;
        reply->data[0].len -= MESSAGE_PART_SIZE;
    }
    message.body_case = WIRE__SERVER_MESSAGE__BODY_REPLY;
    message.reply = reply;
    session->outlet.send(session->outlet.self, &message);
}

void session_advise(void *user, const char *code, const char *text)
{
    struct session *session = user;
    Wire__Advice advice = WIRE__ADVICE__INIT;
    advice.code = (char *)code;
    advice.text = (char *)text;
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_ADVICE;
    message.advice = &advice;
    session->outlet.send(session->outlet.self, &message);
}

struct session *session_new(const struct session_limits *limits, const struct outlet *outlet)
{
    struct session *session = calloc(1, sizeof *session);
    if (!session)
        return NULL;
    session->limits = *limits;
    session->limits.max_frame_side = MIN(limits->max_frame_side, MAX_VIEWPORT_SIDE);
    session->outlet = *outlet;
    session->gl3 = (struct gl3){&session->engines, &session->buffers, .ranges = &session->ranges};
    session->trimmed = true;
    session->engines.choice = ENGINE_AUTO;
    unsigned threads = limits->threads ? limits->threads : pool_available_threads();
    mesa_configure(threads, false);
    session->pool = pool_new(threads);
    session->engines.native = session->pool ? native_new(session->pool) : NULL;
    session->stream = session->engines.native ? stream_new(session->pool, &session->outlet) : NULL;
    if (!session->stream) {
        session_free(session);
        return NULL;
    }
    return session;
}

void session_free(struct session *session)
{
    if (!session)
        return;
    if (session->stream)
        stream_free(session->stream);
    map_destroy(&session->surfaces, surface_free);
    map_destroy(&session->contexts, context_free);
    map_destroy(&session->buffers, counted_release);
    counted_release(session->counting);
    if (session->explainer)
        explainer_free(session->explainer);
    probe_free(session->probe);
    free(session->engines.lighting);
    engines_destroy(&session->engines);
    if (session->engines.native)
        native_free(session->engines.native);
    if (session->pool)
        pool_free(session->pool);
    arena_destroy(&session->arena);
    decompressor_destroy(&session->decompressor);
    free(session);
}

void session_warm(struct session *session)
{
    native_warm(session->engines.native);
}

static void configure(struct session *session, const Wire__Configure *wire)
{
    if (session->started) {
        session_malformed(session, "Configure comes once, before the first batch");
    } else if ((unsigned)wire->engine > WIRE__ENGINE__ENGINE_OSMESA ||
               (unsigned)wire->codec > WIRE__CODEC__CODEC_JPEG) {
        session_malformed(session, "Configure names an unknown engine or codec");
    } else {
        static const enum engine choices[] = {[WIRE__ENGINE__ENGINE_AUTO] = ENGINE_AUTO,
                                              [WIRE__ENGINE__ENGINE_NATIVE] = ENGINE_NATIVE,
                                              [WIRE__ENGINE__ENGINE_OSMESA] = ENGINE_MESA};
        session->engines.choice = choices[wire->engine];
        stream_set_codec(session->stream, wire->codec);
        if (wire->explain) {
            session->explainer = explainer_new(session_advise, session);
            session_afford(session, session->explainer, "advice");
        }
    }
    session->started = true;
}

static void run_command(struct session *session, const Wire__Command *command)
{
    if (command->body_case == WIRE__COMMAND__BODY_CONTROL)
        run_control(session, command->control);
    else if (command->body_case == WIRE__COMMAND__BODY_UPLOAD)
        run_upload(session, command->upload);
    else if (command->body_case == WIRE__COMMAND__BODY__NOT_SET)
        session_malformed(session, "a command is of no known kind");
    else if (!session->current)
        session_malformed(session, "a GL command came before any MakeCurrent");
    else if (command->body_case == WIRE__COMMAND__BODY_CALL)
        run_call(session, command->call);
    else if (command->body_case == WIRE__COMMAND__BODY_DRAW && session->current->gl3)
        gl3_run_draw(session->current, command->draw);
    else if (command->body_case == WIRE__COMMAND__BODY_DRAW)
        run_draw(session, command->draw);
    else if (command->body_case == WIRE__COMMAND__BODY_LIGHT)
        run_light(session, command->light);
    else
        run_get_light(session, command->get_light);

    if (!session_is_sound(session))
        return;
    lighting_tell_of_fallback(session);
    if (session->current && session->current->machine.breakdown)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT, "%s",
                     session->current->machine.breakdown);
}

static void run_batch(struct session *session, const Wire__Batch *batch)
{
    session->started = true;
    if (batch->n_commands > BATCH_MAX_COMMANDS)
        session_malformed(session, "a batch has more than %d commands", BATCH_MAX_COMMANDS);
    for (size_t i = 0; i < batch->n_commands && !session->failed; i++)
        run_command(session, batch->commands[i]);
    if (!session->failed)
        native_get_ahead(session->engines.native);
}

/* NULL if the message is malformed, or memory ran out. */
static const Wire__ClientMessage *unpack(struct session *session, const uint8_t *message,
                                         size_t size)
{
    const Wire__ClientMessage *wire =
        message_unpack(&session->arena, &wire__client_message__descriptor, message, size);
    if (!wire || wire->body_case != WIRE__CLIENT_MESSAGE__BODY_COMPRESSED)
        return wire;
    const Wire__Compressed *part = wire->compressed;
    const struct bytes *plain = &session->decompressor.output;
    enum decompression result =
        decompressor_add(&session->decompressor, part->data.data, part->data.len, part->size);
    if (result == DECOMPRESSION_MALFORMED)
        session_malformed(session, "it does not decompress to its size, or that is over 1 MiB");
    if (!session_afford(session, result == DECOMPRESSED, "a message"))
        return NULL;
    return message_unpack(&session->arena, &wire__client_message__descriptor, plain->data,
                          plain->size);
}

bool session_handle(struct session *session, const uint8_t *message, size_t size)
{
    if (session->failed)
        return false;
    session->busy_since = now_micros();
    const Wire__ClientMessage *wire = unpack(session, message, size);
    if (!wire && arena_ran_out(&session->arena))
        session_afford(session, false, "a message");
    else if (!wire)
        session_malformed(session, "it is not a ClientMessage");
    else if (wire->body_case == WIRE__CLIENT_MESSAGE__BODY_BATCH)
        run_batch(session, wire->batch);
    else if (wire->body_case == WIRE__CLIENT_MESSAGE__BODY_CONFIGURE)
        configure(session, wire->configure);
    else
        session_malformed(session, "it is of no kind that a session takes");

    session->last_message = now_micros();
    session->busy_micros += session->last_message - session->busy_since;
    session->trimmed = false;
    return !session->failed;
}

int session_rest(struct session *session)
{
    int wait = stream_rest(session->stream);
    if (session->trimmed)
        return wait;
    uint64_t idle = (now_micros() - session->last_message) / 1000;
    if (idle < TRIM_AFTER_MILLIS) {
        int left = TRIM_AFTER_MILLIS - (int)idle;
        return wait < 0 ? left : MIN(wait, left);
    }
    session->trimmed = true;
    native_trim(session->engines.native);
    engines_trim(&session->engines);
    arena_destroy(&session->arena);
    malloc_trim(0);
    return wait;
}
