#include "tests/gl/functions.h"

struct gl_functions gl;

void gl_load(void (*(*find)(const char *name))(void))
{
#define FUNCTION(result, name, ...) gl.name = (__typeof__(gl.name))find("gl" #name);
#define ALIAS(...)
#include <functions.inc>
}
