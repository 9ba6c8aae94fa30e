/* Shards of a job run in different processes, and must still save a picture as the same bytes. */
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/output/png.h"

#include <cmocka.h>

enum {
    SIDE = 16,
    PLACES = 4000,
    STEP = 1 << 16,
};

static uint8_t pixels[4 * SIDE * SIDE];

struct trial {
    struct png_encoder first;
    struct png_encoder other;
    size_t alike; /* How many files were the same as the first. */
};

static const struct picture picture = {pixels, SIDE, SIDE, .alpha = false};

/* Encodes once more at each depth, and so with the encoder's variables at another address. */
static void descend(struct trial *trial, size_t places)
{
    volatile char step[STEP];
    const struct bytes *first = &trial->first.file, *other = &trial->other.file;
    step[0] = (char)(png_encode(&trial->other, &picture) && other->size == first->size &&
                     !memcmp(other->data, first->data, first->size));
    if (places > 1)
        descend(trial, places - 1);
    trial->alike += (size_t)step[0];
}

static void *run_trial(void *trial)
{
    descend(trial, PLACES);
    return NULL;
}

static void the_bytes_do_not_depend_on_addresses(void **state)
{
    (void)state;
    /* Runs of zeros like that at the start are what a stray hash spoils. */
    unsigned seed = 1;
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = i < 16 || rand_r(&seed) % 16 ? 0 : (uint8_t)rand_r(&seed);
    struct trial trial = {0};
    assert_true(png_encode(&trial.first, &picture));

    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstacksize(&attributes, (size_t)2 * PLACES * STEP), 0);
    assert_int_equal(pthread_create(&thread, &attributes, run_trial, &trial), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    png_encoder_destroy(&trial.first);
    png_encoder_destroy(&trial.other);
    assert_int_equal(trial.alike, PLACES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bytes_do_not_depend_on_addresses)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
