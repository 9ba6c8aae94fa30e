#include "server/gl3/context.h"

#include <stdlib.h>

#include "server/gl3/window.h"
#include "server/mesa/programs.h"

static const char *api_name(enum api api)
{
    return api == API_ES ? "OpenGL ES" : "OpenGL 3.3";
}

static bool use(struct gl3_context *context)
{
    struct engines *engines = context->group->gl3->engines;
    if (!mesa_make_current(context->handle))
        engines_fail(engines, FAILURE_UNSUPPORTED, "the server's Mesa cannot use a context");
    return !engines->failure;
}

struct gl3_context *group_use(struct gl3_group *group)
{
    struct gl3_context *chosen = group->contexts;
    for (struct gl3_context *each = chosen; each; each = each->next)
        chosen = mesa_is_current(each->handle) ? each : chosen;
    return chosen && use(chosen) ? chosen : NULL;
}

/* What is always so in the other APIs is a switch in Mesa's context. */
static void set_up(struct gl3_context *context)
{
    gl.PixelStorei(GL_PACK_ALIGNMENT, 1);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    if (context->api != API_COMPATIBILITY)
        gl.Enable(GL_POINT_SPRITE);
    if (context->api == API_ES) {
        gl.Enable(GL_PROGRAM_POINT_SIZE);
        gl.Enable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
        gl.Enable(GL_FRAMEBUFFER_SRGB);
    }
    mesa_fill_uniform_bindings(&context->blank);
    framebuffer_init(context);
}

struct gl3_context *gl3_context_new(struct gl3 *gl3, enum api api, struct gl3_context *share)
{
    if (!engines_allow_mesa(gl3->engines, api_name(api)))
        return NULL;
    const char *fault = NULL;
    void *handle = mesa_context_new(share ? share->handle : NULL, &fault);
    if (!handle) {
        engines_refuse_mesa(gl3->engines, api_name(api), fault);
        return NULL;
    }
    struct gl3_context *context = calloc(1, sizeof *context);
    struct gl3_group *group = share ? share->group : context ? calloc(1, sizeof *group) : NULL;
    if (!context || !group) {
        free(context);
        mesa_context_free(handle);
        return NULL;
    }
    if (!share) {
        *group = (struct gl3_group){.gl3 = gl3, .next = gl3->groups};
        gl3->groups = group;
    }
    *context =
        (struct gl3_context){.group = group, .next = group->contexts, .api = api, .handle = handle};
    group->contexts = context;
    if (use(context))
        set_up(context);
    return context;
}

static void group_free(struct gl3_group *group)
{
    while (group->windows)
        window_leave(group->windows);
    struct gl3_group **link = &group->gl3->groups;
    while (*link != group)
        link = &(*link)->next;
    *link = group->next;
    buffers_destroy(group);
    for (size_t kind = 0; kind < NAME_KINDS; kind++)
        names_destroy(&group->names[kind]);
    bytes_destroy(&group->orphans[0]);
    bytes_destroy(&group->orphans[1]);
    free(group);
}

void gl3_context_free(struct gl3_context *context)
{
    if (!context)
        return;
    gl3_interrupt(context);
    struct gl3_group *group = context->group;
    if (group->contexts == context && !context->next) {
        group_free(group);
    } else {
        struct gl3_context **link = &group->contexts;
        while (*link != context)
            link = &(*link)->next;
        *link = context->next;
        const GLuint framebuffers[] = {context->draw.name, context->read.name,
                                       context->resolvers[0], context->resolvers[1]};
        if (use(context)) {
            gl.DeleteFramebuffers(COUNT_OF(framebuffers), framebuffers);
            gl.DeleteBuffers(2, (GLuint[]){context->arrays.buffer, context->blank});
        }
    }
    mesa_context_free(context->handle);
    names_destroy(&context->queries);
    names_destroy(&context->feedback_objects);
    free(context);
}

bool gl3_enter(struct gl3_context *context, struct window *draw, struct window *read)
{
    if (context->in_primitive)
        return true;
    if (draw)
        window_join(draw, context);
    if (read)
        window_join(read, context);
    if (!use(context))
        return false;
    framebuffer_set_windows(context, draw, read);
    window_sweep(context);
    return true;
}

void gl3_interrupt(struct gl3_context *context)
{
    if (context->in_primitive) {
        gl.End();
        gl.GetError();
    }
    context->in_primitive = false;
}

bool context_prepare_draw(struct gl3_context *context)
{
    struct engines *engines = context->group->gl3->engines;
    engines->tally.draws[ENGINE_MESA]++;
    if (!engines->tally.fallback)
        engines->tally.fallback = api_name(context->api);
    buffers_push(context);
    framebuffer_prepare_draw(context);
    return !engines->failure;
}

void context_link(struct gl3_context *context, GLuint program)
{
    bool had_blocks = program_has_blocks(program);
    gl.LinkProgram(program);
    GLint linked = GL_FALSE;
    if (gl.IsProgram(program))
        gl.GetProgramiv(program, GL_LINK_STATUS, &linked);
    /* Mesa would not take up a geometry shader that the link has added. */
    if (linked && context->program == program)
        gl.UseProgram(program);
    for (struct gl3_context *each = context->group->contexts; each; each = each->next)
        if (each->program == program)
            each->relinked = (each->relinked || had_blocks) && (each != context || !linked);
}

bool context_prepare_program(struct gl3_context *context)
{
    if (context->relinked) {
        gl.UseProgram(context->program);
        context->relinked = gl.GetError() != GL_NO_ERROR;
    }
    return !context->relinked;
}
