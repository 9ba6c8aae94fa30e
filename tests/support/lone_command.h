/* For tests that write the wire themselves. */
#pragma once

#include <farlight.pb-c.h>

/* A ClientMessage whose batch has one command. It lasts until the end of the enclosing block. */
#define MESSAGE_OF(command)                                                                        \
    ((Wire__ClientMessage){                                                                        \
        .base = PROTOBUF_C_MESSAGE_INIT(&wire__client_message__descriptor),                        \
        .body_case = WIRE__CLIENT_MESSAGE__BODY_BATCH,                                             \
        .batch = &(Wire__Batch){.base = PROTOBUF_C_MESSAGE_INIT(&wire__batch__descriptor),         \
                                .n_commands = 1,                                                   \
                                .commands = (Wire__Command *[]){command}}})
