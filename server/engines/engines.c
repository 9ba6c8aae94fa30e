#include "server/engines/engines.h"

#include <stdarg.h>
#include <stdio.h>

#include "server/engines/query.h"
#include "server/mesa/functions.h"

void engines_destroy(struct engines *engines)
{
    counted_release(engines->counting);
    mesa_destroy(&engines->mesa);
    engines_trim(engines);
}

void engines_trim(struct engines *engines)
{
    bytes_destroy(&engines->rows);
    bytes_destroy(&engines->mesa.converted);
}

void engines_fail(struct engines *engines, enum failure failure, const char *format, ...)
{
    if (engines->failure)
        return;
    engines->failure = failure;
    va_list args;
    va_start(args, format);
    (void)vsnprintf(engines->failure_text, sizeof engines->failure_text, format, args);
    va_end(args);
}

enum failure engines_failure(struct engines *engines)
{
    engines_afford(engines, !native_failed(engines->native), "drawing");
    engines_afford(engines, !engines->mesa.handle || !library_lacked_memory, "Mesa");
    return engines->failure;
}

bool engines_allow_mesa(struct engines *engines, const char *reason)
{
    if (engines->choice == ENGINE_NATIVE)
        engines_fail(engines, FAILURE_UNSUPPORTED,
                     "the native engine cannot draw with %s: use the engine auto", reason);
    return engines->choice != ENGINE_NATIVE;
}

void engines_refuse_mesa(struct engines *engines, const char *reason, const char *fault)
{
    engines_afford(engines, !library_lacked_memory, "Mesa");
    engines_fail(engines, FAILURE_UNSUPPORTED, "%s needs Mesa, which the server cannot use: %s",
                 reason, fault);
}

bool engines_use_mesa(struct engines *engines, const char *reason)
{
    if (!mesa_use(&engines->mesa))
        engines_refuse_mesa(engines, reason, engines->mesa.fault);
    return !engines->failure;
}

bool engines_check_mesa(struct engines *engines)
{
    GLenum error = gl.GetError();
    if (engines_afford(engines, error != GL_OUT_OF_MEMORY, "a picture in Mesa") && error)
        engines_fail(engines, FAILURE_UNSUPPORTED,
                     "the server's Mesa refused a picture's pixels with GL error 0x%x", error);
    return !engines->failure;
}
