/* The forms in which commands go up: compressed, in planes, and as differences. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "proto/codec/compression.h"
#include "proto/codec/filters.h"
#include "tests/support/dice.h"

#include <cmocka.h>

enum {
    MOST = 20000
};

static Wire__Upload plain_upload(uint8_t *data, size_t size)
{
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    upload.data = (ProtobufCBinaryData){size, data};
    return upload;
}

static void differences_restore_the_data(void **state)
{
    (void)state;
    static uint8_t old[MOST], new[MOST];
    struct filter filter = {0};
    for (unsigned seed = 0; seed < 300; seed++) {
        struct dice dice = dice_seeded(seed);
        size_t size = 1000 + below(&dice, MOST - 1000);
        for (size_t i = 0; i < size; i++)
            old[i] = new[i] = (uint8_t)below(&dice, 256);
        size_t changes = below(&dice, 40);
        for (size_t i = 0; i < changes; i++)
            new[i ? below(&dice, (unsigned)size) : size - 1] ^= 1;
        Wire__Upload upload = plain_upload(new, size);
        assert_true(filter_to_difference(&filter, &upload, old));
        assert_in_range(upload.data.len, 0, 4 * changes);
        assert_in_range(filter_reach(&upload), 0, size);
        filter_apply(&upload, old);
        assert_memory_equal(old, new, size);
    }
    memset(old, 0, MOST);
    memset(new, 1, MOST);
    Wire__Upload upload = plain_upload(new, MOST);
    assert_false(filter_to_difference(&filter, &upload, old));
    assert_ptr_equal(upload.data.data, new);
    filter_destroy(&filter);
}

static void planes_restore_the_data(void **state)
{
    (void)state;
    static uint8_t data[MOST], restored[MOST];
    struct filter filter = {0};
    struct dice dice = dice_seeded(1);
    for (size_t element_size = 1; element_size <= 48; element_size++) {
        size_t size = MOST - below(&dice, 100);
        for (size_t i = 0; i < size; i++)
            data[i] = (uint8_t)(i < element_size ? below(&dice, 256)
                                                 : data[i - element_size] + below(&dice, 4));
        Wire__Upload upload = plain_upload(data, size);
        assert_true(filter_to_planes(&filter, &upload, element_size));
        assert_int_equal(filter_reach(&upload), size);
        filter_apply(&upload, restored);
        assert_memory_equal(restored, data, size);
    }
    filter_destroy(&filter);
}

static void malformed_forms_have_no_reach(void **state)
{
    (void)state;
    Wire__Upload upload = plain_upload((uint8_t[8]){0}, 8);
    upload.spans = (uint32_t[]){UINT32_MAX, 8, 1, 1};
    const uint64_t reaches[] = {8, UINT64_MAX, UINT32_MAX + 8ULL, UINT64_MAX, UINT64_MAX};
    for (upload.n_spans = 0; upload.n_spans < COUNT_OF(reaches); upload.n_spans++)
        assert_int_equal(filter_reach(&upload), reaches[upload.n_spans]);
    upload.n_spans = 0;
    upload.element_size = FILTER_MAX_ELEMENT_SIZE + 1;
    assert_int_equal(filter_reach(&upload), UINT64_MAX);
}

static void a_message_that_repeats_costs_little(void **state)
{
    (void)state;
    static uint8_t message[MOST];
    struct dice dice = dice_seeded(2);
    for (size_t i = 0; i < MOST; i++)
        message[i] = (uint8_t)below(&dice, 256);
    struct compressor compressor = {0};
    struct decompressor decompressor = {0};
    const struct bytes *part = &compressor.output;
    for (unsigned round = 0; round < 3; round++) {
        assert_true(compressor_add(&compressor, message, MOST, true));
        assert_in_range(part->size, round ? 1 : MOST, round ? 100 : MOST + 100);
        assert_int_equal(decompressor_add(&decompressor, part->data, part->size, MOST),
                         DECOMPRESSED);
        assert_memory_equal(decompressor.output.data, message, MOST);
    }
    compressor_destroy(&compressor);
    decompressor_destroy(&decompressor);
}

static void a_part_must_yield_its_size_within_the_limit(void **state)
{
    (void)state;
    static const uint8_t zeros[MIB + 1];
    const size_t cases[][2] = {{100, 99}, {100, 101}, {MIB, 1}, {MIB + 1, MIB + 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct compressor compressor = {0};
        struct decompressor decompressor = {0};
        assert_true(compressor_add(&compressor, zeros, cases[i][0], false));
        assert_int_equal(decompressor_add(&decompressor, compressor.output.data,
                                          compressor.output.size, cases[i][1]),
                         DECOMPRESSION_MALFORMED);
        compressor_destroy(&compressor);
        decompressor_destroy(&decompressor);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(differences_restore_the_data),
        cmocka_unit_test(planes_restore_the_data),
        cmocka_unit_test(malformed_forms_have_no_reach),
        cmocka_unit_test(a_message_that_repeats_costs_little),
        cmocka_unit_test(a_part_must_yield_its_size_within_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
