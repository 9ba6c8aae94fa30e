/* EGL's framebuffer configurations. */
#include "client/dropin/egl/egl.h"

#include "client/dropin/common/config.h"

enum {
    ANY = CONFIG_DONT_CARE
};

#define APIS (EGL_OPENGL_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT)

static const struct config_attribute attributes[] = {
    {EGL_CONFIG_ID, MATCH_EXACT, ANY, 0, 0},
    {EGL_BUFFER_SIZE, MATCH_AT_LEAST, 0, 24, 0},
    {EGL_RED_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {EGL_GREEN_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {EGL_BLUE_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {EGL_ALPHA_SIZE, MATCH_AT_LEAST, 0, 8, CONFIG_ALPHA},
    {EGL_LUMINANCE_SIZE, MATCH_AT_LEAST, 0, 0, 0},
    {EGL_ALPHA_MASK_SIZE, MATCH_AT_LEAST, 0, 0, 0},
    {EGL_DEPTH_SIZE, MATCH_AT_LEAST, 0, 24, FL_DEPTH},
    {EGL_STENCIL_SIZE, MATCH_AT_LEAST, 0, 8, FL_STENCIL},
    {EGL_SAMPLE_BUFFERS, MATCH_AT_LEAST, 0, 1, FL_MULTISAMPLE},
    {EGL_SAMPLES, MATCH_AT_LEAST, 0, 4, FL_MULTISAMPLE},
    {EGL_BIND_TO_TEXTURE_RGB, MATCH_EXACT, ANY, EGL_FALSE, 0},
    {EGL_BIND_TO_TEXTURE_RGBA, MATCH_EXACT, ANY, EGL_FALSE, 0},
    {EGL_COLOR_BUFFER_TYPE, MATCH_EXACT, EGL_RGB_BUFFER, EGL_RGB_BUFFER, 0},
    {EGL_CONFIG_CAVEAT, MATCH_EXACT, ANY, EGL_NONE, 0},
    {EGL_CONFORMANT, MATCH_MASK, 0, APIS, 0},
    {EGL_RENDERABLE_TYPE, MATCH_MASK, EGL_OPENGL_ES_BIT, APIS, 0},
    {EGL_SURFACE_TYPE, MATCH_MASK, EGL_WINDOW_BIT, EGL_PBUFFER_BIT, 0},
    {EGL_LEVEL, MATCH_EXACT, 0, 0, 0},
    {EGL_MIN_SWAP_INTERVAL, MATCH_EXACT, ANY, 0, 0},
    {EGL_MAX_SWAP_INTERVAL, MATCH_EXACT, ANY, DRAWABLE_MAX_INTERVAL, 0},
    {EGL_MATCH_NATIVE_PIXMAP, MATCH_IGNORED, ANY, EGL_NONE, 0},
    {EGL_NATIVE_RENDERABLE, MATCH_EXACT, ANY, EGL_FALSE, 0},
    {EGL_NATIVE_VISUAL_ID, MATCH_IGNORED, ANY, 0, 0},
    {EGL_NATIVE_VISUAL_TYPE, MATCH_EXACT, ANY, EGL_NONE, 0},
    {EGL_TRANSPARENT_TYPE, MATCH_EXACT, EGL_NONE, EGL_NONE, 0},
    {EGL_TRANSPARENT_RED_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {EGL_TRANSPARENT_GREEN_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {EGL_TRANSPARENT_BLUE_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {EGL_MAX_PBUFFER_WIDTH, MATCH_IGNORED, ANY, CONFIG_MAX_SIDE, 0},
    {EGL_MAX_PBUFFER_HEIGHT, MATCH_IGNORED, ANY, CONFIG_MAX_SIDE, 0},
    {EGL_MAX_PBUFFER_PIXELS, MATCH_IGNORED, ANY, CONFIG_MAX_PIXELS, 0},
};

static void refine(const void *handle, int name, int *value)
{
    const struct egl_config *config = handle;
    const struct egl_display *display = config->display;
    const Visual *visual = display->x11 ? DefaultVisual(display->x11, display->screen) : NULL;
    if (name == EGL_CONFIG_ID)
        *value = config->id;
    else if (name == EGL_BUFFER_SIZE && !(config->flags & FL_OPAQUE))
        *value += 8;
    else if (name == EGL_SURFACE_TYPE && visual)
        *value |= EGL_WINDOW_BIT | EGL_PIXMAP_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT;
    else if (name == EGL_NATIVE_VISUAL_ID && visual)
        *value = (int)visual->visualid;
    else if (name == EGL_NATIVE_VISUAL_TYPE && visual)
        *value = visual->class;
}

static const struct config_rules rules = {attributes, COUNT_OF(attributes), EGL_NONE, EGL_CONFIG_ID,
                                          refine};

/* Many OpenGL programs wish for OpenGL ES 1, because that is EGL's default and other
 * implementations' configurations serve both. One that means it is refused its context. */
static void refine_for_choosing(const void *config, int name, int *value)
{
    refine(config, name, value);
    if (name == EGL_RENDERABLE_TYPE)
        *value |= EGL_OPENGL_ES_BIT;
}

void egl_configs_init(struct egl_display *display)
{
    int count = 0;
    for (int i = 0; i < CONFIG_COUNT; i++) {
        unsigned flags = dropin_config_flags(i);
        if (flags & (FL_ACCUM | FL_DOUBLE_BUFFER))
            continue;
        display->configs[count] = (struct egl_config){display, count + 1, flags};
        count++;
    }
}

bool egl_config_valid(struct egl_display *display, const struct egl_config *config)
{
    if (!egl_display_ready(display))
        return false;
    for (int i = 0; i < EGL_CONFIG_COUNT; i++)
        if (config == &display->configs[i])
            return true;
    return egl_result(EGL_BAD_CONFIG);
}

/* With no wishes it lists all, as eglGetConfigs does. */
static EGLBoolean list_configs(struct egl_display *display, const EGLint *wishes, EGLConfig *chosen,
                               EGLint capacity, EGLint *count)
{
    if (!egl_display_ready(display))
        return EGL_FALSE;
    if (!count)
        return egl_result(EGL_BAD_PARAMETER);
    if (!dropin_config_list_is_valid(&rules, wishes))
        return egl_result(EGL_BAD_ATTRIBUTE);
    struct config_rules lenient = rules;
    lenient.refine = refine_for_choosing;
    *count = 0;
    for (int i = 0; i < EGL_CONFIG_COUNT && (!chosen || *count < capacity); i++) {
        struct egl_config *config = &display->configs[i];
        if (!dropin_config_matches(&lenient, config, config->flags, wishes))
            continue;
        if (chosen)
            chosen[*count] = config;
        ++*count;
    }
    return EGL_TRUE;
}

static EGLBoolean choose_config(struct egl_display *display, const EGLint *wishes,
                                EGLConfig *chosen, EGLint capacity, EGLint *count)
{
    return list_configs(display, wishes ? wishes : (EGLint[]){EGL_NONE}, chosen, capacity, count);
}

static EGLBoolean get_configs(struct egl_display *display, EGLConfig *configs, EGLint capacity,
                              EGLint *count)
{
    return list_configs(display, NULL, configs, capacity, count);
}

static EGLBoolean get_config_attribute(struct egl_display *display, const struct egl_config *config,
                                       EGLint name, EGLint *value)
{
    if (!egl_config_valid(display, config))
        return EGL_FALSE;
    if (!value)
        return egl_result(EGL_BAD_PARAMETER);
    bool known = name != EGL_MATCH_NATIVE_PIXMAP &&
                 dropin_config_value(&rules, config, config->flags, name, value);
    return egl_result(known ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE);
}

const struct named_function egl_config_functions[] = {
    NAMED_AS("eglChooseConfig", choose_config),
    NAMED_AS("eglGetConfigAttrib", get_config_attribute),
    NAMED_AS("eglGetConfigs", get_configs),
    {0},
};
