/* Splits a client's bytes into messages. A link message is gathered here. A session message is
 * gathered at a place that the caller gives, so that its bulk is read straight into the ring. */
#pragma once

#include "proto/wire/message.h"

/* All zeros stands before a message. */
struct intake {
    uint8_t start[MESSAGE_PREFIX_SIZE + LINK_MESSAGE_MAX_SIZE];
    uint8_t *place;
    size_t filled; /* The bytes of the message that have come, its prefix included. */
};

enum intake_step {
    INTAKE_READ,      /* It needs more bytes: see intake_room. */
    INTAKE_PLACE,     /* It has the start of a session message: see intake_place. */
    INTAKE_SESSION,   /* A session message is whole in its place. */
    INTAKE_LINK,      /* A link message is whole in `start`. */
    INTAKE_TOO_LARGE, /* There is no way on from here. */
};

/* What is to be done next, if a message may have `limit` bytes after its prefix. */
enum intake_step intake_step(const struct intake *intake, size_t limit);

/* The size of the message with its prefix, once the prefix has come. */
size_t intake_size(const struct intake *intake);

/* Says where the next bytes go, and returns how many may. Add those that came to `filled`. */
size_t intake_room(struct intake *intake, uint8_t **room);

/* `place` has room for intake_size bytes. Nothing is ever read back from it. */
void intake_place(struct intake *intake, uint8_t *place);

/* Goes on to the next message. */
void intake_next(struct intake *intake);
