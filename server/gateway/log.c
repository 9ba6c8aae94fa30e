#include "server/gateway/log.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_TEXT = 500,
    RATIONED_PER_SECOND = 10,
};

static enum log_format chosen_format;
static enum log_level chosen_level;

void log_configure(enum log_format format, enum log_level level)
{
    /* With a buffer, each line goes out in one write. */
    static char buffer[BUFSIZ];
    setvbuf(stderr, buffer, _IOLBF, sizeof buffer);
    chosen_format = format;
    chosen_level = level;
}

/* The result is a JSON string in ASCII, so no text can end a line or steer a terminal. */
static void put_quoted(const char *text)
{
    fputc('"', stderr);
    for (size_t i = 0; i < MAX_TEXT && text[i]; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < ' ' || byte > '~')
            fprintf(stderr, "\\u%04x", byte);
        else
            fprintf(stderr, strchr("\"\\", byte) ? "\\%c" : "%c", byte);
    }
    fputc('"', stderr);
}

static void put_field(const struct log_field *field)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789.,:[]_-";
    fprintf(stderr, chosen_format == LOG_JSON ? ",\"%s\":" : " %s=", field->name);
    if (!field->text)
        fprintf(stderr, "%" PRIu64, field->number);
    else if (chosen_format == LOG_TEXT && *field->text && !field->text[strspn(field->text, plain)])
        fprintf(stderr, "%.*s", MAX_TEXT, field->text);
    else
        put_quoted(field->text);
}

void log_event(enum log_level level, const char *event, const struct log_field *fields)
{
    static const char *const levels[] = {"error", "warning", "info"};
    if (level > chosen_level)
        return;

    struct timespec now;
    struct tm date;
    char seconds[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(seconds, sizeof seconds, "%FT%T", gmtime_r(&now.tv_sec, &date));

    bool json = chosen_format == LOG_JSON;
    fprintf(stderr,
            json ? "{\"time\":\"%s.%03ldZ\",\"level\":\"%s\",\"event\":\"%s\"" : "%s.%03ldZ %s %s",
            seconds, now.tv_nsec / 1000000, levels[level], event);
    for (; fields->name; fields++)
        put_field(fields);
    fputs(json ? "}\n" : "\n", stderr);
}

bool log_has_room(void)
{
    static uint64_t second;
    static unsigned logged;
    uint64_t now = now_micros() / 1000000;
    if (now != second) {
        second = now;
        logged = 0;
    }
    return ++logged <= RATIONED_PER_SECOND;
}
