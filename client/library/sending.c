/* The way out for commands: into a batch, into the recording, and up the link, compressed if that
 * pays. A recording has them as they were before any of that, so it plays on any server. */
#include <string.h>

#include "client/library/session.h"
#include "client/recording/recorder.h"

enum {
    NEAR_MICROS = 2000,
    DELAYED_MICROS = 20000, /* Loopback can be given a delay too. A busy machine has less. */
    LEAST_COMPRESSED_FAR = 128,
    LEAST_COMPRESSED_NEAR = 16 * 1024,
};

/* The size from which a message is worth compressing. Loopback counts as fast until it has
 * shown itself slow, and any other link the other way round. */
static size_t least_compressed(fl_session *session)
{
    if (!(session->server.capabilities & CAPABILITY_COMPRESSION) ||
        session->codec == WIRE__CODEC__CODEC_RAW)
        return SIZE_MAX;
    if (session->codec != WIRE__CODEC__CODEC_AUTO)
        return LEAST_COMPRESSED_FAR;
    struct link_figures link = link_figures(session->link);
    pthread_mutex_lock(&session->shared);
    bool local = meter_is_local(&session->meter) ||
                 (link.direct && session->meter.codec == WIRE__CODEC__CODEC_RAW &&
                  link.round_trip_micros < DELAYED_MICROS);
    pthread_mutex_unlock(&session->shared);
    if (link.uploads_fast || local)
        return SIZE_MAX;
    return link.round_trip_micros > NEAR_MICROS ? LEAST_COMPRESSED_FAR : LEAST_COMPRESSED_NEAR;
}

bool commands_are_compressed(fl_session *session)
{
    return session->link && least_compressed(session) != SIZE_MAX;
}

static bool compress(fl_session *session, const uint8_t *message, size_t size, bool thorough)
{
    const struct bytes *output = &session->compressor.output;
    if (!compressor_add(&session->compressor, message, size, thorough))
        return false;
    Wire__Compressed part = WIRE__COMPRESSED__INIT;
    part.size = (uint32_t)size;
    part.data = (ProtobufCBinaryData){output->size, output->data};
    Wire__ClientMessage wrapper = WIRE__CLIENT_MESSAGE__INIT;
    wrapper.body_case = WIRE__CLIENT_MESSAGE__BODY_COMPRESSED;
    wrapper.compressed = &part;
    session->compressed.size = 0;
    return message_append(&session->compressed, &wrapper.base);
}

/* When the link fails, its listener gives the cause. */
static void transmit(fl_session *session, const uint8_t *message, size_t size)
{
    /* One that is near the limit could grow past it. */
    bool compressible = size >= LEAST_COMPRESSED_FAR && size < MESSAGE_SAFE_FROM_CLIENT / 4 * 3;
    size_t least = compressible ? least_compressed(session) : SIZE_MAX;
    if (size >= least) {
        if (!compress(session, message + MESSAGE_PREFIX_SIZE, size - MESSAGE_PREFIX_SIZE,
                      least == LEAST_COMPRESSED_FAR)) {
            commands_fail(session, FL_NO_MEMORY, "out of memory for commands");
            return;
        }
        message = session->compressed.data;
        size = session->compressed.size;
    }
    uint64_t begun = now_micros();
    link_send(session->link, message, size);
    session_count_wait(session, begun);
}

static void record(fl_session *session, const uint8_t *message, size_t size)
{
    int error = recorder_message(session->recorder, message + MESSAGE_PREFIX_SIZE,
                                 size - MESSAGE_PREFIX_SIZE);
    if (error)
        session_fail_recording(session, session->recording_path, error);
}

void session_send(fl_session *session, const uint8_t *message, size_t size)
{
    if (size > MESSAGE_PREFIX_SIZE + MESSAGE_SAFE_FROM_CLIENT)
        commands_fail(session, FL_PROTOCOL, "a message of %zu bytes is too large to send", size);
    else if (session->recorder)
        record(session, message, size);
    if (session->status == FL_OK)
        transmit(session, message, size);
}

typedef void message_sink(fl_session *session, const uint8_t *message, size_t size);

static void flush_to(fl_session *session, message_sink *sink)
{
    if (!session->batch.count || session->status != FL_OK)
        return;
    size_t size;
    const uint8_t *message = batch_take(&session->batch, &size);
    sink(session, message, size);
}

void commands_flush(fl_session *session)
{
    flush_to(session, session_send);
}

static void add(fl_session *session, const Wire__Command *command)
{
    if (session->status == FL_OK && session->link && !batch_add(&session->batch, command))
        commands_fail(session, FL_NO_MEMORY, "out of memory for commands");
}

void commands_add(fl_session *session, const Wire__Command *command)
{
    add(session, command);
    if (batch_is_due(&session->batch))
        commands_flush(session);
}

void commands_add_filtered(fl_session *session, const Wire__Command *plain,
                           const Wire__Command *filtered)
{
    if (!session->recorder) {
        commands_add(session, filtered);
        return;
    }
    commands_flush(session);
    add(session, plain);
    flush_to(session, record);
    add(session, filtered);
    flush_to(session, transmit);
}
