/* The server's stream joined to the client's assembler, with no socket between them. */
#pragma once

#include <pthread.h>

#include "client/library/assembler.h"
#include "proto/wire/message.h"
#include "server/stream/stream.h"

struct loop {
    struct pool *pool;
    struct stream *stream;
    pthread_mutex_t lock;
    struct arena arena;
    struct assembler assembler;
    struct request request;
    const char *fault;

    uint32_t width; /* The picture at the server, top row first. */
    uint32_t height;
    uint32_t *drawn;

    struct bytes shown; /* The last picture that the client was given. */
    struct rectangle changed;
    unsigned pictures;
    size_t size; /* The bytes on the wire since the last loop_present began. */
    size_t largest_message;
    unsigned codecs; /* A bit for each that was met in those bytes. */
};

/* The picture starts as all zeros. */
struct loop *loop_new(unsigned threads, uint32_t width, uint32_t height);
void loop_free(struct loop *loop);
void loop_resize(struct loop *loop, uint32_t width, uint32_t height);

/* Sends the picture and waits for it. Returns what the server found wrong, or NULL. */
const char *loop_present(struct loop *loop, Wire__Present present);
