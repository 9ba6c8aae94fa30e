#include "tests/recording/sample.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "client/recording/player.h"
#include "proto/calls/call.h"
#include "tests/support/lone_command.h"

struct sample sample_new(void)
{
    struct sample sample = {.file = memfd_create("sample", 0)};
    snprintf(sample.path, sizeof sample.path, "/proc/self/fd/%d", sample.file);
    return sample;
}

static int record_command(struct recorder *recorder, Wire__Command command)
{
    command.base = (ProtobufCMessage)PROTOBUF_C_MESSAGE_INIT(&wire__command__descriptor);
    Wire__ClientMessage message = MESSAGE_OF(&command);
    uint8_t bytes[128];
    return recorder_message(recorder, bytes, wire__client_message__pack(&message, bytes));
}

static int record_control(struct recorder *recorder, char letter, uint32_t surface)
{
    Wire__MakeCurrent make_current = WIRE__MAKE_CURRENT__INIT;
    make_current.draw = surface;
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = surface;
    present.discard = letter == 'x';

    Wire__Control control = WIRE__CONTROL__INIT;
    if (letter == 'm') {
        control.body_case = WIRE__CONTROL__BODY_MAKE_CURRENT;
        control.make_current = &make_current;
    } else if (letter == 'f') {
        control.body_case = WIRE__CONTROL__BODY_FENCE;
        control.fence = 1;
    } else {
        control.body_case = WIRE__CONTROL__BODY_PRESENT;
        control.present = &present;
    }
    int error = record_command(
        recorder, (Wire__Command){.body_case = WIRE__COMMAND__BODY_CONTROL, .control = &control});
    if (strchr("ipc", letter))
        recorder_frame(recorder, letter != 'p', letter == 'c');
    return error;
}

static int record_call(struct recorder *recorder, char letter)
{
    uint64_t args[] = {0, 0, 4, 4, letter == 'r' ? GL_RGB : GL_DEPTH_COMPONENT, GL_FLOAT, 1};
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = letter == 'q' ? OP_GetError : OP_ReadPixels;
    call.n_args = letter == 'q' ? 0 : COUNT_OF(args);
    call.args = args;
    call.ticket = 1;
    return record_command(recorder,
                          (Wire__Command){.body_case = WIRE__COMMAND__BODY_CALL, .call = &call});
}

static int record_word(struct recorder *recorder, const char *word)
{
    Wire__Draw draw = WIRE__DRAW__INIT;
    Wire__GetLight get_light = WIRE__GET_LIGHT__INIT;
    if (*word == 'd')
        return record_command(
            recorder, (Wire__Command){.body_case = WIRE__COMMAND__BODY_DRAW, .draw = &draw});
    if (*word == 'l')
        return record_command(recorder, (Wire__Command){.body_case = WIRE__COMMAND__BODY_GET_LIGHT,
                                                        .get_light = &get_light});
    if (strchr("qrz", *word))
        return record_call(recorder, *word);
    return record_control(recorder, *word, (uint32_t)strtoul(word + 1, NULL, 10));
}

int sample_record(struct recorder *recorder, const char *script)
{
    int error = 0;
    while (*script && !error) {
        error = record_word(recorder, script);
        script += strcspn(script, " ");
        script += strspn(script, " ");
    }
    return error;
}

struct sample sample_of(const char *script)
{
    struct sample sample = sample_new();
    struct recorder *recorder;
    if (recorder_open(&recorder, sample.path) || sample_record(recorder, script) ||
        recorder_close(recorder))
        abort();
    return sample;
}

struct transcript {
    FILE *out;
    uint64_t wanted;
};

static bool wants(void *self, size_t frame)
{
    return frame < 64 && (((struct transcript *)self)->wanted & BIT(frame));
}

static void note_control(FILE *out, const Wire__Control *control)
{
    if (control->body_case == WIRE__CONTROL__BODY_MAKE_CURRENT)
        fprintf(out, " m%u", control->make_current->draw);
    else if (control->body_case == WIRE__CONTROL__BODY_SKIP_DRAWING)
        fputs(control->skip_drawing ? " off" : " on", out);
    else if (control->body_case == WIRE__CONTROL__BODY_PRESENT)
        fprintf(out, " %c%u", control->present->discard ? 'x' : 'p', control->present->surface);
    else
        fputs(" f", out);
}

static bool note_command(void *self, const Wire__Command *command)
{
    FILE *out = ((struct transcript *)self)->out;
    if (command->body_case == WIRE__COMMAND__BODY_CONTROL) {
        note_control(out, command->control);
    } else if (command->body_case == WIRE__COMMAND__BODY_CALL) {
        const char *read = command_reads_picture(command) ? "r" : "z";
        fprintf(out, " %s%s", command->call->opcode == OP_GetError ? "q" : read,
                command->call->ticket ? "?" : "");
    } else {
        fputs(command->body_case == WIRE__COMMAND__BODY_DRAW ? " d" : " l", out);
    }
    return true;
}

static bool note_present(void *self, size_t frame, const Wire__Present *present)
{
    (void)present;
    return fprintf(((struct transcript *)self)->out, " #%zu", frame) > 0;
}

static bool note_read(void *self, size_t frame, const Wire__Call *call)
{
    (void)call;
    return fprintf(((struct transcript *)self)->out, " @%zu", frame) > 0;
}

const char *sample_play(struct recording *recording, uint64_t wanted)
{
    static char text[4096];
    memset(text, 0, sizeof text);
    struct transcript transcript = {fmemopen(text, sizeof text, "w"), wanted};
    struct stage stage = {wants, note_command, note_present, note_read, &transcript};
    const char *error = NULL;
    for (size_t i = 0; i < take_count(recording) && !error; i++)
        error = play_take(recording, take_at(recording, i), &stage);
    fclose(transcript.out);
    return error ? error : text + 1;
}
