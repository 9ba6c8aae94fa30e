/* Puts pictures together from Frame messages, none of which it trusts. */
#pragma once

#include "client/library/frames.h"
#include "proto/base/map.h"
#include "proto/codec/patch.h"

/* A picture that was asked for. */
struct request {
    struct frame_order order;
    uint32_t surface;
    uint32_t width; /* 0 for any size up to the server's limit. */
    uint32_t height;
    bool incremental;
    bool window;
    unsigned in_flight; /* How many were on their way when it left, itself included. */
    uint64_t asked_at;
};

/* The library's own copy of a surface's last picture. */
struct held_picture {
    fl_frame frame;  /* It comes first, so that a frame leads to its picture. */
    uint8_t *pixels; /* Owned. */
    struct request request;
};

/* All zeros is an idle one. */
struct assembler {
    struct patch_decoder *decoder; /* Owned. */
    struct map held;               /* Owned pictures, by surface. */

    /* The picture whose parts are arriving. */
    bool open;
    bool refinement;
    bool partial; /* It builds on the last one. */
    struct request request;
    struct pixel_target target; /* It has no rows if nobody wants the picture any more. */
    fl_frame *frame;
    fl_frame direct; /* The frame, when the order's own target is painted. */
    uint64_t painted;
};

/* The fault that is this process's, and not the server's. */
extern const char assembler_no_memory[];

void assembler_destroy(struct assembler *assembler);

/* Paints a part. `next` is the oldest request that is still unanswered, or NULL. Returns NULL, or
 * what the server did wrong. */
const char *assembler_add(struct assembler *assembler, const Wire__Frame *part,
                          const struct request *next, uint32_t max_side);

/* After a picture's last part, hands it to the callback, if there is one. */
void assembler_deliver(struct assembler *assembler);

/* Drops what is held for a surface that has no requests left. */
void assembler_forget(struct assembler *assembler, uint32_t surface);
