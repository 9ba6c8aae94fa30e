/* Making, binding and copying GLX contexts. */
#include "client/dropin/glx/glx.h"

#include "client/dropin/common/config.h"

/* A GLXContext points to one. */
struct glx_context {
    struct context context;
    const struct glx_config *config;
};

static _Thread_local Display *current_display;

Display *glx_current_display(void)
{
    return dropin_current(DOOR_GLX).context ? current_display : NULL;
}

/* It raises no X error, which by default would end the program behind a second, obscure message. */
static struct glx_context *context_new(const struct glx_config *config, struct version version,
                                       struct glx_context *share)
{
    struct glx_context *context =
        dropin_context_new(sizeof *context, DOOR_GLX, version, (struct context *)share);
    if (context)
        context->config = config;
    return context;
}

static struct glx_context *create_context(Display *display, const XVisualInfo *visual,
                                          struct glx_context *share, Bool direct)
{
    (void)direct;
    const struct glx_config *config =
        glx_config_of_visual(display, visual->screen, visual->visualid);
    if (config)
        return context_new(config, (struct version){0}, share);
    glx_raise(display, BadValue, X_GLXCreateContext, visual->visualid);
    return NULL;
}

static int judge_render_type(int type)
{
    if (type == GLX_RGBA_TYPE)
        return Success;
    return type == GLX_COLOR_INDEX_TYPE ? BadMatch : BadValue;
}

static struct glx_context *create_new_context(Display *display, const struct glx_config *config,
                                              int render_type, struct glx_context *share,
                                              Bool direct)
{
    (void)direct;
    int error = judge_render_type(render_type);
    if (error == Success)
        return context_new(config, (struct version){0}, share);
    glx_raise(display, error, X_GLXCreateNewContext, 0);
    return NULL;
}

static bool is_attribute(int name)
{
    return name == GLX_CONTEXT_MAJOR_VERSION_ARB || name == GLX_CONTEXT_MINOR_VERSION_ARB ||
           name == GLX_CONTEXT_FLAGS_ARB || name == GLX_CONTEXT_PROFILE_MASK_ARB ||
           name == GLX_RENDER_TYPE;
}

static int judge_attributes(const int *list, struct version *version)
{
    for (const int *pair = list; pair && pair[0] != None; pair += 2)
        if (!is_attribute(pair[0]))
            return BadValue;
    int flags = dropin_list_value(list, None, GLX_CONTEXT_FLAGS_ARB, 0);
    if (flags & ~(GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB))
        return BadValue;
    int profile = dropin_list_value(list, None, GLX_CONTEXT_PROFILE_MASK_ARB,
                                    GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
    if (profile != GLX_CONTEXT_CORE_PROFILE_BIT_ARB &&
        profile != GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB &&
        profile != GLX_CONTEXT_ES2_PROFILE_BIT_EXT)
        return GLX_ERROR + GLXBadProfileARB;

    *version = (struct version){
        .major = dropin_list_value(list, None, GLX_CONTEXT_MAJOR_VERSION_ARB, 1),
        .minor = dropin_list_value(list, None, GLX_CONTEXT_MINOR_VERSION_ARB, 0),
        .core = profile == GLX_CONTEXT_CORE_PROFILE_BIT_ARB,
        .forward_compatible = flags & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB,
        .es = profile == GLX_CONTEXT_ES2_PROFILE_BIT_EXT,
    };
    enum version_support support = dropin_version_support(*version);
    if (support == VERSION_ABSENT)
        return GLX_ERROR + GLXBadFBConfig;
    if (support == VERSION_UNKNOWN)
        return BadMatch;
    return judge_render_type(dropin_list_value(list, None, GLX_RENDER_TYPE, GLX_RGBA_TYPE));
}

static struct glx_context *create_context_attribs(Display *display, const struct glx_config *config,
                                                  struct glx_context *share, Bool direct,
                                                  const int *list)
{
    (void)direct;
    struct version version;
    int error = config ? judge_attributes(list, &version) : GLX_ERROR + GLXBadFBConfig;
    if (error == Success)
        return context_new(config, version, share);
    glx_raise(display, error, X_GLXCreateContextAttribsARB, 0);
    return NULL;
}

static void destroy_context(Display *display, struct glx_context *context)
{
    (void)display;
    dropin_context_release(&context->context);
}

static int bind_context(Display *display, GLXDrawable draw_id, GLXDrawable read_id,
                        struct glx_context *context)
{
    static const int errors[] = {
        [BIND_DONE] = Success, [BIND_ELSEWHERE] = BadAccess, [BIND_NO_ROOM] = BadAlloc};
    if (draw_id == None && read_id == None && context->context.api != API_GL21)
        return errors[dropin_bind(&context->context, NULL, NULL)];
    if (draw_id == None || read_id == None)
        return BadMatch;
    struct drawable *draw = glx_drawable_find(display, draw_id, context->config);
    struct drawable *read = glx_drawable_find(display, read_id, context->config);
    int error = GLX_ERROR + GLXBadDrawable;
    if (draw && read)
        error = errors[dropin_bind(&context->context, draw, read)];
    dropin_drawable_release(draw);
    dropin_drawable_release(read);
    return error;
}

static Bool make_context_current(Display *display, GLXDrawable draw, GLXDrawable read,
                                 struct glx_context *context)
{
    if (!context) {
        dropin_unbind(DOOR_GLX);
        return True;
    }
    int error = bind_context(display, draw, read, context);
    if (error == Success)
        current_display = display;
    else
        glx_raise(display, error, X_GLXMakeContextCurrent, draw);
    return error == Success;
}

static Bool make_current(Display *display, GLXDrawable drawable, struct glx_context *context)
{
    return make_context_current(display, drawable, drawable, context);
}

/* The protocol has no way to copy state between contexts. */
static void copy_context(Display *display, GLXContext from, GLXContext to, unsigned long mask)
{
    (void)from;
    (void)to;
    (void)mask;
    glx_raise(display, BadImplementation, X_GLXCopyContext, 0);
}

/* To a program, direct means that GL does not go through the X server and is not held to 1.4. */
static Bool is_direct(Display *display, GLXContext context)
{
    (void)display;
    (void)context;
    return True;
}

static int query_context(Display *display, const struct glx_context *context, int name, int *value)
{
    (void)display;
    if (name == GLX_FBCONFIG_ID)
        *value = context->config->id;
    else if (name == GLX_SCREEN)
        *value = context->config->screen;
    else if (name == GLX_RENDER_TYPE)
        *value = GLX_RGBA_TYPE;
    else
        return GLX_BAD_ATTRIBUTE;
    return Success;
}

static void wait_x(void)
{
    if (glx_current_display())
        XSync(glx_current_display(), False);
}

const struct named_function glx_context_functions[] = {
    NAMED_AS("glXCopyContext", copy_context),
    NAMED_AS("glXCreateContext", create_context),
    NAMED_AS("glXCreateContextAttribsARB", create_context_attribs),
    NAMED_AS("glXCreateNewContext", create_new_context),
    NAMED_AS("glXDestroyContext", destroy_context),
    NAMED_AS("glXIsDirect", is_direct),
    NAMED_AS("glXMakeContextCurrent", make_context_current),
    NAMED_AS("glXMakeCurrent", make_current),
    NAMED_AS("glXQueryContext", query_context),
    NAMED_AS("glXWaitGL", dropin_wait_until_shown),
    NAMED_AS("glXWaitX", wait_x),
    {0},
};
