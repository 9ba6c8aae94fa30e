#include "tests/fuzz/tweak.h"

#include <string.h>

#include "tests/fuzz/dice.h"

static size_t width_of(ProtobufCType type)
{
    switch (type) {
    case PROTOBUF_C_TYPE_BYTES:
        return sizeof(ProtobufCBinaryData);
    case PROTOBUF_C_TYPE_MESSAGE:
    case PROTOBUF_C_TYPE_STRING:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_DOUBLE:
        return sizeof(uint64_t);
    default:
        return sizeof(uint32_t);
    }
}

static void tweak_number(uint8_t *value, size_t width)
{
    uint64_t number = 0;
    memcpy(&number, value, width);
    float single = (float)roll_real();
    switch (roll(5)) {
    case 0:
        number += roll(5) - (uint64_t)2;
        break;
    case 1:
        number = roll_whole();
        break;
    case 2:
        number = roll_edge();
        break;
    case 3:
        memcpy(&number, &single, sizeof single);
        break;
    default:
        LLVMFuzzerMutate((uint8_t *)&number, 4, 4);
    }
    memcpy(value, &number, width);
}

static void tweak_bytes(ProtobufCBinaryData *bytes)
{
    if (bytes->len >= 4 && !one_in(8))
        tweak_number(bytes->data + (size_t)4 * roll(bytes->len / 4), 4);
    else if (bytes->len)
        bytes->len = LLVMFuzzerMutate(bytes->data, bytes->len, bytes->len);
}

/* The chosen member of a oneof, or else any field. */
static const ProtobufCFieldDescriptor *pick_field(const ProtobufCMessage *message)
{
    const ProtobufCMessageDescriptor *descriptor = message->descriptor;
    if (descriptor->n_fields == 0)
        return NULL;
    const ProtobufCFieldDescriptor *field = &descriptor->fields[roll(descriptor->n_fields)];
    if (!(field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF))
        return field;
    const uint32_t *chosen = (const void *)((const uint8_t *)message + field->quantifier_offset);
    return protobuf_c_message_descriptor_get_field(descriptor, *chosen);
}

/* Where one value of a field lies. NULL if it has none, or if its array was shortened instead. */
static void *pick_value(ProtobufCMessage *message, const ProtobufCFieldDescriptor *field)
{
    void *member = (uint8_t *)message + field->offset;
    if (field->label != PROTOBUF_C_LABEL_REPEATED)
        return member;
    size_t *count = (void *)((uint8_t *)message + field->quantifier_offset);
    if (*count && one_in(30))
        --*count;
    else if (*count)
        return *(uint8_t **)member + roll(*count) * width_of(field->type);
    return NULL;
}

void tweak_message(ProtobufCMessage *message)
{
    while (message) {
        const ProtobufCFieldDescriptor *field = pick_field(message);
        void *value = field ? pick_value(message, field) : NULL;
        message = NULL;
        if (!value || field->type == PROTOBUF_C_TYPE_STRING)
            break;
        if (field->type == PROTOBUF_C_TYPE_MESSAGE)
            message = *(ProtobufCMessage **)value;
        else if (field->type == PROTOBUF_C_TYPE_BYTES)
            tweak_bytes(value);
        else if (field->type == PROTOBUF_C_TYPE_BOOL)
            *(protobuf_c_boolean *)value = !*(protobuf_c_boolean *)value;
        else
            tweak_number(value, width_of(field->type));
    }
}
