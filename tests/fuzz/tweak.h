/* Changes one field of any message, by way of its descriptor. */
#pragma once

#include <protobuf-c/protobuf-c.h>

/* Values change in place and arrays only shrink, so the message stays in the memory that it has. */
void tweak_message(ProtobufCMessage *message);

/* libFuzzer's own mutator, which knows the constants that the target has compared things with. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
