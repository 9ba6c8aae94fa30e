#include "client/command/base/complain.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>

#include "proto/base/text.h"

enum {
    LINE_SIZE = 8192
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool passing; /* The cursor stands at the end of a passing line. */
static _Thread_local char line[LINE_SIZE];

const char *last_complaint(void)
{
    return line;
}

bool complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    make_one_line(line);

    pthread_mutex_lock(&lock);
    fprintf(stderr, "%sfarlight: %s\n", passing ? "\r\033[K" : "", line);
    passing = false;
    pthread_mutex_unlock(&lock);
    return false;
}

void show_passing_line(const char *text)
{
    pthread_mutex_lock(&lock);
    if (text || passing)
        fprintf(stderr, "\r%s\033[K", text ? text : "");
    passing = text != NULL;
    pthread_mutex_unlock(&lock);
}
