#include "client/dropin/common/probe.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/library/commands.h"
#include "client/library/lighting.h"

enum {
    PAUSE_MICROS = 1000000
};

static struct printer {
    pthread_mutex_t lock;
    char *latest; /* Owned. */
    bool held_back;
    uint64_t next_time;
} printer = {.lock = PTHREAD_MUTEX_INITIALIZER};

void probe_printer_flush(bool last)
{
    pthread_mutex_lock(&printer.lock);
    if (printer.held_back && (last || now_micros() >= printer.next_time)) {
        fputs(printer.latest, stderr);
        printer.held_back = false;
        printer.next_time = now_micros() + PAUSE_MICROS;
    }
    pthread_mutex_unlock(&printer.lock);
}

static void take_answer(void *user, const char *text)
{
    (void)user;
    pthread_mutex_lock(&printer.lock);
    if (!printer.latest || strcmp(printer.latest, text) != 0) {
        free(printer.latest);
        printer.latest = strdup(text);
        printer.held_back = printer.latest != NULL;
    }
    pthread_mutex_unlock(&printer.lock);
    probe_printer_flush(false);
}

void probe_printer_start(fl_session *session)
{
    /* A child of fork starts afresh. */
    printer = (struct printer){.lock = PTHREAD_MUTEX_INITIALIZER};
    struct probe_request request;
    if (!probe_from_environment(&request))
        commands_fail(session, FL_INVALID, "FARLIGHT_PROBE must be X,Y, each from 0 to 16383");
    request.callback = take_answer;
    if (request.format)
        probe_start_or_fail(session, &request);
}
