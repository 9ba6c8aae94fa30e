/* Packing, the capped arena, and addresses. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdalign.h>

#include "proto/wire/address.h"
#include "proto/wire/message.h"

static void test_a_full_batch_unpacks_with_its_data_aligned(void **state)
{
    (void)state;
    Wire__Call call = WIRE__CALL__INIT;
    call.n_args = 4;
    call.args = (uint64_t[]){1, 2, 3, 4};
    call.n_data = 1;
    call.data = &(ProtobufCBinaryData){3, (uint8_t *)"odd"};
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CALL;
    command.call = &call;
    static Wire__Command *commands[BATCH_MAX_COMMANDS];
    for (size_t i = 0; i < BATCH_MAX_COMMANDS; i++)
        commands[i] = &command;
    Wire__Batch batch = WIRE__BATCH__INIT;
    batch.n_commands = BATCH_MAX_COMMANDS;
    batch.commands = commands;

    struct bytes packed = {0};
    struct arena arena = {0};
    assert_true(message_append(&packed, &batch.base));
    size_t size = message_length(packed.data);
    assert_int_equal(size, packed.size - MESSAGE_PREFIX_SIZE);
    const uint8_t *body = packed.data + MESSAGE_PREFIX_SIZE;
    const Wire__Batch *again = message_unpack(&arena, &wire__batch__descriptor, body, size);
    assert_non_null(again);
    assert_int_equal(again->n_commands, BATCH_MAX_COMMANDS);
    for (size_t i = 0; i < BATCH_MAX_COMMANDS; i++) {
        const uint8_t *data = again->commands[i]->call->data[0].data;
        assert_memory_equal(data, "odd", 3);
        assert_int_equal((uintptr_t)data % alignof(max_align_t), 0);
    }
    assert_null(message_unpack(&arena, &wire__batch__descriptor, body, size - 1));
    arena_destroy(&arena);
    bytes_destroy(&packed);
}

/* Empty commands, unknown fields and the like take two bytes each on the wire. */
static void test_a_message_that_would_swell_is_refused(void **state)
{
    (void)state;
    static const uint8_t keys[] = {1 << 3 | 2, 15 << 3};
    static uint8_t data[MIB];
    for (size_t kind = 0; kind < COUNT_OF(keys); kind++) {
        for (size_t i = 0; i < sizeof data; i += 2)
            data[i] = keys[kind];
        struct arena arena = {0};
        assert_null(message_unpack(&arena, &wire__batch__descriptor, data, sizeof data));
        assert_in_range(arena.block.capacity, 1, 32 * MIB);
        assert_non_null(message_unpack(&arena, &wire__batch__descriptor, data, 2000));
        arena_destroy(&arena);
    }
}

static void test_addresses(void **state)
{
    (void)state;
    struct address address;
    assert_true(address_parse(&address, "[fe80::1%lo]:65535"));
    assert_string_equal(address.host, "fe80::1%lo");
    assert_string_equal(address.port, "65535");
    assert_true(address_parse(&address, "render.example:0"));
    assert_string_equal(address.host, "render.example");

    static const char *const wrong[] = {"",      "host",    "host:", ":1",   "[]:1",  "[::1]",
                                        "::1:1", "h:65536", "h:-1",  "h:1x", "a b:1", "[::1:1"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(address_parse(&address, wrong[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_full_batch_unpacks_with_its_data_aligned),
        cmocka_unit_test(test_a_message_that_would_swell_is_refused),
        cmocka_unit_test(test_addresses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
