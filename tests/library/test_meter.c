/* The choice of codec and pace, on simulated links and a simulated clock. */
#include "client/library/meter.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum {
    LOOPBACK_MICROS = 50,
    PARTS = 8,
    SERVER_CLOCK_AHEAD = 123456789,
};

struct simulation {
    struct meter meter;
    double bytes_a_second;
    uint64_t draw_micros;     /* For each part. */
    uint64_t decode_micros;   /* For each part too. */
    uint64_t callback_micros; /* For each picture. */
    uint64_t clock_ahead;
    uint64_t server_time;
    uint64_t link_free_at;
    uint64_t client_free_at;
};

static void carry_part(struct simulation *link, size_t size, bool last)
{
    Wire__Frame part = WIRE__FRAME__INIT;
    part.data.len = size;
    part.last = last;
    part.sent_micros = link->server_time + link->clock_ahead;
    link->link_free_at = MAX(link->link_free_at, link->server_time) +
                         (uint64_t)(1e6 * (double)size / link->bytes_a_second);
    uint64_t arrived = MAX(link->link_free_at + LOOPBACK_MICROS, link->client_free_at);
    link->client_free_at = arrived + 20 + link->decode_micros + (last ? link->callback_micros : 0);
    meter_arrived(&link->meter, &part, arrived);
    meter_handled(&link->meter, link->client_free_at);
}

static Wire__Codec carry_pictures(struct simulation *link, unsigned count, size_t size)
{
    for (; count > 0; count--) {
        link->server_time = MAX(link->server_time, link->link_free_at);
        carry_part(link, 0, false);
        for (unsigned i = 1; i <= PARTS; i++) {
            link->server_time += link->draw_micros;
            carry_part(link, size / PARTS, i == PARTS);
        }
    }
    return meter_codec(&link->meter, LOOPBACK_MICROS);
}

static struct simulation simulate(double bytes_a_second)
{
    struct simulation link = {.bytes_a_second = bytes_a_second,
                              .draw_micros = 50,
                              .clock_ahead = SERVER_CLOCK_AHEAD,
                              .server_time = 10000000};
    meter_init(&link.meter);
    return link;
}

static void the_codec_follows_the_rate_down_and_up(void **state)
{
    (void)state;
    struct simulation link = simulate(3e9);
    assert_int_equal(carry_pictures(&link, 5, 2000000), WIRE__CODEC__CODEC_RAW);
    assert_int_equal(meter_budget(&link.meter, LOOPBACK_MICROS), 0);
    link.bytes_a_second = 117e6;
    assert_int_equal(carry_pictures(&link, 5, 2000000), WIRE__CODEC__CODEC_LZ4);
    link.bytes_a_second = 12e6;
    assert_int_equal(carry_pictures(&link, 5, 600000), WIRE__CODEC__CODEC_ZSTD);
    link.bytes_a_second = 3e9;
    assert_int_equal(carry_pictures(&link, 5, 300000), WIRE__CODEC__CODEC_RAW);
}

static void one_slow_picture_is_enough_and_one_hiccup_is_not(void **state)
{
    (void)state;
    struct simulation slow = simulate(2.5e6);
    assert_int_equal(carry_pictures(&slow, 1, 1000000), WIRE__CODEC__CODEC_ZSTD);
    struct simulation fast = simulate(3e9);
    carry_pictures(&fast, 1, 2000000);
    fast.bytes_a_second = 50e6;
    assert_int_equal(carry_pictures(&fast, 1, 2000000), WIRE__CODEC__CODEC_RAW);
}

static void slow_drawing_is_not_taken_for_a_slow_link(void **state)
{
    (void)state;
    struct simulation link = simulate(3e9);
    link.draw_micros = 100000;
    assert_int_equal(carry_pictures(&link, 10, 2000000), WIRE__CODEC__CODEC_RAW);
}

