#include "server/mesa/context.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/mesa/functions.h"
#include "server/mesa/platform/platform.h"
#include "server/mesa/textures.h"

enum {
    FRAMEBUFFER_DEFAULT_WIDTH = 0x9310,
    FRAMEBUFFER_DEFAULT_HEIGHT = 0x9311,
};

static struct mesa_context *in_use;

void mesa_configure(unsigned threads)
{
    /* With 0, Mesa draws on the calling thread. */
    char count[16];
    (void)snprintf(count, sizeof count, "%u", threads > 1 ? threads : 0);
    setenv("LP_NUM_THREADS", count, 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    setenv("MESA_GL_VERSION_OVERRIDE", "2.1", 1);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "120", 1);
}

bool mesa_start(void)
{
    static bool started;
    if (started)
        return true;
    /* The driver comes with the first context, and stays. */
    void *first = platform_start() ? platform_context_new(NULL) : NULL;
    if (!first)
        return false;
    started = functions_load();
    platform_context_free(first);
    return started;
}

static void init(struct mesa_context *context, struct mesa_group *group)
{
    context->group = group;
    context->render_mode = GL_RENDER;
    context->draw.buffer = context->read.buffer = ATTACHMENT_UNKNOWN;
    state_init(&context->applied);
}

static void destroy(struct mesa_context *context)
{
    if (context->handle && mesa_use(context))
        gl.DeleteFramebuffers(2, (GLuint[]){context->draw.framebuffer, context->read.framebuffer});
    map_take(&context->group->framebuffers, context->draw.framebuffer);
    if (in_use == context) {
        gl.Finish();
        platform_make_current(NULL);
        in_use = NULL;
    }
    if (context->handle)
        platform_context_free(context->handle);
    bytes_destroy(&context->feedback);
    bytes_destroy(&context->selection);
}

struct mesa_context *mesa_context_new(const struct mesa_context *share)
{
    struct mesa_context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    struct mesa_group *group = share ? share->group : calloc(1, sizeof *group);
    if (!group) {
        free(context);
        return NULL;
    }
    if (group->holders++ == 0)
        init(&group->servant, group);
    init(context, group);
    return context;
}

void mesa_context_free(struct mesa_context *context)
{
    if (!context)
        return;
    destroy(context);
    mesa_group_release(context->group);
    free(context);
}

void mesa_group_release(struct mesa_group *group)
{
    if (--group->holders > 0)
        return;
    destroy(&group->servant);
    map_destroy(&group->programs, NULL);
    map_destroy(&group->program_names, NULL);
    map_destroy(&group->framebuffers, NULL);
    map_destroy(&group->targets, NULL);
    mesa_textures_destroy(group);
    free(group);
}

/* Makes a new context agree with `applied`, and gives it the framebuffer objects that stand for
 * surfaces. Those are complete even with nothing attached, since some calls ask for that. */
static void set_up(const struct mesa_context *context)
{
    gl.PixelStorei(GL_PACK_ALIGNMENT, 1);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    gl.Viewport(0, 0, 0, 0);
    gl.Scissor(0, 0, 0, 0);
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, context->draw.framebuffer);
    gl.BindFramebuffer(GL_READ_FRAMEBUFFER, context->read.framebuffer);
    for (GLuint name = context->draw.framebuffer; name <= context->read.framebuffer; name++) {
        gl.NamedFramebufferParameteriEXT(name, FRAMEBUFFER_DEFAULT_WIDTH, 1);
        gl.NamedFramebufferParameteriEXT(name, FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    }
}

static bool name_framebuffers(struct mesa_context *context)
{
    struct map *taken = &context->group->framebuffers;
    GLuint name = NAME_FRAMEBUFFERS;
    while (map_get(taken, name) && map_get(taken, name) != context)
        name += 2;
    context->draw.framebuffer = name;
    context->read.framebuffer = name + 1;
    return map_put(taken, name, context);
}

bool mesa_use(struct mesa_context *context)
{
    if (in_use == context)
        return true;
    struct mesa_context *servant = &context->group->servant;
    bool fresh = !context->handle;
    if (fresh && context != servant && !servant->handle && !mesa_use(servant))
        return false;
    if (fresh && mesa_start() && name_framebuffers(context))
        context->handle = platform_context_new(servant->handle);
    /* What one context drew must be there for the next. */
    if (in_use)
        gl.Finish();
    if (!context->handle || !platform_make_current(context->handle))
        return false;
    in_use = context;
    if (fresh)
        set_up(context);
    return true;
}

bool mesa_use_group(struct mesa_group *group)
{
    return (in_use && in_use->group == group) || mesa_use(&group->servant);
}
