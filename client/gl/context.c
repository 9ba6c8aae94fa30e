#include "client/gl/context.h"

#include <stdlib.h>

#include "client/gl/buffers.h"
#include "client/gl/mirror.h"
#include "client/gl/vertices.h"
#include "proto/state/objects.h"

FAST_THREAD_LOCAL fl_context *current_context;

static void select_context(fl_context *context)
{
    Wire__MakeCurrent request = WIRE__MAKE_CURRENT__INIT;
    request.context = context->id;
    request.draw = context->draw ? surface_facts(context->draw)->id : 0;
    request.read = context->read ? surface_facts(context->read)->id : 0;
    commands_control(context->session, MAKE_CURRENT, .make_current = &request);
    context->front_end->selected = context;
}

static void catch_up(fl_context *context)
{
    if (context->front_end->selected != context)
        select_context(context);
    if (context->gather.slots || context->gather.open)
        vertices_flush(context);
}

fl_context *context_enter(void)
{
    fl_context *context = is_reentered() ? NULL : current_context;
    if (context) {
        commands_lock(context->session);
        catch_up(context);
    }
    return context;
}

fl_context *context_enter_outside_primitive(void)
{
    fl_context *context = context_enter();
    if (!context || !machine_in_primitive(&context->mirror))
        return context;
    context_leave(context, GL_INVALID_OPERATION);
    return NULL;
}

fl_context *context_enter_for(enum opcode opcode)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context || (call_table[opcode].apis & context->api))
        return context;
    context_leave(context, GL_INVALID_OPERATION);
    return NULL;
}

void context_raise(fl_context *context, GLenum error)
{
    machine_raise(&context->mirror, error);
    commands_control(context->session, RAISE_ERROR, .raise_error = error);
}

void context_leave(fl_context *context, GLenum error)
{
    if (!context)
        return;
    if (error)
        context_raise(context, error);
    if (context->mirror.breakdown)
        commands_fail(context->session, FL_LIMIT, "%s", context->mirror.breakdown);
    commands_unlock(context->session);
}

bool context_afford(fl_context *context, bool afforded, const char *what)
{
    if (!afforded)
        commands_fail(context->session, FL_NO_MEMORY, "out of memory for %s", what);
    return afforded;
}

void *context_scratch(fl_context *context, size_t size)
{
    context->front_end->scratch.size = 0;
    return bytes_extend(&context->front_end->scratch, size);
}

static void context_destroy(void *self)
{
    fl_context *context = self;
    if (current_context == context)
        current_context = NULL;
    if (context->hooks)
        context->hooks->destroy(context);
    client_state_destroy(context);
    if (--context->group->users == 0) {
        FOR_EACH_VALUE (struct buffer, buffer, &context->group->buffers)
            buffer_assign(context->front_end, &buffer, NULL);
        map_destroy(&context->group->buffers, NULL);
        programs_destroy(&context->group->descriptions);
        free(context->group);
    }
    machine_destroy(&context->mirror);
    gather_destroy(&context->gather);
    free(context);
}

static void front_end_free(struct front_end *front_end)
{
    cache_destroy(&front_end->cache);
    uploads_destroy(&front_end->uploads);
    map_destroy(&front_end->contexts, context_destroy);
    bytes_destroy(&front_end->scratch);
    free(front_end);
}

static void front_end_flush(struct front_end *front_end)
{
    if (current_context && current_context->front_end == front_end)
        catch_up(current_context);
}

static void front_end_forget_surface(struct front_end *front_end, const fl_surface *surface)
{
    FOR_EACH_VALUE (fl_context, context, &front_end->contexts) {
        if (context->draw == surface)
            context->draw = NULL;
        if (context->read == surface)
            context->read = NULL;
    }
}

/* The session's front end, which its first context makes. NULL if memory ran out. */
static struct front_end *front_end_of(fl_session *session)
{
    static const struct front_end_hooks hooks = {front_end_flush, front_end_forget_surface,
                                                 front_end_free};
    struct front_end *front_end = commands_front_end(session);
    if (front_end)
        return front_end;
    front_end = calloc(1, sizeof *front_end);
    if (front_end) {
        front_end->session = front_end->uploads.session = session;
        front_end->cache.uploads = &front_end->uploads;
        commands_attach(session, front_end, &hooks);
    }
    return front_end;
}

