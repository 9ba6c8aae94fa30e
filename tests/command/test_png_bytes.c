/* Shards of a job run in different processes, and must still save a picture as the same bytes. */
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "client/command/output/png.h"

#include <cmocka.h>

enum {
    SIDE = 16,
    PLACES = 4000,
    STEP = 1 << 16,
    STACK_SIZE = 1 << 20,
};

static uint8_t pixels[4 * SIDE * SIDE];

static void *encode(void *encoder)
{
    const struct picture picture = {pixels, SIDE, SIDE, false, false};
    return png_encode(encoder, &picture) ? encoder : NULL;
}

static void encode_on(void *stack, struct png_encoder *encoder)
{
    pthread_attr_t attributes;
    pthread_t thread;
    void *result;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstack(&attributes, stack, STACK_SIZE), 0);
    assert_int_equal(pthread_create(&thread, &attributes, encode, encoder), 0);
    pthread_join(thread, &result);
    pthread_attr_destroy(&attributes);
    assert_non_null(result);
}

static void the_bytes_do_not_depend_on_addresses(void **state)
{
    (void)state;
    /* Runs of zeros like that at the start are what a stray hash spoils. */
    unsigned seed = 1;
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = i < 16 || rand_r(&seed) % 16 ? 0 : (uint8_t)rand_r(&seed);
    size_t size = (size_t)PLACES * STEP + STACK_SIZE;
    char *stacks = mmap(NULL, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    assert_ptr_not_equal(stacks, MAP_FAILED);

    struct png_encoder first = {0}, other = {0};
    encode_on(stacks, &first);
    for (size_t place = 1; place < PLACES; place++) {
        encode_on(stacks + place * STEP, &other);
        assert_int_equal(other.file.size, first.file.size);
        assert_memory_equal(other.file.data, first.file.data, first.file.size);
    }
    png_encoder_destroy(&first);
    png_encoder_destroy(&other);
    munmap(stacks, size);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bytes_do_not_depend_on_addresses)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
