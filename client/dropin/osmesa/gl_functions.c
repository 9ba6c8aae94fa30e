/* OSMesa programs link their GL functions from this library. Each compiles to one jump. */
#include "client/dropin/common/stand_ins.h"

#define flFlush dropin_glFlush
#define flFinish dropin_glFinish
#define flClear dropin_glClear
#define flViewport dropin_glViewport
#define flReadPixels dropin_glReadPixels
#define flGetTexImage dropin_glGetTexImage
#define flGetCompressedTexImage dropin_glGetCompressedTexImage
#define flGetBufferSubData dropin_glGetBufferSubData
#define flMapBuffer dropin_glMapBuffer
#define flGetQueryObjectiv dropin_glGetQueryObjectiv
#define flGetQueryObjectuiv dropin_glGetQueryObjectuiv
#define flMapBufferRange dropin_glMapBufferRange
#define flGetQueryObjecti64v dropin_glGetQueryObjecti64v
#define flGetQueryObjectui64v dropin_glGetQueryObjectui64v
#define flRenderMode dropin_glRenderMode

#define EXPORT(result, name, parameters, arguments, core_name)                                     \
    __attribute__((visibility("default"))) result gl##name parameters                              \
    {                                                                                              \
        return fl##core_name arguments;                                                            \
    }
#define FUNCTION(result, name, parameters, arguments)                                              \
    EXPORT(result, name, parameters, arguments, name)
#define ALIAS EXPORT

#include <functions.inc>

/* Programs look up the later extensions by name. */
#undef ALIAS
#define ALIAS(...)
#include <gl3_functions.inc>

/* A program that only calls these where the GL offers them must still link and start. */
#define ABSENT(name)                                                                               \
    __attribute__((visibility("default"))) long gl##name(void)                                     \
    {                                                                                              \
        static bool said;                                                                          \
        dropin_absent("gl" #name, &said);                                                          \
        return 0;                                                                                  \
    }

#include <absent.inc>
