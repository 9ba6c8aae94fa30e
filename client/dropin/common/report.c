#include "client/dropin/common/report.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LINE_SIZE = 8192,
    ERROR_SIZE = 1024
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

static int open_file(struct report *report, const char *path, int flags)
{
    unsigned reserved = standard_streams_reserve();
    report->file = descriptor_adopt(open(path, O_WRONLY | O_CLOEXEC | flags, 0600));
    standard_streams_release(reserved);
    return report->file.number;
}

void report_start(struct report *report, const char *path)
{
    int file = path ? open_file(report, path, O_APPEND | O_CREAT) : -1;
    if (file < 0)
        return;
    char line[LINE_SIZE];
    format_line(line, NULL, NULL);
    if (write(file, line, LINE_SIZE) == LINE_SIZE && fcntl(file, F_SETFL, 0) == 0) {
        report->offset = lseek(file, 0, SEEK_CUR) - LINE_SIZE;
        report->path = realpath(path, NULL);
    }
    if (!report->path)
        descriptor_close(&report->file);
}

bool report_write(struct report *report, fl_session *session, const char *error)
{
    if (!report->path)
        return false;
    char line[LINE_SIZE];
    format_line(line, session, error);
    int file = descriptor_get(&report->file);
    if (file < 0)
        file = open_file(report, report->path, 0);
    return pwrite(file, line, LINE_SIZE, report->offset) == LINE_SIZE;
}
