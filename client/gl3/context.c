#include "client/gl3/context.h"

#include <stdlib.h>

#include "client/gl/addresses.h"
#include "client/gl3/front_end.h"

static bool init(fl_context *context)
{
    struct group *group = context->group;
    if (!group->gl3)
        group->gl3 = calloc(1, sizeof *group->gl3);
    context->gl3 = group->gl3 ? calloc(1, sizeof *context->gl3) : NULL;
    if (!context->gl3)
        return false;
    context->gl3->draw_mode = UNKNOWN_MODE;
    for (size_t i = 0; i < GENERIC_ATTRIBUTES; i++)
        context->gl3->attributes[i][3] = 1;
    return true;
}

static void destroy(fl_context *context)
{
    struct gl3_context *gl3 = context->gl3;
    struct gl3_group *group = context->group->gl3;
    if (gl3) {
        gl3_unbind_buffer(context, NULL);
        gl3_destroy_vertex_arrays(context);
        map_destroy(&gl3->feedback_objects, free);
        fingerprint_destroy(&gl3->settings);
        fingerprint_destroy(&gl3->activity);
        memo_destroy(&gl3->memo);
        bytes_destroy(&gl3->saved);
        free(gl3);
    }
    if (group && context->group->users == 1) {
        fingerprint_destroy(&group->objects);
        map_destroy(&group->extents, free);
        map_destroy(&group->fences, NULL);
        free(group);
    }
}

static void current_attribute(const fl_context *context, GLuint index, enum value_type type,
                              void *out)
{
    for (size_t i = 0; i < 4; i++) {
        double value = context->gl3->attributes[index][i];
        if (type == TYPE_UINT)
            ((GLuint *)out)[i] =
                value >= 0 && value <= UINT32_MAX ? (GLuint)value : (GLuint)value_round(value);
        else
            value_store(type, out, i, value, false);
    }
}

/* Why there can be no context after OpenGL 2.1, or NULL. */
static const char *obstacle(const fl_session *session, const fl_context *share)
{
    const struct link_server *server = commands_server(session);
    if (share && share->api == API_GL21)
        return "the context that it is to share objects with has only that (--gl-version 3.3 "
               "changes it)";
    if (server && !(server->capabilities & CAPABILITY_GL3))
        return "this server has only that, as it lacks Mesa or is of the first release";
    if (server && !server->shaders)
        return "this server has only that, as its shaders are switched off (--no-shaders)";
    return commands_are_native(session) ? "the native engine has only that" : NULL;
}

fl_context *gl3_context_new(fl_session *session, fl_context *share, enum api api,
                            bool forward_compatible)
{
    static const struct gl3_hooks hooks = {
        .mirror_owner = {.run = gl3_run, .draw = gl3_run_draw},
        .init = init,
        .destroy = destroy,
        .answer = gl3_answer,
        .learn = gl3_learn,
        .current_attribute = current_attribute,
        .string = gl3_string,
        .texture_layout = gl3_texture_layout,
        .draw = gl3_draw,
        .bind_vertex_array = gl3_bind_vertex_array,
        .buffer_binding = gl3_buffer_binding,
        .unbind_buffer = gl3_unbind_buffer,
    };
    commands_lock(session);
    const char *fault = api == API_GL21 ? NULL : obstacle(session, share);
    if (fault)
        commands_refuse(session, FL_UNSUPPORTED, "the program asks for %s, not OpenGL 2.1, and %s",
                        api == API_ES ? "OpenGL ES" : "OpenGL 3", fault);
    commands_unlock(session);
    fl_context *context =
        fault ? NULL : context_create(session, share, api, api == API_GL21 ? NULL : &hooks);
    if (context && context->gl3)
        context->gl3->forward_compatible = forward_compatible;
    return context;
}

void (*gl3_function_named(const char *name))(void)
{
    static const struct named_function functions[] = {
#include <gl3_functions.inc>
    };
    void (*function)(void) = find_function(functions, COUNT_OF(functions), name);
    return function ? function : fl_get_proc_address(name);
}
