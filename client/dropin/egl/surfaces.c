/* EGL's windows, pixmaps and pbuffers. */
#include "client/dropin/egl/egl.h"

#include <stdlib.h>

#include "client/dropin/common/config.h"
#include "client/dropin/x11/window.h"

enum {
    MAX_ATTRIBUTES = 64
};

/* The attributes that every surface has at one value. A program may ask for that value only. */
static const struct constant {
    EGLint name;
    EGLint value;
    EGLint given_to; /* The types of surface that may be made with it. */
} constants[] = {
    {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR, ~0},
    {EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE, ~0},
    {EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB, ~0},
    {EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE, EGL_PBUFFER_BIT},
    {EGL_TEXTURE_TARGET, EGL_NO_TEXTURE, EGL_PBUFFER_BIT},
    {EGL_MIPMAP_TEXTURE, EGL_FALSE, EGL_PBUFFER_BIT},
    {EGL_MIPMAP_LEVEL, 0, 0},
    {EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT, 0},
    {EGL_HORIZONTAL_RESOLUTION, EGL_UNKNOWN, 0},
    {EGL_VERTICAL_RESOLUTION, EGL_UNKNOWN, 0},
    {EGL_PIXEL_ASPECT_RATIO, EGL_UNKNOWN, 0},
};

static const struct constant *find_constant(EGLint name)
{
    for (size_t i = 0; i < COUNT_OF(constants); i++)
        if (constants[i].name == name)
            return &constants[i];
    return NULL;
}

static EGLint judge_attribute(EGLint type, EGLint name, EGLint value)
{
    const struct constant *constant = find_constant(name);
    if (constant && (constant->given_to & type))
        return value == constant->value ? EGL_SUCCESS : EGL_BAD_MATCH;
    if (type == EGL_PBUFFER_BIT && (name == EGL_WIDTH || name == EGL_HEIGHT))
        return value >= 0 ? EGL_SUCCESS : EGL_BAD_PARAMETER;
    if (type == EGL_PBUFFER_BIT && name == EGL_LARGEST_PBUFFER)
        return EGL_SUCCESS;
    if (type == EGL_WINDOW_BIT && name == EGL_RENDER_BUFFER &&
        (value == EGL_BACK_BUFFER || value == EGL_SINGLE_BUFFER))
        return EGL_SUCCESS;
    return EGL_BAD_ATTRIBUTE;
}

static bool can_make(struct egl_display *display, const struct egl_config *config, EGLint type,
                     const EGLint *list)
{
    if (!egl_config_valid(display, config))
        return false;
    for (; list && list[0] != EGL_NONE; list += 2)
        if (!egl_result(judge_attribute(type, list[0], list[1])))
            return false;
    return true;
}

/* Takes the drawable's reference. */
static EGLSurface add_surface(struct egl_display *display, struct egl_surface facts)
{
    struct egl_surface *surface = facts.drawable ? malloc(sizeof *surface) : NULL;
    if (surface) {
        *surface = facts;
        surface->swap_behaviour = EGL_BUFFER_DESTROYED;
    } else {
        dropin_drawable_release(facts.drawable);
    }
    return egl_object_add(display, OBJECT_SURFACE, surface);
}

void egl_surface_free(void *handle)
{
    struct egl_surface *surface = handle;
    /* It may stay current after its Display is closed. */
    if (surface->type != EGL_PBUFFER_BIT)
        ((struct window *)surface->drawable)->display = NULL;
    dropin_drawable_release(surface->drawable);
    free(surface);
}

static bool has_surface(struct egl_display *display, XID id)
{
    bool found = false;
    pthread_mutex_lock(&display->lock);
    FOR_EACH_VALUE (const struct egl_surface, surface, &display->objects[OBJECT_SURFACE])
        found |= surface->type != EGL_PBUFFER_BIT && ((struct window *)surface->drawable)->id == id;
    pthread_mutex_unlock(&display->lock);
    return found;
}