static fl_context *context_new(struct front_end *front_end, fl_context *share, enum api api,
                               const struct gl3_hooks *hooks)
{
    fl_context *context = calloc(1, sizeof *context);
    struct group *group = share ? share->group : calloc(1, sizeof *group);
    if (!context || !group ||
        !machine_init(&context->mirror, hooks ? &hooks->mirror_owner : &mirror_owner,
                      share ? &share->mirror : NULL,
                      commands_server(front_end->session)->max_list_depth)) {
        free(context);
        if (!share)
            free(group);
        return NULL;
    }
    context->mirror.later_extensions =
        commands_server(front_end->session)->capabilities & CAPABILITY_LATER_EXTENSIONS;
    group->users++;
    context->front_end = front_end;
    context->session = front_end->session;
    context->group = group;
    context->api = api;
    context->hooks = hooks;
    context->id = ++front_end->last_context;
    client_state_init(&context->client);
    if ((!hooks || hooks->init(context)) && map_put(&front_end->contexts, context->id, context))
        return context;
    context_destroy(context);
    return NULL;
}

fl_context *context_create(fl_session *session, fl_context *share, enum api api,
                           const struct gl3_hooks *hooks)
{
    if (!session || fl_status(session) != FL_OK)
        return NULL;
    commands_lock(session);
    bool connected = commands_server(session) != NULL;
    bool valid = connected && (!share || share->session == session);
    struct front_end *front_end = valid ? front_end_of(session) : NULL;
    fl_context *context = front_end ? context_new(front_end, share, api, hooks) : NULL;
    if (context) {
        Wire__NewContext request = WIRE__NEW_CONTEXT__INIT;
        request.id = context->id;
        request.share = share ? share->id : 0;
        request.api = (Wire__Api)__builtin_ctz(api);
        commands_control(session, NEW_CONTEXT, .new_context = &request);
    } else if (valid) {
        commands_refuse(session, FL_NO_MEMORY, "out of memory for a context");
    } else {
        commands_refuse(session, FL_INVALID,
                        connected ? "contexts of two sessions cannot share objects"
                                  : "a context needs a connected session");
    }
    commands_unlock(session);
    return context;
}

fl_context *fl_context_new(fl_session *session, fl_context *share)
{
    return context_create(session, share, API_GL21, NULL);
}

void fl_context_free(fl_context *context)
{
    if (!context || is_reentered())
        return;
    if (context == current_context)
        fl_make_current(NULL, NULL, NULL);
    struct front_end *front_end = context->front_end;
    commands_lock(front_end->session);
    commands_control(front_end->session, FREE_CONTEXT, .free_context = context->id);
    if (front_end->selected == context)
        front_end->selected = NULL;
    context_destroy(map_take(&front_end->contexts, context->id));
    commands_unlock(front_end->session);
}

static const char *binding_fault(const fl_context *context, const fl_surface *draw,
                                 const fl_surface *read)
{
    if (context->current && context != current_context)
        return "the context is current on another thread";
    if (read && !draw)
        return "a context cannot read from a surface and draw on none";
    if ((draw && surface_facts(draw)->session != context->session) ||
        (read && surface_facts(read)->session != context->session))
        return "the surface belongs to another session";
    return NULL;
}

static struct visual visual_of(const fl_surface *surface)
{
    unsigned flags = surface_facts(surface)->flags;
    return (struct visual){
        .double_buffered = flags & FL_DOUBLE_BUFFER,
        .depth = flags & FL_DEPTH,
        .stencil = flags & FL_STENCIL,
        .accum = flags & FL_ACCUM,
        .opaque = flags & FL_OPAQUE,
        .samples = flags & FL_MULTISAMPLE ? MAX_SAMPLES : 0,
    };
}

static void bind_surfaces(fl_context *context, fl_surface *draw, fl_surface *read)
{
    context->draw = draw;
    context->read = read ? read : draw;
    if (draw) {
        const struct surface_facts *facts = surface_facts(draw);
        struct visual visual = visual_of(draw);
        machine_set_surface(&context->mirror, &visual, facts->width, facts->height);
        visual = visual_of(context->read);
        machine_set_read_surface(&context->mirror, &visual);
    }
    select_context(context);
}

fl_result fl_make_current(fl_context *context, fl_surface *draw, fl_surface *read)
{
    if (is_reentered())
        return FL_INVALID;
    if (context) {
        commands_lock(context->session);
        const char *fault = binding_fault(context, draw, read);
        if (fault)
            commands_refuse(context->session, FL_INVALID, "%s", fault);
        context->current |= !fault;
        commands_unlock(context->session);
        if (fault)
            return FL_INVALID;
    }
    fl_context *old = context_enter();
    if (old) {
        old->current = old == context;
        context_leave(old, GL_NO_ERROR);
    }
    current_context = context;
    if (!context)
        return FL_OK;
    commands_lock(context->session);
    bind_surfaces(context, draw, read);
    commands_unlock(context->session);
    return fl_status(context->session);
}
