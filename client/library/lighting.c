#include "client/library/lighting.h"

#include "client/library/session.h"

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
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_LIGHTING;
    control.lighting = (Wire__Lighting *)lighting;
    commands_add_control(session, &control);
}

void lighting_listen(fl_session *session, fl_explain_callback *callback, void *user)
{
    fl_explain(session, callback, user);
    session->wants_advice = false;
}
