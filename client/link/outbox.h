/* What a client has to send. Session messages stay here until the server releases them, so that
 * they can be sent again after a cut. Link messages go out between them and are not kept. */
#pragma once

#include <farlight.pb-c.h>

#include "client/link/line.h"

/* The counts are of session bytes from the start, and are in rising order. */
struct outbox {
    uint8_t *ring; /* Owned. */
    size_t capacity;
    uint64_t released;
    uint64_t sent;
    uint64_t run_end; /* The end of the whole messages that are being sent. */
    uint64_t queued;

    /* The link message that is being sent, and one to follow it. */
    struct note {
        uint8_t data[32];
        size_t size;
    } note, next_note;
    size_t note_sent;

    uint64_t bytes_written; /* Of every kind, to every line. */
};

bool outbox_init(struct outbox *outbox, size_t capacity);
void outbox_destroy(struct outbox *outbox);

size_t outbox_room(const struct outbox *outbox);

/* Adds whole messages, for which there is room. */
void outbox_add(struct outbox *outbox, const uint8_t *messages, size_t size);

/* Has a Heartbeat or a Goodbye sent as soon as can be, in place of one that is still waiting. */
void outbox_say(struct outbox *outbox, const Wire__ClientMessage *message);

/* Writes what the line will take. Returns LINE_WAIT or LINE_GONE if some is left. */
ssize_t outbox_flush(struct outbox *outbox, struct line *line);

/* These are false if the server's count cannot be true. */
bool outbox_release(struct outbox *outbox, uint64_t count);

/* Starts again, for a new line, after the bytes that the server has received. */
bool outbox_rewind(struct outbox *outbox, uint64_t received);
