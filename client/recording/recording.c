#include "client/recording/recording.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "proto/calls/call.h"

static const char no_memory[] = "out of memory";

Wire__Present *command_present(const Wire__Command *command)
{
    bool is_present = command->body_case == WIRE__COMMAND__BODY_CONTROL &&
                      command->control->body_case == WIRE__CONTROL__BODY_PRESENT;
    return is_present ? command->control->present : NULL;
}

bool command_reads_picture(const Wire__Command *command)
{
    if (command->body_case != WIRE__COMMAND__BODY_CALL || command->call->opcode != OP_ReadPixels ||
        command->call->n_args != READ_ARG_COUNT)
        return false;
    const uint64_t *args = command->call->args;
    uint64_t format = args[READ_FORMAT];
    bool colors = format == GL_RGB || format == GL_BGR || format == GL_RGBA || format == GL_BGRA ||
                  format == GL_ABGR_EXT;
    return colors && args[READ_WIDTH] && args[READ_WIDTH] <= MAX_FRAME_SIDE && args[READ_HEIGHT] &&
           args[READ_HEIGHT] <= MAX_FRAME_SIDE;
}

/* ---- The first pass reads headers, and gives each block to its session. ---- */

static int compare_start(const void *session, const void *take)
{
    uint64_t left = *(const uint64_t *)session;
    uint64_t right = ((const struct take *)take)->start;
    return (left > right) - (left < right);
}

static struct take *find_take(const struct recording *recording, uint64_t session)
{
    size_t count = take_count(recording);
    return count
               ? bsearch(&session, recording->takes.data, count, sizeof(struct take), compare_start)
               : NULL;
}

static const char *add_block(struct recording *recording, uint64_t session, uint64_t offset)
{
    if (session == offset) {
        if (take_count(recording) == RECORDING_MAX_SESSIONS)
            return "it holds more than 65,536 sessions";
        struct take take = {.start = offset};
        if (!bytes_append(&recording->takes, &take, sizeof take))
            return no_memory;
    }
    struct take *take = find_take(recording, session);
    if (!take) {
        recording->damaged_at = offset;
        return NULL;
    }
    return bytes_append(&take->offsets, &offset, sizeof offset) ? NULL : no_memory;
}

static const char *find_blocks(struct recording *recording)
{
    const struct reader *reader = &recording->reader;
    const char *error = NULL;
    uint64_t offset = PREAMBLE_SIZE;
    while (offset < reader->file_size && !error && !recording->cut && !recording->damaged_at) {
        struct block block;
        switch (block_read(reader->file, reader->file_size, offset, &block)) {
        case BLOCK_WHOLE:
            error = add_block(recording, block.session, offset);
            offset += BLOCK_HEADER_SIZE + block.size;
            break;
        case BLOCK_CUT:
            recording->cut = true;
            break;
        case BLOCK_DAMAGED:
            recording->damaged_at = offset;
            break;
        }
    }
    return error;
}

/* ---- The second pass reads each session through, and notes its frames. ---- */

struct survey {
    struct take *take;
    size_t room;          /* For more marks and reads, in all the takes together. */
    size_t reads;         /* Of pictures, in this take. */
    size_t without_facts; /* No mark before this one waits for its facts. */
    bool ended;
    bool damaged;
};

static const char *survey_command(struct survey *survey, const Wire__Command *command)
{
    const Wire__Present *present = command_present(command);
    if (!present && !command_reads_picture(command))
        return NULL;
    if (survey->room-- == 0)
        return "it holds more than 16,777,216 frames";
    if (!present) {
        survey->reads++;
        return NULL;
    }
    struct mark mark = {present->surface, FACT_CAPTURED, !present->discard};
    survey->take->frames += mark.shown;
    return bytes_append(&survey->take->marks, &mark, sizeof mark) ? NULL : no_memory;
}

static const char *survey_message(struct survey *survey, const Wire__ClientMessage *message)
{
    if (message->body_case == WIRE__CLIENT_MESSAGE__BODY_CONFIGURE)
        survey->take->engine = message->configure->engine;
    if (message->body_case != WIRE__CLIENT_MESSAGE__BODY_BATCH)
        return NULL;
    const char *error = NULL;
    for (size_t i = 0; i < message->batch->n_commands && !error; i++)
        error = survey_command(survey, message->batch->commands[i]);
    return error;
}

static void survey_facts(struct survey *survey, const uint8_t *facts, size_t size)
{
    struct mark *marks = (struct mark *)survey->take->marks.data;
    size_t count = survey->take->marks.size / sizeof *marks;
    for (size_t used = 0; used < size && survey->without_facts < count; survey->without_facts++) {
        if (marks[survey->without_facts].shown)
            marks[survey->without_facts].facts = facts[used++];
    }
}

static const char *survey_take(struct recording *recording, struct survey *survey)
{
    const uint64_t *offsets = (const uint64_t *)survey->take->offsets.data;
    const char *error = NULL;
    reader_restart(&recording->reader);
    for (size_t i = 0; i < survey->take->offsets.size / sizeof *offsets && !error; i++) {
        struct record record;
        if (!reader_next(&recording->reader, offsets[i], &record)) {
            recording->damaged_at = offsets[i];
            survey->damaged = true;
            return recording->reader.fault;
        }
        if (record.kind == BLOCK_MESSAGE)
            error = survey_message(survey, record.message);
        if (record.kind == BLOCK_FACTS)
            survey_facts(survey, record.payload, record.size);
        survey->ended = record.kind == BLOCK_END;
    }
    return error;
}

/* The takes after a damaged one are left without frames, as their numbers cannot be known. */
static const char *find_frames(struct recording *recording)
{
    struct survey survey = {.room = RECORDING_MAX_FRAMES};
    for (size_t i = 0; i < take_count(recording) && !survey.damaged; i++) {
        struct take *take = take_at(recording, i);
        survey = (struct survey){.take = take, .room = survey.room};
        const char *error = survey_take(recording, &survey);
        if (error)
            return error;
        take->reads = take->frames == 0;
        if (take->reads)
            take->frames = survey.reads;
        take->first_frame = recording->frames;
        recording->frames += take->frames;
        recording->cut = recording->cut || !survey.ended;
    }
    return NULL;
}

static uint32_t read_version(int file)
{
    uint8_t preamble[PREAMBLE_SIZE];
    bool whole = pread(file, preamble, sizeof preamble, 0) == (ssize_t)sizeof preamble;
    return whole ? preamble_decode(preamble) : 0;
}

bool recording_recognize(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return false;
    bool known = read_version(file) != 0;
    close(file);
    return known;
}

const char *recording_init(struct recording *recording, int file)
{
    *recording = (struct recording){0};
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return "a recording must be a regular file";
    uint32_t version = read_version(file);
    if (version == 0)
        return "it is not a farlight recording";
    if (version > RECORDING_VERSION)
        return "it was recorded in a later version of the format, and needs a newer farlight";
    if (!reader_init(&recording->reader, file, (uint64_t)status.st_size))
        return no_memory;

    const char *error = find_blocks(recording);
    if (!error)
        error = find_frames(recording);
    if (error)
        recording_destroy(recording);
    return error;
}

void recording_destroy(struct recording *recording)
{
    for (size_t i = 0; i < take_count(recording); i++) {
        bytes_destroy(&take_at(recording, i)->offsets);
        bytes_destroy(&take_at(recording, i)->marks);
    }
    bytes_destroy(&recording->takes);
    reader_destroy(&recording->reader);
}
