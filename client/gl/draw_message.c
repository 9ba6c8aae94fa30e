#include "client/gl/draw_message.h"

#include <string.h>

#include "client/gl/buffers.h"

void draw_message_init(struct draw_message *message, fl_context *context, const struct run *runs,
                       size_t run_count)
{
    message->context = context;
    message->draw = (Wire__Draw)WIRE__DRAW__INIT;
    message->draw.runs = (uint32_t *)runs;
    message->draw.n_runs = 3 * run_count;
    message->draw.arrays = message->pointers;
    message->draw.data.data = message->data;
    message->used = 0;
    message->failed = false;
}

Wire__Array *draw_message_add(struct draw_message *message, bool is_indices)
{
    Wire__Array *wire = &message->arrays[message->used++];
    *wire = (Wire__Array)WIRE__ARRAY__INIT;
    *(is_indices ? &message->draw.indices : &message->pointers[message->draw.n_arrays++]) = wire;
    return wire;
}

void draw_message_place(struct draw_message *message, Wire__Array *wire, const void *data,
                        size_t count, size_t element_size)
{
    fl_context *context = message->context;
    size_t size = count * element_size;
    if (data && size < INLINE_SIZE) {
        size_t padded = (size + sizeof(double) - 1) & ~(sizeof(double) - 1);
        wire->offset = message->draw.data.len;
        memset(mempcpy(message->data + wire->offset, data, size), 0, padded - size);
        message->draw.data.len += padded;
        return;
    }
    wire->buffer = data ? cache_place(&context->front_end->cache, data, size, element_size,
                                      context->mirror.list.open)
                        : 0;
    message->failed |= !wire->buffer;
}

void draw_message_send(struct draw_message *message)
{
    fl_context *context = message->context;
    if (!context_afford(context, !message->failed, "a draw"))
        return;
    buffers_send_outdated(context);
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_DRAW;
    command.draw = &message->draw;
    commands_add(context->session, &command);
    cache_trim(&context->front_end->cache);
    machine_submit_draw(&context->mirror, NULL);
}
