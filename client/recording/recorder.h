/* Writes one session into a recording. Each message is in the file when its call returns, so a
 * program that dies loses nothing that it had sent.
 *
 * Recorders that have one file open at the same time share it, across processes too, and each adds
 * a session of its own. One that finds itself alone starts the file afresh. So a launcher keeps an
 * idle recorder open to gather all the programs that it runs.
 *
 * A function that returns an int gives 0 or an errno value. A recorder that has failed stays so.
 */
#pragma once

#include "proto/base/common.h"

struct recorder;

int recorder_open(struct recorder **recorder, const char *path);

/* Marks the session's end and frees the recorder. NULL is allowed. */
int recorder_close(struct recorder *recorder);

/* Lets go of the file in a child of fork. The recorder then writes nothing, and can be closed. */
void recorder_abandon(struct recorder *recorder);

/* Adds a Configure or a Batch: a ClientMessage without its length. One thread at a time. */
int recorder_message(struct recorder *recorder, const uint8_t *message, size_t size);

/* Notes what the server said of the next frame: once for each Present without `discard`, in their
 * order. Any thread may call it, and it never waits for the disk. */
void recorder_frame(struct recorder *recorder, bool independent, bool captured);
