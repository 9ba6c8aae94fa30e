/* The library's own encoding of batches, against protobuf-c's. */
#include "client/library/batch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

#include "proto/wire/message.h"

enum {
    MOST_COMMANDS = 20
};

struct made_call {
    Wire__Command command;
    Wire__Call call;
    uint64_t args[11];
    ProtobufCBinaryData data[2];
};

/* Numbers of every length. */
static uint64_t any_number(void)
{
    return ((uint64_t)random() << 33 ^ (uint64_t)random()) >> random() % 64;
}

static Wire__Command *make_call(struct made_call *made)
{
    static uint8_t payload[20000] = {1, 2, 3};
    Wire__Call *call = &made->call;
    wire__call__init(call);
    call->opcode = random() % 600;
    call->ticket = random() % 8 ? 0 : any_number();
    call->buffer = random() % 8 ? 0 : any_number();
    call->args = made->args;
    call->n_args = random() % (COUNT_OF(made->args) + 1);
    for (size_t i = 0; i < call->n_args; i++)
        call->args[i] = any_number();
    call->data = made->data;
    call->n_data = random() % (COUNT_OF(made->data) + 1);
    for (size_t i = 0; i < call->n_data; i++)
        call->data[i] = (ProtobufCBinaryData){any_number() % sizeof payload, payload};
    wire__command__init(&made->command);
    made->command.body_case = WIRE__COMMAND__BODY_CALL;
    made->command.call = call;
    return &made->command;
}

static void the_bytes_are_those_of_protobuf_c(void **state)
{
    (void)state;
    struct batch batch = {0};
    struct bytes expected = {0};
    for (unsigned round = 0; round < 500; round++) {
        struct made_call calls[MOST_COMMANDS];
        Wire__Command *commands[MOST_COMMANDS];
        Wire__Batch whole = WIRE__BATCH__INIT;
        whole.commands = commands;
        whole.n_commands = 1 + round % MOST_COMMANDS;
        for (size_t i = 0; i < whole.n_commands; i++) {
            commands[i] = make_call(&calls[i]);
            assert_true(batch_add(&batch, commands[i]));
        }
        Wire__ClientMessage message = WIRE__CLIENT_MESSAGE__INIT;
        message.body_case = WIRE__CLIENT_MESSAGE__BODY_BATCH;
        message.batch = &whole;
        expected.size = 0;
        message_append(&expected, &message.base);

        size_t size;
        const uint8_t *taken = batch_take(&batch, &size);
        assert_int_equal(size, expected.size);
        assert_memory_equal(taken, expected.data, size);
    }
    batch_destroy(&batch);
    bytes_destroy(&expected);
}

static void a_batch_of_the_smallest_commands_is_due_within_the_limit(void **state)
{
    (void)state;
    struct batch batch = {0};
    while (!batch_is_due(&batch))
        batch_add(&batch, &(Wire__Command)WIRE__COMMAND__INIT);
    assert_in_range(batch.count, 1, BATCH_MAX_COMMANDS);
    batch_destroy(&batch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bytes_are_those_of_protobuf_c),
        cmocka_unit_test(a_batch_of_the_smallest_commands_is_due_within_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
