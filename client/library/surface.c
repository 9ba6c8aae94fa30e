/* Making, resizing and freeing surfaces. */
#include "client/library/session.h"

#include <stdlib.h>

#define KNOWN_FLAGS                                                                                \
    (FL_DEPTH | FL_STENCIL | FL_ACCUM | FL_DOUBLE_BUFFER | FL_OPAQUE | FL_MULTISAMPLE)

const struct surface_facts *surface_facts(const fl_surface *surface)
{
    return &surface->facts;
}

static fl_result check_size(fl_session *session, int width, int height)
{
    fl_result result = session_check(session);
    int most = (int)session->server.max_frame_side;
    if (result != FL_OK || (width >= 1 && height >= 1 && width <= most && height <= most))
        return result;
    return commands_refuse(session, width < 1 || height < 1 ? FL_INVALID : FL_LIMIT,
                           "a surface cannot be %dx%d: this server allows sides from 1 to %d",
                           width, height, most);
}

static void describe_to_server(const struct surface_facts *facts)
{
    Wire__SetSurface message = WIRE__SET_SURFACE__INIT;
    message.id = facts->id;
    message.width = (uint32_t)facts->width;
    message.height = (uint32_t)facts->height;
    message.double_buffered = (facts->flags & FL_DOUBLE_BUFFER) != 0;
    message.depth = (facts->flags & FL_DEPTH) != 0;
    message.stencil = (facts->flags & FL_STENCIL) != 0;
    message.accum = (facts->flags & FL_ACCUM) != 0;
    message.opaque = (facts->flags & FL_OPAQUE) != 0;
    message.samples = facts->flags & FL_MULTISAMPLE ? 4 : 0;
    session_flush_front_end(facts->session);
    commands_control(facts->session, SET_SURFACE, .set_surface = &message);
}

static fl_surface *add_surface(fl_session *session, int width, int height, unsigned flags)
{
    if (check_size(session, width, height) != FL_OK)
        return NULL;
    if (flags & ~(unsigned)KNOWN_FLAGS) {
        commands_refuse(session, FL_INVALID, "unknown flags for a surface: %#x", flags);
        return NULL;
    }
    if ((flags & FL_MULTISAMPLE) && !(session->server.capabilities & CAPABILITY_MULTISAMPLE)) {
        commands_refuse(session, FL_UNSUPPORTED,
                        "this server is too old for multisampled surfaces");
        return NULL;
    }
    uint32_t id = ++session->last_surface;
    fl_surface *surface = malloc(sizeof *surface);
    if (!surface || !map_put(&session->surfaces, id, surface)) {
        free(surface);
        commands_refuse(session, FL_NO_MEMORY, "out of memory for a surface");
        return NULL;
    }
    *surface = (fl_surface){.facts = {session, id, width, height, flags}};
    describe_to_server(&surface->facts);
    return surface;
}

fl_surface *fl_surface_new(fl_session *session, int width, int height, unsigned flags)
{
    if (!session)
        return NULL;
    commands_lock(session);
    fl_surface *surface = add_surface(session, width, height, flags);
    commands_unlock(session);
    return surface;
}

fl_result fl_surface_resize(fl_surface *surface, int width, int height)
{
    if (!surface)
        return FL_INVALID;
    struct surface_facts *facts = &surface->facts;
    commands_lock(facts->session);
    fl_result result = check_size(facts->session, width, height);
    if (result == FL_OK && (width != facts->width || height != facts->height)) {
        facts->width = width;
        facts->height = height;
        describe_to_server(facts);
    }
    commands_unlock(facts->session);
    return result;
}

void fl_surface_free(fl_surface *surface)
{
    if (!surface)
        return;
    fl_session *session = surface->facts.session;
    uint32_t id = surface->facts.id;
    if (session->torn || is_reentered())
        return;
    session_await(session, &session->frames, surface->last_frame);

    commands_lock(session);
    session_flush_front_end(session);
    if (session->front_end)
        session->hooks->forget_surface(session->front_end, surface);
    commands_control(session, FREE_SURFACE, .free_surface = id);
    free(map_take(&session->surfaces, id));
    commands_unlock(session);

    critical_section_enter();
    pthread_mutex_lock(&session->receiving);
    assembler_forget(&session->assembler, id);
    pthread_mutex_unlock(&session->receiving);
    critical_section_leave();
}
