/* Calls, from the table that describes them. */
#include <string.h>

#include "tests/fuzz/choices.h"
#include "tests/fuzz/invent.h"
#include "tests/fuzz/trial.h"

enum {
    MAX_PAYLOAD = 2048
};

static union arg number_arg(enum value_type type, double number)
{
    union arg arg = {0};
    if (type == TYPE_FLOAT)
        arg.f = (float)number;
    else if (type == TYPE_DOUBLE)
        arg.d = number;
    else
        arg.u = (uint32_t)number;
    return arg;
}

static union arg invent_value(const struct param *param, const struct choices *suitable)
{
    bool real = param->type == TYPE_FLOAT || param->type == TYPE_DOUBLE;
    if (suitable->count && !one_in(param->type == TYPE_UINT ? 20 : 3))
        return number_arg(param->type, suitable->values[roll(suitable->count)]);
    return number_arg(param->type, real ? roll_real() : roll_whole());
}

/* A payload that would be too long is left empty, for the session to refuse. */
static ProtobufCBinaryData invent_payload(const struct call *call, unsigned index, uint8_t *room)
{
    const struct param *param = &call_info(call)->params[index];
    const struct choices *suitable = &choices[call->opcode][index];
    if (param->rule == SIZE_STRING)
        return (ProtobufCBinaryData){2, (uint8_t *)(one_in(2) ? "a" : "u")};
    size_t size;
    if (call_payload_size(trial_api, call, index, &size) != GL_NO_ERROR || size > MAX_PAYLOAD)
        return (ProtobufCBinaryData){0};
    roll_array(param->type, room, size / value_size(param->type));
    if (suitable->count && size) {
        union arg first = invent_value(param, suitable);
        memcpy(room, &first, value_size(param->type));
    }
    return (ProtobufCBinaryData){size, room};
}

static void add_call(struct bytes *out, Wire__Call *call)
{
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CALL;
    command.call = call;
    script_add_command(out, &command);
}

void invent_call(struct bytes *out, enum opcode opcode, const uint32_t *given, size_t count)
{
    const struct call_info *info = &call_table[opcode];
    union arg args[CALL_MAX_ARGS];
    uint64_t bits[CALL_MAX_ARGS] = {0};
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        if (param->role == ROLE_INPUT || param->role == ROLE_OUTPUT)
            args[i].bits = i < count && given[i] != ANY ? given[i] : !one_in(30);
        else if (i < count && given[i] != ANY)
            args[i] = number_arg(param->type, given[i]);
        else
            args[i] = invent_value(param, &choices[opcode][i]);
        bits[i] = args[i].bits;
    }

    static uint8_t room[CALL_MAX_ARGS][MAX_PAYLOAD];
    ProtobufCBinaryData data[CALL_MAX_ARGS];
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = opcode;
    call.n_args = info->param_count;
    call.args = bits;
    call.data = data;
    call.ticket = (info->flags & CALL_ANSWERS) ? !one_in(10) : one_in(20);
    call.describe = one_in(4) ? roll(6) : 0;
    call.codec = opcode == OP_ReadPixels && one_in(2) ? roll(wire__codec__descriptor.n_values) : 0;
    for (unsigned i = 0; i < info->param_count; i++) {
        if (info->params[i].role == ROLE_INPUT && bits[i])
            data[call.n_data++] = invent_payload(&(struct call){opcode, args}, i, room[i]);
    }
    add_call(out, &call);
}

void invent_text_call(struct bytes *out, enum opcode opcode, const uint64_t *args, const char *text)
{
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = opcode;
    call.n_args = call_table[opcode].param_count;
    call.args = (uint64_t *)args;
    call.n_data = 1;
    call.data = &(ProtobufCBinaryData){strlen(text) + 1, (uint8_t *)text};
    add_call(out, &call);
}

void invent_shader_source(struct bytes *out, uint32_t shader, const char *source)
{
    invent_text_call(out, OP_ShaderSource, (uint64_t[]){shader, 1}, source);
}
