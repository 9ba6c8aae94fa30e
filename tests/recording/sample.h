/* Small recordings, written from scripts and played back into scripts.
 *
 * A script has one word for each command, and each goes in a batch of its own:
 *
 *   m1   makes surface 1 current          d    draws
 *   i1   presents surface 1, and the server calls the frame independent
 *   p1   the same, for a frame that builds on the one before
 *   c1   the same, for one that is independent and captured
 *   u1   the same, for one whose facts never come
 *   x1   a Present that discards          r    glReadPixels of colours
 *   q    glGetError with a ticket         z    glReadPixels of depth
 *   l    a GetLight                       f    a fence
 *
 * A play has these words too: `off` and `on` switch drawing, #3 is frame 3 from a Present, and @3
 * is frame 3 from glReadPixels. A call that asks for an answer is followed by a question mark. */
#pragma once

#include "client/recording/recorder.h"
#include "client/recording/recording.h"

/* A file in memory, which processes can open by its path. */
struct sample {
    int file;
    char path[64];
};

struct sample sample_new(void);

/* Returns 0 or the recorder's first error. */
int sample_record(struct recorder *recorder, const char *script);

/* A file that holds the script as one closed session. */
struct sample sample_of(const char *script);

/* Plays every take, for the frames whose bits are set. The text lasts until the next call. */
const char *sample_play(struct recording *recording, uint64_t wanted);
