/* Turns a session's pictures into Frame messages: choosing the codec, skipping tiles, encoding. */
#pragma once

#include "server/native/pool.h"
#include "server/native/tile.h"
#include "server/stream/outlet.h"

struct stream;

/* A picture that is finished tile by tile as it is asked for. */
struct picture {
    uint32_t width;
    uint32_t height;
    /* To be called once for each tile, from jobs of the pool. A view lasts until stream_present
     * returns. */
    struct tile (*tile)(void *self, unsigned column, unsigned row, unsigned thread);
    void *self;
    bool independent; /* Nothing drawn before this surface's last Present shows in it. */
    bool captured;    /* Since that Present, its pixels went into lasting state, as a texture. */
};

struct stream *stream_new(struct pool *pool, const struct outlet *outlet);
void stream_free(struct stream *stream);
void stream_set_codec(struct stream *stream, Wire__Codec codec);

/* Sends the picture that a Present without `discard` asked for. Returns NULL, or what is wrong
 * with the request, which ends the session. */
const char *stream_present(struct stream *stream, const Wire__Present *request,
                           const struct picture *picture);

void stream_receipt(struct stream *stream, const Wire__Receipt *receipt);

/* Drops what is kept about a surface that is gone. */
void stream_forget(struct stream *stream, uint32_t surface);

/* Waits until every frame has gone to the outlet, so that the next message comes after them. */
void stream_drain(struct stream *stream);

/* As session_rest. */
int stream_rest(struct stream *stream);
