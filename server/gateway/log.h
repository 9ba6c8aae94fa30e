/* The log: one line on standard error for each event, as text or JSON. */
#pragma once

#include "proto/base/common.h"

enum log_format {
    LOG_TEXT,
    LOG_JSON,
};

enum log_level {
    LEVEL_ERROR,
    LEVEL_WARNING,
    LEVEL_INFO,
};

/* A value is a number if it has no text. Text may hold anything: it is quoted and cut to fit. */
struct log_field {
    const char *name;
    const char *text;
    uint64_t number;
};

#define LOG_STRING(name, text) ((struct log_field){name, text, 0})
#define LOG_NUMBER(name, number) ((struct log_field){name, NULL, number})

/* Comes last, and is left out for a client that has no token. */
#define LOG_TOKEN(number) LOG_NUMBER((number) ? "token" : NULL, number)

/* Takes one or more fields after the event's name. */
#define LOG(level, event, ...) log_event(level, event, (struct log_field[]){__VA_ARGS__, {0}})

void log_configure(enum log_format format, enum log_level level);

/* The fields end at one without a name. */
void log_event(enum log_level level, const char *event, const struct log_field *fields);

/* Whether an event that anyone can cause may be logged now. Ten a second may. */
bool log_has_room(void);
