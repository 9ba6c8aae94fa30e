#include "client/command/replay.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/library/commands.h"
#include "client/library/frames.h"
#include "client/recording/player.h"
#include "proto/calls/call.h"

enum {
    DELIVERIES = 256,
    CHANNELS = 4,
};

/* What a frame's callback needs to know. */
struct delivery {
    struct job *job;
    size_t frame;
    bool alpha;
};

struct replay {
    struct source source;
    int file;
    struct recording recording;

    struct job *job;
    const struct take *take;
    fl_session *session; /* The job's. NULL until the take's first command. */
    const char *fault;
    struct delivery deliveries[DELIVERIES]; /* Used in turn. All are waited for before reuse. */
    size_t deliveries_used;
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
    if (!replay->session)
        replay->session = job_connect(replay->job, engine_name(replay->take->engine));
    return replay->session != NULL;
}

static bool wants(void *self, size_t frame)
{
    return job_wants(((struct replay *)self)->job, frame);
}

static bool send_command(void *self, const Wire__Command *command)
{
    struct replay *replay = self;
    if (!have_session(replay))
        return false;
    commands_lock(replay->session);
    commands_add(replay->session, command);
    commands_unlock(replay->session);
    return !command_present(command) || !job_stopped(replay->job);
}

static void deliver(void *user, const fl_frame *frame)
{
    const struct delivery *delivery = user;
    struct picture picture = {frame->pixels, frame->width, frame->height, delivery->alpha, false};
    job_deliver(delivery->job, delivery->frame, &picture);
}

static bool stream_frame(void *self, size_t frame, const Wire__Present *present)
{
    struct replay *replay = self;
    if (!have_session(replay))
        return false;
    if (replay->deliveries_used == DELIVERIES) {
        if (fl_wait(replay->session) != FL_OK)
            return false;
        replay->deliveries_used = 0;
    }
    struct delivery *delivery = &replay->deliveries[replay->deliveries_used++];
    *delivery = (struct delivery){replay->job, frame, .alpha = !present->window};
    struct frame_order order = {
        .swap = present->swap, .shrink = present->shrink, .callback = deliver, .user = delivery};
    return frames_stream_id(replay->session, present->surface, &order) == FL_OK &&
           !job_stopped(replay->job);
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
        struct picture picture = {pixels, (int)args[READ_WIDTH], (int)args[READ_HEIGHT], alpha,
                                  false};
        job_deliver(replay->job, frame, &picture);
    }
    free(pixels);
    return read && !job_stopped(replay->job);
}

static const char *replay_render(struct source *source, struct job *job)
{
    struct replay *replay = (struct replay *)source;
    struct stage stage = {wants, send_command, stream_frame, read_frame, replay};
    replay->job = job;
    replay->fault = NULL;
    for (size_t i = 0; i < take_count(&replay->recording); i++) {
        replay->take = take_at(&replay->recording, i);
        replay->session = NULL;
        const char *error = play_take(&replay->recording, replay->take, &stage);
        if (error || replay->fault)
            return error ? error : replay->fault;
        if (job_stopped(job))
            break;
    }
    return NULL;
}

static void replay_free(struct source *source)
{
    struct replay *replay = (struct replay *)source;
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
    struct replay *replay = calloc(1, sizeof *replay);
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
                                     .render = replay_render,
                                     .free = replay_free};
    if (report_condition(path, &replay->recording))
        return &replay->source;
    replay_free(&replay->source);
    return NULL;
}
