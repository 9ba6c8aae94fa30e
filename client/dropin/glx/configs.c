/* Framebuffer configurations, and the X visuals that stand for them. */
#include "client/dropin/glx/glx.h"

#include <stdlib.h>

#include "client/dropin/common/config.h"
#include "proto/base/map.h"

enum {
    MAX_SCREENS = 16, /* As in X.Org's server. */
    ANY = CONFIG_DONT_CARE
};

static const struct config_attribute attributes[] = {
    {GLX_FBCONFIG_ID, MATCH_EXACT, ANY, 0, 0},
    {GLX_VISUAL_ID, MATCH_IGNORED, ANY, 0, 0},
    {GLX_SCREEN, MATCH_IGNORED, ANY, 0, 0},
    {GLX_USE_GL, MATCH_IGNORED, ANY, True, 0},
    {GLX_RGBA, MATCH_IGNORED, ANY, True, 0},
    {GLX_BUFFER_SIZE, MATCH_AT_LEAST, 0, 24, 0},
    {GLX_LEVEL, MATCH_EXACT, 0, 0, 0},
    {GLX_DOUBLEBUFFER, MATCH_EXACT, ANY, True, FL_DOUBLE_BUFFER},
    {GLX_STEREO, MATCH_EXACT, False, False, 0},
    {GLX_AUX_BUFFERS, MATCH_AT_LEAST, 0, 0, 0},
    {GLX_RED_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {GLX_GREEN_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {GLX_BLUE_SIZE, MATCH_AT_LEAST, 0, 8, 0},
    {GLX_ALPHA_SIZE, MATCH_AT_LEAST, 0, 8, CONFIG_ALPHA},
    {GLX_DEPTH_SIZE, MATCH_AT_LEAST, 0, 24, FL_DEPTH},
    {GLX_STENCIL_SIZE, MATCH_AT_LEAST, 0, 8, FL_STENCIL},
    {GLX_ACCUM_RED_SIZE, MATCH_AT_LEAST, 0, 16, FL_ACCUM},
    {GLX_ACCUM_GREEN_SIZE, MATCH_AT_LEAST, 0, 16, FL_ACCUM},
    {GLX_ACCUM_BLUE_SIZE, MATCH_AT_LEAST, 0, 16, FL_ACCUM},
    {GLX_ACCUM_ALPHA_SIZE, MATCH_AT_LEAST, 0, 16, FL_ACCUM},
    {GLX_SAMPLE_BUFFERS, MATCH_AT_LEAST, 0, 1, FL_MULTISAMPLE},
    {GLX_SAMPLES, MATCH_AT_LEAST, 0, 4, FL_MULTISAMPLE},
    {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, MATCH_AT_LEAST, False, False, 0},
    {GLX_RENDER_TYPE, MATCH_MASK, GLX_RGBA_BIT, GLX_RGBA_BIT, 0},
    {GLX_DRAWABLE_TYPE, MATCH_MASK, GLX_WINDOW_BIT,
     GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT, 0},
    {GLX_X_RENDERABLE, MATCH_EXACT, ANY, True, 0},
    {GLX_X_VISUAL_TYPE, MATCH_EXACT, ANY, GLX_TRUE_COLOR, 0},
    {GLX_CONFIG_CAVEAT, MATCH_EXACT, ANY, GLX_NONE, 0},
    {GLX_TRANSPARENT_TYPE, MATCH_EXACT, GLX_NONE, GLX_NONE, 0},
    {GLX_TRANSPARENT_INDEX_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {GLX_TRANSPARENT_RED_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {GLX_TRANSPARENT_GREEN_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {GLX_TRANSPARENT_BLUE_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {GLX_TRANSPARENT_ALPHA_VALUE, MATCH_IGNORED, ANY, 0, 0},
    {GLX_MAX_PBUFFER_WIDTH, MATCH_IGNORED, ANY, CONFIG_MAX_SIDE, 0},
    {GLX_MAX_PBUFFER_HEIGHT, MATCH_IGNORED, ANY, CONFIG_MAX_SIDE, 0},
    {GLX_MAX_PBUFFER_PIXELS, MATCH_IGNORED, ANY, CONFIG_MAX_PIXELS, 0},
};

static void refine(const void *handle, int name, int *value)
{
    const struct glx_config *config = handle;
    if (name == GLX_FBCONFIG_ID)
        *value = config->id;
    else if (name == GLX_SCREEN)
        *value = config->screen;
    else if (name == GLX_BUFFER_SIZE && !(config->flags & FL_OPAQUE))
        *value += 8;
}

static const struct config_rules rules = {attributes, COUNT_OF(attributes), None, GLX_FBCONFIG_ID,
                                          refine};

static struct glx_config configs[MAX_SCREENS][CONFIG_COUNT];

__attribute__((constructor)) static void make_configs(void)
{
    for (int screen = 0; screen < MAX_SCREENS; screen++)
        for (int i = 0; i < CONFIG_COUNT; i++)
            configs[screen][i] = (struct glx_config){screen, i + 1, dropin_config_flags(i)};
}

/* A screen's visuals take its configurations in turn: the default visual, which some programs use
 * without asking, takes the richest plain one. A server without GLX has so few visuals that
 * configurations must share them, so a visual stands for the one that it was last handed out for.
 */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct map handed_out;

static bool is_usable(const Visual *visual)
{
    return visual->class == TrueColor;
}

/* Lists the usable visuals of the screen's own depth, the default first, and returns how many. */
static int list_visuals(Display *display, int screen, VisualID visuals[CONFIG_COUNT])
{
    if (screen < 0 || screen >= MIN(ScreenCount(display), MAX_SCREENS))
        return 0;
    const Screen *facts = ScreenOfDisplay(display, screen);
    int count = 0;
    if (is_usable(facts->root_visual))
        visuals[count++] = facts->root_visual->visualid;
    for (const Depth *depth = facts->depths; depth < facts->depths + facts->ndepths; depth++) {
        for (int i = 0; depth->depth == facts->root_depth && i < depth->nvisuals; i++) {
            const Visual *visual = &depth->visuals[i];
            if (count < CONFIG_COUNT && visual != facts->root_visual && is_usable(visual))
                visuals[count++] = visual->visualid;
        }
    }
    return count;
}

static VisualID visual_of_config(Display *display, const struct glx_config *config)
{
    VisualID visuals[CONFIG_COUNT];
    int count = list_visuals(display, config->screen, visuals);
    int turn = config->id <= PLAIN_CONFIG_COUNT ? PLAIN_CONFIG_COUNT - config->id : config->id - 1;
    return count ? visuals[turn % count] : 0;
}

static XVisualInfo *describe_visual(Display *display, int screen, VisualID visual)
{
    XVisualInfo wanted = {.visualid = visual, .screen = screen};
    int count = 0;
    return XGetVisualInfo(display, VisualIDMask | VisualScreenMask, &wanted, &count);
}

const struct glx_config *glx_config_of_visual(Display *display, int screen, VisualID visual)
{
    pthread_mutex_lock(&lock);
    const struct glx_config *config = map_get(&handed_out, visual);
    pthread_mutex_unlock(&lock);
    if (config && config->screen == screen)
        return config;

    VisualID visuals[CONFIG_COUNT];
    int count = list_visuals(display, screen, visuals);
    for (int i = 0; i < MIN(count, PLAIN_CONFIG_COUNT); i++)
        if (visuals[i] == visual)
            return &configs[screen][PLAIN_CONFIG_COUNT - 1 - i];

    /* Any other visual with true colour, such as a translucent one, is like the default. */
    XVisualInfo *info = count ? describe_visual(display, screen, visual) : NULL;
    bool usable = info && is_usable(info->visual);
    XFree(info);
    return usable ? &configs[screen][PLAIN_CONFIG_COUNT - 1] : NULL;
}

static XVisualInfo *get_visual_from_config(Display *display, struct glx_config *config)
{
    VisualID visual = visual_of_config(display, config);
    pthread_mutex_lock(&lock);
    bool noted = visual && map_put(&handed_out, visual, config);
    pthread_mutex_unlock(&lock);
    return noted ? describe_visual(display, config->screen, visual) : NULL;
}

static int get_config_attribute(Display *display, const struct glx_config *config, int name,
                                int *value)
{
    if (!dropin_config_value(&rules, config, config->flags, name, value))
        return GLX_BAD_ATTRIBUTE;
    if (name == GLX_VISUAL_ID)
        *value = (int)visual_of_config(display, config);
    return Success;
}

static int get_visual_attribute(Display *display, const XVisualInfo *visual, int name, int *value)
{
    const struct glx_config *config =
        glx_config_of_visual(display, visual->screen, visual->visualid);
    if (config && name != GLX_VISUAL_ID)
        return get_config_attribute(display, config, name, value);
    if (name != GLX_USE_GL && !config)
        return GLX_BAD_VISUAL;
    *value = config ? (int)visual->visualid : False;
    return Success;
}

/* An attribute that is not known is passed over, as other implementations do. */
static struct glx_config **choose_configs(Display *display, int screen, const int *wishes,
                                          int *count)
{
    VisualID visuals[CONFIG_COUNT];
    *count = 0;
    if (!list_visuals(display, screen, visuals))
        return NULL;
    struct glx_config **chosen = calloc(CONFIG_COUNT, sizeof(struct glx_config *));
    for (int i = 0; chosen && i < CONFIG_COUNT; i++) {
        struct glx_config *config = &configs[screen][i];
        if (dropin_config_matches(&rules, config, config->flags, wishes))
            chosen[(*count)++] = config;
    }
    if (*count)
        return chosen;
    free((void *)chosen);
    return NULL;
}

static struct glx_config **get_configs(Display *display, int screen, int *count)
{
    return choose_configs(display, screen, NULL, count);
}

/* Here the boolean attributes stand alone, and are false unless they are named. */
static XVisualInfo *choose_visual(Display *display, int screen, const int *list)
{
    int wishes[2 * COUNT_OF(attributes) + 3] = {GLX_DOUBLEBUFFER, False};
    size_t size = 2;
    while (list && *list != None && size + 2 < COUNT_OF(wishes)) {
        int name = *list++;
        bool alone = name == GLX_USE_GL || name == GLX_RGBA || name == GLX_DOUBLEBUFFER ||
                     name == GLX_STEREO;
        wishes[size++] = name;
        wishes[size++] = alone ? True : *list++;
    }
    if (!dropin_list_value(wishes, None, GLX_RGBA, False))
        return NULL;
    int count = 0;
    struct glx_config **chosen = choose_configs(display, screen, wishes, &count);
    XVisualInfo *visual = chosen ? get_visual_from_config(display, chosen[0]) : NULL;
    free((void *)chosen);
    return visual;
}

const struct named_function glx_config_functions[] = {
    NAMED_AS("glXChooseFBConfig", choose_configs),
    NAMED_AS("glXChooseVisual", choose_visual),
    NAMED_AS("glXGetConfig", get_visual_attribute),
    NAMED_AS("glXGetFBConfigAttrib", get_config_attribute),
    NAMED_AS("glXGetFBConfigs", get_configs),
    NAMED_AS("glXGetVisualFromFBConfig", get_visual_from_config),
    {0},
};
