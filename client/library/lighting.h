/* Lighting beyond OpenGL's, on the library's side. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>
#include <stdbool.h>

/* Says how the draws that follow are lit. The session fails if its server lacks what is asked. It
 * needs the session's lock. */
void lighting_send(fl_session *session, const Wire__Lighting *lighting);

/* As fl_explain, but only for what the server says unasked. */
void lighting_listen(fl_session *session, fl_explain_callback *callback, void *user);

struct probe_request {
    int x, y;
    unsigned shrink; /* That of the frames, or 0. */
    fl_probe_format format;
    fl_probe_callback *callback;
    void *user;
};

/* fl_probe, for frames that may be shrunk. */
fl_result probe_start(fl_session *session, const struct probe_request *request);

/* The same, but a server that has no probe fails the session. */
void probe_start_or_fail(fl_session *session, const struct probe_request *request);

/* Takes the place and the format from FARLIGHT_PROBE and FARLIGHT_PROBE_FORMAT. Without the first,
 * the format is 0. False if that names no place. */
bool probe_from_environment(struct probe_request *request);

/* Takes the place from text such as "120,45". False if it is anything else. */
bool probe_parse_place(struct probe_request *request, const char *text);
