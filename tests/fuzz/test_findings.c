/* Runs the scripts in findings/, each of which once broke a session. A name that ends in "-refused"
 * must end its session with a Failure, and any other must be served. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tests/fuzz/trial.h"

#include <cmocka.h>

static void stays_mended(void **state)
{
    const char *path = *state;
    static uint8_t data[64 * KIB];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the assertion does not return
    size_t size = fread(data, 1, sizeof data, file);
    fclose(file);
    struct script script;
    script_split(&script, data, size);
    assert_true(script.count > 0);

    bool refused = strstr(path, "-refused.script") != NULL;
    assert_int_equal(trial_run_twice(WIRE__ENGINE__ENGINE_AUTO, &script).cause != 0, refused);
}

int main(int count, char **paths)
{
    int failures = count < 2;
    for (int i = 1; i < count; i++) {
        const struct CMUnitTest tests[] = {
            {.name = basename(paths[i]), .test_func = stays_mended, .initial_state = paths[i]}};
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failures != 0;
}
