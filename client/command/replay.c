#include "client/command/replay.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/options.h"
#include "client/library/commands.h"
#include "client/library/frames.h"
#include "client/library/lighting.h"
#include "client/recording/player.h"
#include "proto/calls/call.h"

enum {
    CHANNELS = 4
};

struct replay_source {
    struct source source;
    int file;
    struct recording recording;
};

/* One lane's playing of a take. */
struct replay {
    struct lane *lane;
    const struct take *take;
    fl_session *session; /* The lane's. NULL until the take's first command. */
    const char *fault;
};

static const char *engine_name(Wire__Engine engine)
{
    if (engine == WIRE__ENGINE__ENGINE_NATIVE)
        return "native";
    return engine == WIRE__ENGINE__ENGINE_OSMESA ? "osmesa" : "auto";
}

/* A take with no wanted frame gives no command, and so costs no session. */
static bool have_session(struct replay *replay)
{
    if (!replay->session &&
        (replay->session = lane_connect(replay->lane, engine_name(replay->take->engine))))
        lane_probe(replay->lane, 1);
    return replay->session != NULL;
}

static bool wants(void *self, size_t frame)
{
    return lane_holds(((struct replay *)self)->lane, frame);
}

static bool send_command(void *self, const Wire__Command *command)
{
    struct replay *replay = self;
    if (!have_session(replay))
        return false;
    commands_lock(replay->session);
    bool is_lighting = command->body_case == WIRE__COMMAND__BODY_CONTROL &&
                       command->control->body_case == WIRE__CONTROL__BODY_LIGHTING;
    if (!is_lighting)
        commands_add(replay->session, command);
    else if (!variable("FARLIGHT_LIGHTING"))
        lighting_send(replay->session, command->control->lighting);
    commands_unlock(replay->session);
    return !command_present(command) || !lane_stopped(replay->lane);
}

static bool stream_frame(void *self, size_t frame, const Wire__Present *present)
{
    struct replay *replay = self;
    if (!have_session(replay))
        return false;
    struct frame_order order =
        lane_order(replay->lane, frame, &(struct picture){.alpha = !present->window});
    order.swap = present->swap;
    order.shrink = present->shrink;
    return frames_stream_id(replay->session, present->surface, &order) == FL_OK &&
           !lane_stopped(replay->lane);
}

/* Repeats a glReadPixels as 8-bit RGBA, and writes the top row first. False if nothing came. */
static bool read_pixels(struct replay *replay, const Wire__Call *recorded, uint8_t *pixels)
{
    uint64_t args[READ_ARG_COUNT];
    memcpy(args, recorded->args, sizeof args);
    args[READ_FORMAT] = GL_RGBA;
    args[READ_TYPE] = GL_UNSIGNED_BYTE;
    args[READ_PIXELS] = 1;
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = OP_ReadPixels;
    call.n_args = READ_ARG_COUNT;
    call.args = args;

    struct pixel_target target = {pixels, (ptrdiff_t)args[READ_WIDTH] * CHANNELS, PIXELS_RGBA};
    commands_lock(replay->session);
    const Wire__Reply *reply = commands_ask_pixels(replay->session, &call, &target);
    bool whole = reply && !reply->error;
    commands_unlock(replay->session);
    if (reply && !whole)
        replay->fault = "a glReadPixels of the program's gives a GL error in place of its frame";
    return whole;
}

static bool read_frame(void *self, size_t frame, const Wire__Call *call)
{
    struct replay *replay = self;
    const uint64_t *args = call->args;
    uint8_t *pixels = malloc(args[READ_WIDTH] * args[READ_HEIGHT] * CHANNELS);
    if (!pixels)
        replay->fault = "out of memory";
    bool read = pixels && have_session(replay) && read_pixels(replay, call, pixels);
    if (read) {
        bool alpha = args[READ_FORMAT] != GL_RGB && args[READ_FORMAT] != GL_BGR;
        struct picture picture = {pixels, (int)args[READ_WIDTH], (int)args[READ_HEIGHT],
                                  .alpha = alpha};
        lane_deliver(replay->lane, frame, &picture);
    }
    free(pixels);
    return read && !lane_stopped(replay->lane);
}

static char *replay_render(const struct source *source, struct lane *lane)
{
    /* Lanes share the list of takes, and each reads for itself. */
    struct recording own = ((const struct replay_source *)source)->recording;
    const char *fault =
        reader_init(&own.reader, own.reader.file, own.reader.file_size) ? NULL : "out of memory";
    for (size_t i = 0; i < take_count(&own) && !fault && !lane_stopped(lane); i++) {
        struct replay replay = {lane, .take = take_at(&own, i)};
        const struct stage stage = {wants, send_command, stream_frame, read_frame, &replay};
        fault = play_take(&own, replay.take, &stage);
        fault = fault ? fault : replay.fault;
    }
    reader_destroy(&own.reader);
    return fault ? text_of("%s", fault) : NULL;
}

static void replay_free(struct source *source)
{
    struct replay_source *replay = (struct replay_source *)source;
    recording_destroy(&replay->recording);
    close(replay->file);
    free(replay);
}

/* Tells of a flaw in the file. False if no frame is left. */
static bool report_condition(const char *path, const struct recording *recording)
{
    size_t frames = recording->frames;
    const char *plural = frames == 1 ? "" : "s";
    if (recording->damaged_at) {
        complain("%s: the recording is damaged at byte %" PRIu64 ", after %zu whole frame%s", path,
                 recording->damaged_at, frames, plural);
    } else if (recording->cut) {
        complain("%s: the recording was cut short, and holds %zu whole frame%s", path, frames,
                 plural);
    } else if (frames == 0) {
        complain("%s: the recording holds no frame: its program showed and read no picture", path);
    }
    return frames > 0;
}

struct source *replay_open(const char *path)
{
    struct replay_source *replay = calloc(1, sizeof *replay);
    int file = replay ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    const char *error = file < 0 ? strerror(errno) : recording_init(&replay->recording, file);
    if (file < 0 || error) {
        complain("%s: %s", path, error);
        if (file >= 0)
            close(file);
        free(replay);
        return NULL;
    }
    replay->file = file;
    replay->source = (struct source){.frames = replay->recording.frames,
                                     .flawed = replay->recording.damaged_at != 0,
                                     .recorded = true,
                                     .render = replay_render,
                                     .free = replay_free};
    if (report_condition(path, &replay->recording))
        return &replay->source;
    replay_free(&replay->source);
    return NULL;
}
