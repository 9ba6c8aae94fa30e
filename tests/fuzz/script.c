#include "tests/fuzz/script.h"

enum {
    MESSAGE_TAG = 0x0a, /* Field 1, with a length. */
    MORE = 0x80,        /* In a byte of a varint. */
};

void script_split(struct script *script, const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size;
    script->count = 0;
    while (data < end && *data++ == MESSAGE_TAG && script->count < SCRIPT_MAX_MESSAGES) {
        size_t length = 0;
        uint8_t byte = MORE;
        for (unsigned shift = 0; (byte & MORE) && shift < 28 && data < end; shift += 7) {
            byte = *data++;
            length |= (size_t)(byte & ~MORE) << shift;
        }
        if (length > (size_t)(end - data))
            return;
        script->messages[script->count++] = (ProtobufCBinaryData){length, (uint8_t *)data};
        data += length;
    }
}

static void add_header(struct bytes *out, size_t length)
{
    bytes_append(out, &(uint8_t){MESSAGE_TAG}, 1);
    for (; length >= MORE; length >>= 7)
        bytes_append(out, &(uint8_t){length | MORE}, 1);
    bytes_append(out, &(uint8_t){length}, 1);
}

void script_add_bytes(struct bytes *out, ProtobufCBinaryData message)
{
    add_header(out, message.len);
    bytes_append(out, message.data, message.len);
}

void script_add_message(struct bytes *out, const Wire__ClientMessage *message)
{
    size_t size = wire__client_message__get_packed_size(message);
    add_header(out, size);
    wire__client_message__pack(message, bytes_extend(out, size));
}

void script_add_command(struct bytes *out, Wire__Command *command)
{
    Wire__Batch batch = WIRE__BATCH__INIT;
    batch.n_commands = 1;
    batch.commands = &command;
    Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
    message.body_case = WIRE__CLIENT_MESSAGE__BODY_BATCH;
    message.batch = &batch;
    script_add_message(out, &message);
}

void script_add_control(struct bytes *out, Wire__Control *control)
{
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CONTROL;
    command.control = control;
    script_add_command(out, &command);
}
