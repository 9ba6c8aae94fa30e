/* Fuzzes the command decoder, with the native pipeline behind it. FUZZ_MESA says what Mesa does:
 *
 *     keeps   It keeps textures and shaders, and reads pixels. This is the default.
 *     draws   It also draws what the native pipeline cannot.
 *     none    A call that needs it ends the session, which makes for many times more runs.
 *
 * An input is a Script of script.proto, which protoc prints in the form of the files in findings/:
 *
 *     protoc -Iproto/schema -Itests/fuzz --decode=fuzz.Script script.proto <INPUT
 */
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/shortage.h"
#include "tests/fuzz/trial.h"

static bool mesa_is(const char *role)
{
    const char *chosen = getenv("FUZZ_MESA");
    return chosen && strcmp(chosen, role) == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script;
    script_split(&script, data, size);
    shortage.no_mesa = mesa_is("none");
    Wire__Engine engine =
        mesa_is("draws") ? WIRE__ENGINE__ENGINE_AUTO : WIRE__ENGINE__ENGINE_NATIVE;
    /* A second run costs too much to give to every input. */
    (size % 4 ? trial_run : trial_run_twice)(engine, &script);
    return 0;
}
