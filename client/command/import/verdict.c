#include "client/command/import/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/base/map.h"

static void say(const char *format, va_list arguments)
{
    char line[400];
    vsnprintf(line, sizeof line, format, arguments);
    for (char *end = line; (end = strchr(end, '\n'));)
        *end = ' ';
    fprintf(stderr, "%s\n", line);
}

void warn_user(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void warn_once(const char *format, ...)
{
    static struct map given;
    if (map_get(&given, (uintptr_t)format))
        return;
    need_memory(map_put(&given, (uintptr_t)format, &given));
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}
