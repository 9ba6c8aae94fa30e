/* A Script of script.proto, split by hand, so that a malformed message spoils only itself. */
#pragma once

#include "proto/wire/message.h"

enum {
    SCRIPT_MAX_MESSAGES = 256
};

struct script {
    ProtobufCBinaryData messages[SCRIPT_MAX_MESSAGES]; /* They point into what was split. */
    size_t count;
};

/* Takes as many whole messages as `data` starts with. */
void script_split(struct script *script, const uint8_t *data, size_t size);

/* These add to the end of a packed script. */
void script_add_bytes(struct bytes *out, ProtobufCBinaryData message);
void script_add_message(struct bytes *out, const Wire__ClientMessage *message);

/* Each goes in a batch of its own. */
void script_add_command(struct bytes *out, Wire__Command *command);
void script_add_control(struct bytes *out, Wire__Control *control);