static EGLSurface create_native(struct egl_display *display, const struct egl_config *config,
                                EGLint type, XID id, const EGLint *list)
{
    bool is_window = type == EGL_WINDOW_BIT;
    EGLint bad_native = is_window ? EGL_BAD_NATIVE_WINDOW : EGL_BAD_NATIVE_PIXMAP;
    if (egl_display_ready(display) && !display->x11)
        return egl_refuse(bad_native);
    if (!can_make(display, config, type, list))
        return EGL_NO_SURFACE;
    if (has_surface(display, id))
        return egl_refuse(EGL_BAD_ALLOC);
    unsigned flags = config->flags;
    if (is_window && dropin_list_value(list, EGL_NONE, EGL_RENDER_BUFFER, 0) != EGL_SINGLE_BUFFER)
        flags |= FL_DOUBLE_BUFFER;
    struct window *window =
        window_new(display->x11, id, is_window ? WINDOW_ON_SCREEN : WINDOW_PIXMAP, flags);
    if (!window)
        return egl_refuse(bad_native);
    return add_surface(display, (struct egl_surface){
                                    .drawable = &window->drawable, .config = config, .type = type});
}

static EGLSurface create_window(struct egl_display *display, const struct egl_config *config,
                                XID window, const EGLint *list)
{
    return create_native(display, config, EGL_WINDOW_BIT, window, list);
}

static EGLSurface create_pixmap(struct egl_display *display, const struct egl_config *config,
                                XID pixmap, const EGLint *list)
{
    return create_native(display, config, EGL_PIXMAP_BIT, pixmap, list);
}

/* The platform functions take a pointer to the identifier, which only X may follow. */
static XID identifier_at(const struct egl_display *display, const XID *pointer)
{
    return display->x11 && pointer ? *pointer : None;
}

static EGLSurface create_window_ext(struct egl_display *display, const struct egl_config *config,
                                    const XID *window, const EGLint *list)
{
    return create_window(display, config, identifier_at(display, window), list);
}

static EGLSurface create_pixmap_ext(struct egl_display *display, const struct egl_config *config,
                                    const XID *pixmap, const EGLint *list)
{
    return create_pixmap(display, config, identifier_at(display, pixmap), list);
}

static EGLSurface create_platform(struct egl_display *display, const struct egl_config *config,
                                  EGLint type, const XID *native, const EGLAttrib *wide)
{
    EGLint list[2 * MAX_ATTRIBUTES + 1];
    size_t size = 0;
    for (; wide && wide[size] != EGL_NONE; size += 2) {
        if (size + 1 == COUNT_OF(list))
            return egl_refuse(EGL_BAD_ATTRIBUTE);
        list[size] = (EGLint)wide[size];
        list[size + 1] = (EGLint)wide[size + 1];
    }
    list[size] = EGL_NONE;
    return create_native(display, config, type, identifier_at(display, native), list);
}

static EGLSurface create_platform_window(struct egl_display *display,
                                         const struct egl_config *config, const XID *window,
                                         const EGLAttrib *list)
{
    return create_platform(display, config, EGL_WINDOW_BIT, window, list);
}

static EGLSurface create_platform_pixmap(struct egl_display *display,
                                         const struct egl_config *config, const XID *pixmap,
                                         const EGLAttrib *list)
{
    return create_platform(display, config, EGL_PIXMAP_BIT, pixmap, list);
}

static EGLSurface create_pbuffer(struct egl_display *display, const struct egl_config *config,
                                 const EGLint *list)
{
    if (!can_make(display, config, EGL_PBUFFER_BIT, list))
        return EGL_NO_SURFACE;
    struct egl_surface facts = {
        .config = config,
        .type = EGL_PBUFFER_BIT,
        .largest = dropin_list_value(list, EGL_NONE, EGL_LARGEST_PBUFFER, EGL_FALSE),
    };
    facts.drawable =
        dropin_pbuffer_new(config->flags, dropin_list_value(list, EGL_NONE, EGL_WIDTH, 0),
                           dropin_list_value(list, EGL_NONE, EGL_HEIGHT, 0), facts.largest);
    return add_surface(display, facts);
}

