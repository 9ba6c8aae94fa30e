#include "tests/engines/pair.h"

static struct test_server server;
struct stage native, mesa;

int pair_open(int width, int height)
{
    test_server_start(&server, "--warm", "0", NULL);
    stage_open(&native, &server, &(struct stage_options){"native", width, height, NULL, NULL});
    stage_open(&mesa, &server, &(struct stage_options){"osmesa", width, height, NULL, NULL});
    return 0;
}

int pair_close(void **state)
{
    (void)state;
    stage_close(&native);
    stage_close(&mesa);
    test_server_stop(&server);
    return 0;
}
