#include "client/dropin/common/report.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LINE_SIZE = 8192,
    ERROR_SIZE = 1024,
    STALE_MICROS = 100000
};

/* Copies what fits of the text, with nothing left in it that a JSON string would have to escape. */
static void make_plain(char plain[ERROR_SIZE], const char *text)
{
    snprintf(plain, ERROR_SIZE, "%s", text);
    for (char *at = plain; *at; at++) {
        if (*at == '"')
            *at = '\'';
        else if (*at == '\\' || *at < ' ' || *at > '~')
            *at = '?';
    }
}

static void format_line(char line[LINE_SIZE], fl_session *session, const char *error)
{
    size_t room = LINE_SIZE - 2 * ERROR_SIZE;
    size_t length = session ? fl_stats(session, line, room) : 0;
    if (length == 0 || length >= room)
        length = (size_t)snprintf(line, room, "{}");
    if (error) {
        char plain[ERROR_SIZE];
        make_plain(plain, error);
        size_t brace = (size_t)(strrchr(line, '}') - line);
        length = brace + (size_t)snprintf(line + brace, LINE_SIZE - brace, "%s\"error\": \"%s\"}",
                                          brace > 1 ? ", " : "", plain);
    }
    memset(line + length, ' ', LINE_SIZE - 1 - length);
    line[LINE_SIZE - 1] = '\n';
}

static void append_line(struct report *report, const char *path, const char line[LINE_SIZE])
{
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0)
        return;
    if (write(file, line, LINE_SIZE) == LINE_SIZE) {
        report->offset = lseek(file, 0, SEEK_CUR) - LINE_SIZE;
        report->path = realpath(path, NULL);
    }
    close(file);
}

/* The file is not kept open, because some programs close descriptors that they do not know. */
static void replace_line(struct report *report, const char line[LINE_SIZE])
{
    int file = open(report->path, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return;
    if (pwrite(file, line, LINE_SIZE, report->offset) != LINE_SIZE)
        report_destroy(report);
    close(file);
}

bool report_is_stale(const struct report *report)
{
    return report->path && now_micros() - report->written_at >= STALE_MICROS;
}

void report_write(struct report *report, fl_session *session, const char *error)
{
    const char *path = report->path ? report->path : getenv("FARLIGHT_REPORT");
    if (!path || !*path)
        return;
    char line[LINE_SIZE];
    format_line(line, session, error);
    if (report->path)
        replace_line(report, line);
    else
        append_line(report, path, line);
    report->written_at = now_micros();
}

void report_destroy(struct report *report)
{
    free(report->path);
    *report = (struct report){0};
}
