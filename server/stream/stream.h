/* Turns a session's pictures into Frame messages: choosing the codec, skipping tiles, encoding. */
#pragma once

#include "server/native/pool.h"
#include "server/stream/outlet.h"
#include "server/stream/picture.h"

struct stream;

/* NULL if memory ran out. One thread uses a stream, the one that runs the pool. */
struct stream *stream_new(struct pool *pool, const struct outlet *outlet);
void stream_free(struct stream *stream);

/* Sets the codec for each Present that names none. */
void stream_set_codec(struct stream *stream, Wire__Codec codec);

/* What is wrong with a Present of this picture, or NULL. */
const char *stream_check(const Wire__Present *request, const struct picture *picture);

/* Whether the picture for this Present may be one that is fetched a row at a time. Where pixels are
 * compressed or shrunk, that would leave all threads but one idle. */
bool stream_takes_rows(const struct stream *stream, const Wire__Present *request);

/* Sends the picture that a checked Present without `discard` asked for. False if memory ran out,
 * here or in making the picture. Its last message is then not sent, and the stream is of no use. */
bool stream_present(struct stream *stream, const Wire__Present *request,
                    const struct picture *picture);

/* Drops what is kept about a surface that is gone. */
void stream_forget(struct stream *stream, uint32_t surface);

/* Waits until every frame has gone to the outlet, so that the next message comes after them. */
void stream_drain(struct stream *stream);

/* As session_rest. */
int stream_rest(struct stream *stream);