static EGLBoolean destroy_surface(struct egl_display *display, EGLSurface surface)
{
    return egl_object_destroy(display, OBJECT_SURFACE, surface);
}

EGLint egl_surface_render_buffer(const struct egl_surface *surface)
{
    bool hidden = surface->type == EGL_PBUFFER_BIT || (surface->drawable->flags & FL_DOUBLE_BUFFER);
    return hidden ? EGL_BACK_BUFFER : EGL_SINGLE_BUFFER;
}

static EGLBoolean query_surface(struct egl_display *display, struct egl_surface *surface,
                                EGLint name, EGLint *value)
{
    if (!egl_object_find(display, OBJECT_SURFACE, surface))
        return EGL_FALSE;
    if (!value)
        return egl_result(EGL_BAD_PARAMETER);
    const struct constant *constant = find_constant(name);
    int width = 0;
    int height = 0;
    if (constant) {
        *value = constant->value;
    } else if (name == EGL_WIDTH || name == EGL_HEIGHT) {
        dropin_drawable_size(surface->drawable, &width, &height);
        *value = name == EGL_WIDTH ? width : height;
    } else if (name == EGL_CONFIG_ID) {
        *value = surface->config->id;
    } else if (name == EGL_RENDER_BUFFER) {
        *value = egl_surface_render_buffer(surface);
    } else if (name == EGL_SWAP_BEHAVIOR) {
        *value = surface->swap_behaviour;
    } else if (name != EGL_LARGEST_PBUFFER) {
        return egl_result(EGL_BAD_ATTRIBUTE);
    } else if (surface->type == EGL_PBUFFER_BIT) {
        *value = surface->largest;
    }
    return EGL_TRUE;
}

/* A swap copies the back buffer, so it is preserved whichever behaviour is chosen. */
static EGLBoolean set_surface_attribute(struct egl_display *display, struct egl_surface *surface,
                                        EGLint name, EGLint value)
{
    if (!egl_object_find(display, OBJECT_SURFACE, surface))
        return EGL_FALSE;
    if (name == EGL_MIPMAP_LEVEL || name == EGL_MULTISAMPLE_RESOLVE)
        return egl_result(value == find_constant(name)->value ? EGL_SUCCESS : EGL_BAD_MATCH);
    if (name != EGL_SWAP_BEHAVIOR)
        return egl_result(EGL_BAD_ATTRIBUTE);
    if (value != EGL_BUFFER_PRESERVED && value != EGL_BUFFER_DESTROYED)
        return egl_result(EGL_BAD_PARAMETER);
    surface->swap_behaviour = value;
    return EGL_TRUE;
}

static EGLBoolean swap_buffers(struct egl_display *display, struct egl_surface *surface)
{
    if (!egl_object_find(display, OBJECT_SURFACE, surface))
        return EGL_FALSE;
    if (surface->drawable != dropin_current(DOOR_EGL).draw)
        return egl_result(EGL_BAD_SURFACE);
    dropin_swap(surface->drawable);
    return EGL_TRUE;
}

const struct named_function egl_surface_functions[] = {
    NAMED_AS("eglCreatePbufferSurface", create_pbuffer),
    NAMED_AS("eglCreatePixmapSurface", create_pixmap),
    NAMED_AS("eglCreatePlatformPixmapSurface", create_platform_pixmap),
    NAMED_AS("eglCreatePlatformPixmapSurfaceEXT", create_pixmap_ext),
    NAMED_AS("eglCreatePlatformWindowSurface", create_platform_window),
    NAMED_AS("eglCreatePlatformWindowSurfaceEXT", create_window_ext),
    NAMED_AS("eglCreateWindowSurface", create_window),
    NAMED_AS("eglDestroySurface", destroy_surface),
    NAMED_AS("eglQuerySurface", query_surface),
    NAMED_AS("eglSurfaceAttrib", set_surface_attribute),
    NAMED_AS("eglSwapBuffers", swap_buffers),
    {0},
};
