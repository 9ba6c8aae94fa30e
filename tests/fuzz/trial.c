#include "tests/fuzz/trial.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include "server/session/session.h"
#include "tests/fuzz/shortage.h"

enum {
    SURFACE_WIDTH = 70,
    SURFACE_HEIGHT = 66,
    MESSAGES_BETWEEN_RESTS = 7,
    MAX_TRIES = 8,
};

enum api trial_api = API_GL21;

struct client {
    pthread_mutex_t mutex;
    struct bytes packed;
    struct outcome outcome;
};

static void require(bool condition, const char *fault)
{
    if (!condition) {
        fprintf(stderr, "The session %s.\n", fault);
        abort();
    }
}

/* Messages of two threads may come in either order, so the digest is a sum. */
static void digest(struct client *client, const ProtobufCMessage *message)
{
    client->packed.size = 0;
    message_append(&client->packed, message);
    client->outcome.digest += (uint32_t)crc32_z(0, client->packed.data, client->packed.size);
}

static void receive(void *self, const Wire__ServerMessage *message)
{
    struct client *client = self;
    pthread_mutex_lock(&client->mutex);
    require(wire__server_message__get_packed_size(message) <= MESSAGE_MAX_FROM_SERVER,
            "sent a message that is too long");
    if (message->body_case == WIRE__SERVER_MESSAGE__BODY_FAILURE) {
        require(message->failure->cause && *message->failure->text, "failed without a reason");
        client->outcome.cause = message->failure->cause;
    } else if (message->body_case == WIRE__SERVER_MESSAGE__BODY_FRAME) {
        Wire__Frame timeless = *message->frame;
        timeless.sent_micros = timeless.draw_micros = timeless.encode_micros = 0;
        digest(client, &timeless.base);
    } else if (message->body_case != WIRE__SERVER_MESSAGE__BODY_DRAWN) {
        digest(client, &message->base);
    }
    pthread_mutex_unlock(&client->mutex);
}

static void add_opening(struct bytes *out, Wire__Engine engine)
{
    Wire__Configure configure = WIRE__CONFIGURE__INIT;
    configure.engine = engine;
    configure.explain = true;
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_CONFIGURE;
    message.configure = &configure;
    script_add_message(out, &message);

    Wire__NewContext context = WIRE__NEW_CONTEXT__INIT;
    context.id = 1;
    context.api = (Wire__Api)__builtin_ctz(trial_api);
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_NEW_CONTEXT;
    control.new_context = &context;
    script_add_control(out, &control);

    Wire__SetSurface surface = WIRE__SET_SURFACE__INIT;
    surface.id = 1;
    surface.width = SURFACE_WIDTH;
    surface.height = SURFACE_HEIGHT;
    surface.depth = surface.stencil = surface.accum = true;
    control.body_case = WIRE__CONTROL__BODY_SET_SURFACE;
    control.set_surface = &surface;
    script_add_control(out, &control);

    Wire__MakeCurrent current = WIRE__MAKE_CURRENT__INIT;
    current.context = current.draw = 1;
    control.body_case = WIRE__CONTROL__BODY_MAKE_CURRENT;
    control.make_current = &current;
    script_add_control(out, &control);
}

/* The fence makes the session send all that it still holds. */
static void add_closing(struct bytes *out)
{
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = 1;
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_PRESENT;
    control.present = &present;
    script_add_control(out, &control);
    control.body_case = WIRE__CONTROL__BODY_FENCE;
    control.fence = 1;
    script_add_control(out, &control);
}

static bool send_script(struct session *session, const struct script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        if (!session_handle(session, script->messages[i].data, script->messages[i].len))
            return false;
        if ((i + 1) % MESSAGES_BETWEEN_RESTS == 0)
            session_rest(session);
    }
    return true;
}

/* Sends what was added to `packed`, and empties it. */
static bool send_packed(struct session *session, struct bytes *packed)
{
    struct script script;
    script_split(&script, packed->data, packed->size);
    bool served = send_script(session, &script);
    bytes_destroy(packed);
    return served;
}

struct outcome trial_run(Wire__Engine engine, const struct script *script)
{
    struct client client = {.mutex = PTHREAD_MUTEX_INITIALIZER};
    struct session_limits limits = {
        .max_frame_side = 200, .max_list_depth = 3, .threads = 1, .shaders = true};
    struct session *session = session_new(&limits, &(struct outlet){receive, &client});
    require(session != NULL, "did not start");

    struct bytes packed = {0};
    add_opening(&packed, engine);
    require(send_packed(session, &packed), "refused a context and a surface");
    bool served = send_script(session, script);
    if (served) {
        add_closing(&packed);
        served = send_packed(session, &packed);
    }
    session_free(session);
    bytes_destroy(&client.packed);
    require(served == !client.outcome.cause, "ended without a Failure, or went on after one");
    return client.outcome;
}

/* The clock can change how a frame is split into messages, so a difference must be seen again. */
struct outcome trial_run_twice(Wire__Engine engine, const struct script *script)
{
    for (int tries = 1;; tries++) {
        shortage.filling = 0;
        struct outcome first = trial_run(engine, script);
        shortage.filling = 0xa5;
        struct outcome second = trial_run(engine, script);
        if (first.cause == second.cause && (first.cause || first.digest == second.digest))
            return first;
        require(tries < MAX_TRIES, "sent something that depends on what fresh memory holds");
    }
}