static void a_slow_callback_is_not_taken_for_a_fast_link(void **state)
{
    (void)state;
    struct simulation link = simulate(12e6);
    carry_pictures(&link, 5, 300000);
    link.callback_micros = 100000;
    assert_int_equal(carry_pictures(&link, 200, 300000), WIRE__CODEC__CODEC_ZSTD);
    assert_true(meter_budget(&link.meter, LOOPBACK_MICROS) > 1000000);
}

static void a_slow_callback_is_not_taken_for_a_slow_link(void **state)
{
    (void)state;
    struct simulation link = simulate(3e9);
    link.callback_micros = 100000;
    link.draw_micros = 1000;
    assert_int_equal(carry_pictures(&link, 20, 2000000), WIRE__CODEC__CODEC_RAW);
}

static void a_busy_machine_is_not_taken_for_a_slow_link(void **state)
{
    (void)state;
    struct simulation link = simulate(3e9);
    link.clock_ahead = 0;
    carry_pictures(&link, 1, 2000000);
    link.bytes_a_second = 50e6;
    assert_int_equal(carry_pictures(&link, 100, 2000000), WIRE__CODEC__CODEC_RAW);
    assert_int_equal(meter_budget(&link.meter, LOOPBACK_MICROS), 0);
    assert_int_equal(carry_pictures(&link, 200, 2000000), WIRE__CODEC__CODEC_ZSTD);
}

static void a_distant_server_gets_zstd_and_a_budget_from_the_start(void **state)
{
    (void)state;
    struct simulation link = simulate(3e9);
    assert_int_equal(meter_codec(&link.meter, 30000), WIRE__CODEC__CODEC_ZSTD);
    assert_in_range(meter_budget(&link.meter, 30000), 10000, 100000);
    carry_pictures(&link, 20, 60000);
    assert_int_equal(meter_budget(&link.meter, 30000), 0);
}

static void the_budget_gives_over_thirty_frames_a_second_however_slow_the_decoder(void **state)
{
    (void)state;
    for (uint64_t decode_micros = 0; decode_micros <= 9000; decode_micros += 3000) {
        struct simulation link = simulate(2.5e6);
        link.decode_micros = decode_micros;
        carry_pictures(&link, 10, 400000);
        assert_in_range(meter_budget(&link.meter, LOOPBACK_MICROS), 2.5e6 / 50, 2.5e6 / 30);
    }
}

/* A frame takes a round trip and its own cost, or its turn behind the others. */
static unsigned settled_in_flight(uint64_t round_trip, uint64_t cost)
{
    struct meter meter;
    meter_init(&meter);
    for (unsigned frame = 0; frame < 40; frame++) {
        unsigned count = meter_in_flight(&meter);
        meter_delivered(&meter, count, MAX(round_trip + cost, count * cost), round_trip);
    }
    return meter_in_flight(&meter);
}

static void frames_in_flight_fill_the_round_trip_and_no_more(void **state)
{
    (void)state;
    assert_int_equal(settled_in_flight(LOOPBACK_MICROS, 2000), METER_MIN_IN_FLIGHT);
    assert_int_equal(settled_in_flight(100000, 500000), METER_MIN_IN_FLIGHT);
    assert_in_range(settled_in_flight(100000, 25000), 5, 6);
    assert_int_equal(settled_in_flight(100000, 1000), METER_MAX_IN_FLIGHT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_codec_follows_the_rate_down_and_up),
        cmocka_unit_test(one_slow_picture_is_enough_and_one_hiccup_is_not),
        cmocka_unit_test(slow_drawing_is_not_taken_for_a_slow_link),
        cmocka_unit_test(a_slow_callback_is_not_taken_for_a_fast_link),
        cmocka_unit_test(a_slow_callback_is_not_taken_for_a_slow_link),
        cmocka_unit_test(a_busy_machine_is_not_taken_for_a_slow_link),
        cmocka_unit_test(a_distant_server_gets_zstd_and_a_budget_from_the_start),
        cmocka_unit_test(the_budget_gives_over_thirty_frames_a_second_however_slow_the_decoder),
        cmocka_unit_test(frames_in_flight_fill_the_round_trip_and_no_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
