#include "client/library/batch.h"

#include <string.h>

#include "client/library/varint.h"
#include "proto/wire/message.h"

enum {
    DUE_SIZE = 32 * 1024,
    START_SIZE = MESSAGE_PREFIX_SIZE + 1 + VARINT_MAX_SIZE,

    CLIENT_MESSAGE_BATCH = BYTES_KEY(9),
    BATCH_COMMAND = BYTES_KEY(1),
    COMMAND_CALL = BYTES_KEY(1),
    CALL_OPCODE = NUMBER_KEY(1),
    CALL_ARGS = BYTES_KEY(2),
    CALL_DATA = BYTES_KEY(3),
};

static size_t field_size(size_t content)
{
    return 1 + varint_size(content) + content;
}

static uint8_t *write_field(uint8_t *out, uint8_t key, uint64_t value)
{
    *out = key;
    return varint_write(out + 1, value);
}

/* Returns where the `size` bytes of a new command go, or NULL. */
static uint8_t *open_command(struct batch *batch, size_t size)
{
    size_t start = batch->count ? 0 : START_SIZE;
    uint8_t *out = bytes_extend(&batch->bytes, start + field_size(size));
    if (!out)
        return NULL;
    batch->count++;
    return write_field(out + start, BATCH_COMMAND, size);
}

/* Writes the bytes that protobuf-c would, without its three walks over the descriptors. */
static bool add_plain_call(struct batch *batch, const Wire__Call *call)
{
    size_t args_size = 0;
    for (size_t i = 0; i < call->n_args; i++)
        args_size += varint_size(call->args[i]);
    size_t size = 1 + varint_size(call->opcode) + (args_size ? field_size(args_size) : 0);
    for (size_t i = 0; i < call->n_data; i++)
        size += field_size(call->data[i].len);

    uint8_t *out = open_command(batch, field_size(size));
    if (!out)
        return false;
    out = write_field(out, COMMAND_CALL, size);
    out = write_field(out, CALL_OPCODE, call->opcode);
    if (args_size)
        out = write_field(out, CALL_ARGS, args_size);
    for (size_t i = 0; i < call->n_args; i++)
        out = varint_write(out, call->args[i]);
    for (size_t i = 0; i < call->n_data; i++) {
        out = write_field(out, CALL_DATA, call->data[i].len);
        if (call->data[i].len)
            out = mempcpy(out, call->data[i].data, call->data[i].len);
    }
    return true;
}

bool batch_add(struct batch *batch, const Wire__Command *command)
{
    const Wire__Call *call = command->call;
    if (command->body_case == WIRE__COMMAND__BODY_CALL && call->opcode && !call->ticket &&
        !call->buffer)
        return add_plain_call(batch, call);
    uint8_t *out = open_command(batch, wire__command__get_packed_size(command));
    if (out)
        wire__command__pack(command, out);
    return out != NULL;
}

bool batch_is_due(const struct batch *batch)
{
    return batch->bytes.size >= DUE_SIZE || batch->count == BATCH_MAX_COMMANDS;
}

const uint8_t *batch_take(struct batch *batch, size_t *size)
{
    size_t content = batch->bytes.size - START_SIZE;
    size_t length = field_size(content);
    *size = MESSAGE_PREFIX_SIZE + length;
    uint8_t *message = batch->bytes.data + batch->bytes.size - *size;
    for (unsigned i = 0; i < MESSAGE_PREFIX_SIZE; i++)
        message[i] = (uint8_t)(length >> 8 * i);
    write_field(message + MESSAGE_PREFIX_SIZE, CLIENT_MESSAGE_BATCH, content);
    batch->bytes.size = 0;
    batch->count = 0;
    return message;
}

void batch_destroy(struct batch *batch)
{
    bytes_destroy(&batch->bytes);
}
