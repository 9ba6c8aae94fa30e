#include "client/library/lighting.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "client/library/session.h"

static const char too_old[] = "the server is too old for a probe";

static bool server_has_lighting(const fl_session *session)
{
    return session->server.capabilities & CAPABILITY_LIGHTING;
}

void lighting_send(fl_session *session, const Wire__Lighting *lighting)
{
    if (session_check(session) != FL_OK || (!lighting->per_pixel && !session->lit_per_pixel))
        return;
    if (!server_has_lighting(session)) {
        commands_fail(session, FL_UNSUPPORTED,
                      "the server is too old to light every pixel or to draw shadows");
        return;
    }
    session->lit_per_pixel = lighting->per_pixel;
    session_flush_front_end(session);
    commands_control(session, LIGHTING, .lighting = (Wire__Lighting *)lighting);
}

void lighting_listen(fl_session *session, fl_explain_callback *callback, void *user)
{
    fl_explain(session, callback, user);
    session->wants_advice = false;
}

static fl_result start_locked(fl_session *session, const struct probe_request *request)
{
    bool on = request->callback != NULL;
    if (on && ((unsigned)request->x >= MAX_FRAME_SIDE || (unsigned)request->y >= MAX_FRAME_SIDE ||
               (request->format != FL_PROBE_TABLE && request->format != FL_PROBE_JSON)))
        return commands_refuse(session, FL_INVALID,
                               "a probe needs a known format, and an x and a y from 0 to %d",
                               MAX_FRAME_SIDE - 1);
    if (!server_has_lighting(session))
        return on ? commands_refuse(session, FL_UNSUPPORTED, "%s", too_old) : FL_OK;
    pthread_mutex_lock(&session->receiving);
    session->probe = request->callback;
    session->probe_user = request->user;
    pthread_mutex_unlock(&session->receiving);

    Wire__Probe probe = WIRE__PROBE__INIT;
    if (on) {
        probe.format = (Wire__Probe__Format)request->format;
        probe.x = (uint32_t)request->x;
        probe.y = (uint32_t)request->y;
        probe.shrink = request->shrink;
    }
    commands_control(session, PROBE, .probe = &probe);
    return session->status;
}

fl_result probe_start(fl_session *session, const struct probe_request *request)
{
    commands_lock(session);
    fl_result result = session_check(session);
    if (result == FL_OK)
        session_flush_front_end(session);
    /* The answers that are on their way belong to the last callback. */
    if (result == FL_OK && session->probe)
        result = session_fence(session, 0);
    if (result == FL_OK)
        result = start_locked(session, request);
    commands_unlock(session);
    return result;
}

void probe_start_or_fail(fl_session *session, const struct probe_request *request)
{
    if (probe_start(session, request) == FL_UNSUPPORTED)
        commands_fail(session, FL_UNSUPPORTED, "%s", too_old);
}

fl_result fl_probe(fl_session *session, int x, int y, fl_probe_format format,
                   fl_probe_callback *callback, void *user)
{
    if (!session || is_reentered())
        return FL_INVALID;
    return probe_start(session, &(struct probe_request){x, y, 0, format, callback, user});
}

static bool take_coordinate(const char **text, char end, int *coordinate)
{
    char *rest;
    unsigned long number = strtoul(*text, &rest, 10);
    bool taken = isdigit((unsigned char)**text) && *rest == end && number < MAX_FRAME_SIDE;
    *coordinate = (int)number;
    *text = rest + 1;
    return taken;
}

bool probe_parse_place(struct probe_request *request, const char *text)
{
    return take_coordinate(&text, ',', &request->x) && take_coordinate(&text, '\0', &request->y);
}

bool probe_from_environment(struct probe_request *request)
{
    const char *place = getenv("FARLIGHT_PROBE"), *format = getenv("FARLIGHT_PROBE_FORMAT");
    *request = (struct probe_request){0};
    if (!place || !*place)
        return true;
    request->format = format && !strcmp(format, "json") ? FL_PROBE_JSON : FL_PROBE_TABLE;
    return probe_parse_place(request, place);
}
