/* OSMesa programs link their GL functions from this library. Each compiles to one jump. */
#include "client/dropin/common/context.h"

#define flFlush dropin_glFlush
#define flFinish dropin_glFinish
#define flClear dropin_glClear
#define flViewport dropin_glViewport
#define flReadPixels dropin_glReadPixels
#define flGetTexImage dropin_glGetTexImage

#define ALIAS(result, name, parameters, arguments, core_name)                                      \
    __attribute__((visibility("default"))) result gl##name parameters                              \
    {                                                                                              \
        return fl##core_name arguments;                                                            \
    }
#define FUNCTION(result, name, parameters, arguments)                                              \
    ALIAS(result, name, parameters, arguments, name)

#include <functions.inc>
