/* A Draw that is being put together. */
#pragma once

#include "client/gl/context.h"

/* Less than this goes inside the message, since naming it would save little. */
#define INLINE_SIZE 256

struct draw_message {
    fl_context *context;
    Wire__Draw draw;
    Wire__Array arrays[SLOT_COUNT + 1];
    Wire__Array *pointers[SLOT_COUNT];
    size_t used;
    uint8_t data[(SLOT_COUNT + 1) * INLINE_SIZE];
    bool failed;
};

void draw_message_init(struct draw_message *message, fl_context *context, const struct run *runs,
                       size_t run_count);

/* Adds an array, or the indices, with nothing set yet. */
Wire__Array *draw_message_add(struct draw_message *message, bool is_indices);

/* Gives an array these elements. NULL stands for memory that could not be had. */
void draw_message_place(struct draw_message *message, Wire__Array *wire, const void *data,
                        size_t count, size_t element_size);

/* Sends the draw, and runs it on the mirror. */
void draw_message_send(struct draw_message *message);
