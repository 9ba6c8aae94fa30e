/* An open recording: its sessions, their frames, and whether anything is wrong with it. */
#pragma once

#include "client/recording/reader.h"

enum {
    RECORDING_MAX_SESSIONS = 1 << 16,
    RECORDING_MAX_FRAMES = 1 << 24,
};

/* A Present. */
struct mark {
    uint32_t surface;
    uint8_t facts; /* enum frame_fact. FACT_CAPTURED alone, the worst case, if none were kept. */
    bool shown;    /* The program got the picture: the Present had no `discard`. */
};

/* One session. Frames are numbered from 0, take after take. */
struct take {
    uint64_t start;
    struct bytes offsets; /* A uint64_t for each block: where it starts. */
    struct bytes marks;   /* A struct mark for each Present. */
    Wire__Engine engine;
    size_t first_frame;
    size_t frames;
    bool reads; /* It shows no frame, so what it reads with glReadPixels are its frames. */
};

struct recording {
    struct reader reader;
    struct bytes takes;  /* A struct take for each session, in the order of their starts. */
    size_t frames;       /* Only whole ones, and none that lie behind damage. */
    bool cut;            /* A session's program died, or the file has lost its end. */
    uint64_t damaged_at; /* Where a block that cannot be used starts, or 0. */
};

static inline size_t take_count(const struct recording *recording)
{
    return recording->takes.size / sizeof(struct take);
}

static inline struct take *take_at(const struct recording *recording, size_t index)
{
    return (struct take *)recording->takes.data + index;
}

/* Whether a file starts as a recording does. */
bool recording_recognize(const char *path);

/* Checks all of a file and finds its frames. Returns NULL, or why it cannot be played at all, and
 * then leaves nothing to destroy. The file stays the caller's, and must outlive the recording. */
const char *recording_init(struct recording *recording, int file);
void recording_destroy(struct recording *recording);

/* The command's Present, or NULL if it is something else. */
Wire__Present *command_present(const Wire__Command *command);

/* Where glReadPixels has each of its arguments. */
enum read_arg {
    READ_WIDTH = 2,
    READ_HEIGHT,
    READ_FORMAT,
    READ_TYPE,
    READ_PIXELS,
    READ_ARG_COUNT,
};

/* Whether the command is a glReadPixels of a picture: colours, and at least one pixel of them. */
bool command_reads_picture(const Wire__Command *command);
