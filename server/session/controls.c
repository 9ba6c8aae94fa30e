/* The commands that make, bind and free contexts and surfaces, and ask for their pictures. */
#include "server/session/context.h"
#include "server/session/lighting.h"
#include "server/session/present.h"

/* Far above what programs use, and low enough that walking them all stays cheap. */
enum {
    MAX_CONTEXTS = 1024,
    MAX_SURFACES = 4096,
};

/* The value of an id. NULL for id 0 if that is `optional`, and otherwise a failure. */
static void *find(struct session *session, const struct map *map, uint32_t id, bool optional)
{
    void *value = map_get(map, id);
    if (!value && (id || !optional))
        session_malformed(session, "there is no %s %u",
                          map == &session->contexts ? "context" : "surface", id);
    return value;
}

static bool has_room(struct session *session, const struct map *map, size_t most, const char *what)
{
    if (map->count >= most)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                     "a session can have %zu %s at most", most, what);
    return !session->failed;
}

static void new_context(struct session *session, const Wire__NewContext *wire)
{
    const struct context *share = find(session, &session->contexts, wire->share, true);
    if (!wire->id || map_get(&session->contexts, wire->id))
        session_malformed(session, "a new context cannot have id %u", wire->id);
    if ((unsigned)wire->api > WIRE__API__API_ES || (share && !share->gl3 != !wire->api))
        session_malformed(
            session,
            "a new context is of an unknown API, or shares across OpenGL 2.1 and a later one");
    if (wire->api && !session->limits.shaders)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                     "OpenGL 3 and OpenGL ES need shaders, which this server has switched off");
    if (!has_room(session, &session->contexts, MAX_CONTEXTS, "contexts"))
        return;
    struct context *context = context_new(session, 1U << wire->api, share);
    if (!session_is_sound(session) ||
        !session_afford(session, context && map_put(&session->contexts, wire->id, context),
                        "a context"))
        context_free(context);
}

static void free_context(struct session *session, uint32_t id)
{
    if (find(session, &session->contexts, id, false) == session->current)
        session->current = NULL;
    context_free(map_take(&session->contexts, id));
}

static void set_surface(struct session *session, const Wire__SetSurface *wire)
{
    uint32_t most = session->limits.max_frame_side;
    if (!wire->id || !wire->width || !wire->height)
        session_malformed(session, "a surface needs an id, a width and a height");
    if (wire->width > most || wire->height > most)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_LIMIT,
                     "a frame of %ux%u is above the server's limit of %u a side", wire->width,
                     wire->height, most);
    if (session->failed)
        return;
    struct surface *surface = map_get(&session->surfaces, wire->id);
    if (!surface) {
        if (!has_room(session, &session->surfaces, MAX_SURFACES, "surfaces"))
            return;
        struct visual visual = {.double_buffered = wire->double_buffered,
                                .depth = wire->depth,
                                .stencil = wire->stencil,
                                .accum = wire->accum,
                                .opaque = wire->opaque,
                                .samples = wire->samples ? MAX_SAMPLES : 0};
        surface = surface_new(session, &visual);
        if (!session_afford(session, surface && map_put(&session->surfaces, wire->id, surface),
                            "a surface")) {
            surface_free(surface);
            return;
        }
    }
    surface_resize(surface, (GLsizei)wire->width, (GLsizei)wire->height);
}

static void free_surface(struct session *session, uint32_t id)
{
    struct surface *surface = find(session, &session->surfaces, id, false);
    FOR_EACH_VALUE (struct context, context, &session->contexts) {
        if (context->draw == surface)
            context->draw = NULL;
        if (context->read == surface)
            context->read = NULL;
    }
    stream_forget(session->stream, id);
    surface_free(map_take(&session->surfaces, id));
}

static void make_current(struct session *session, const Wire__MakeCurrent *wire)
{
    struct context *context = find(session, &session->contexts, wire->context, false);
    struct surface *draw = find(session, &session->surfaces, wire->draw, true);
    struct surface *read = find(session, &session->surfaces, wire->read, true);
    if (session->failed)
        return;
    session->current = context;
    context->draw = draw;
    context->read = read ? read : draw;
    context->machine.changed = PART_ALL;
    if (!context->gl3) {
        window_yield(draw ? draw->window : NULL);
        window_yield(read ? read->window : NULL);
    }
    if (draw)
        machine_set_surface(&context->machine, &draw->visual, draw->box.right, draw->box.top);
    if (context->read)
        machine_set_read_surface(&context->machine, &context->read->visual);
}

static void present(struct session *session, const Wire__Present *wire)
{
    struct surface *surface = find(session, &session->surfaces, wire->surface, false);
    if (surface)
        present_surface(surface, wire);
}

static void fence(struct session *session, uint32_t ticket)
{
    if (session->explainer && session->drawn)
        explain_frame(session->explainer);
    stream_drain(session->stream);
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = ticket;
    session_reply(session, &reply);
}

static void raise_error(struct session *session, GLenum error)
{
    if (!session->current || error < GL_INVALID_ENUM || error > GL_INVALID_FRAMEBUFFER_OPERATION)
        session_malformed(session, "0x%x cannot be raised as a GL error here", error);
    else
        machine_raise(&session->current->machine, error);
}

void run_control(struct session *session, const Wire__Control *wire)
{
    /* All but two of these may need Mesa, which does nothing inside a primitive. */
    if (session->current && session->current->gl3 &&
        wire->body_case != WIRE__CONTROL__BODY_RAISE_ERROR &&
        wire->body_case != WIRE__CONTROL__BODY_FREE_BUFFER)
        gl3_interrupt(session->current->gl3);

    switch (wire->body_case) {
    case WIRE__CONTROL__BODY_NEW_CONTEXT:
        new_context(session, wire->new_context);
        break;
    case WIRE__CONTROL__BODY_FREE_CONTEXT:
        free_context(session, wire->free_context);
        break;
    case WIRE__CONTROL__BODY_SET_SURFACE:
        set_surface(session, wire->set_surface);
        break;
    case WIRE__CONTROL__BODY_FREE_SURFACE:
        free_surface(session, wire->free_surface);
        break;
    case WIRE__CONTROL__BODY_MAKE_CURRENT:
        make_current(session, wire->make_current);
        break;
    case WIRE__CONTROL__BODY_PRESENT:
        present(session, wire->present);
        break;
    case WIRE__CONTROL__BODY_FENCE:
        fence(session, wire->fence);
        break;
    case WIRE__CONTROL__BODY_SKIP_DRAWING:
        session->skipping = wire->skip_drawing;
        break;
    case WIRE__CONTROL__BODY_FREE_BUFFER:
        gl3_note_free(&session->gl3, wire->free_buffer);
        counted_disown(map_take(&session->buffers, wire->free_buffer));
        break;
    case WIRE__CONTROL__BODY_RAISE_ERROR:
        raise_error(session, wire->raise_error);
        break;
    case WIRE__CONTROL__BODY_PROBE:
        run_probe(session, wire->probe);
        break;
    case WIRE__CONTROL__BODY_LIGHTING:
        run_lighting(session, wire->lighting);
        break;
    default:
        session_malformed(session, "a Control is of no known kind");
    }
}
