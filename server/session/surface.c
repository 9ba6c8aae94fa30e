#include "server/session/surface.h"

#include <stdlib.h>
#include <string.h>

#include "server/session/replay.h"

/* The memory that one picture's journal may hold. */
#define JOURNAL_LIMIT (256 * MIB)

/* A picture that is presented again and again belongs to a program that never clears. It goes to
 * Mesa while a replay is still quick: at this sum of bytes and vertices, or of presents. */
#define LASTING_PRESENTS 8
#define LASTING_LIMIT (32 * MIB)
#define LASTING_MAX_PRESENTS 512

struct surface *surface_new(struct session *session, const struct visual *visual)
{
    struct surface *surface = calloc(1, sizeof *surface);
    if (surface) {
        surface->session = session;
        surface->target.visual = *visual;
        surface->expect_native = true;
        state_init(&surface->played.state);
    }
    return surface;
}

static void drop_pixels(struct surface *surface)
{
    counted_release(surface->canvas.color);
    counted_release(surface->canvas.depth_stencil);
    journal_destroy(&surface->journal);
    mesa_target_clear(&surface->target);
    free(surface->front);
    free(surface->accum);
    surface->canvas = (struct render_target){0};
    surface->front = NULL;
    surface->accum = NULL;
    surface->front_in_mesa = surface->front_stale = false;
}

void surface_free(void *surface)
{
    if (surface)
        drop_pixels(surface);
    free(surface);
}

static void forget_commands(struct surface *surface)
{
    journal_reset(&surface->journal);
    surface->played.at = 0;
}

static void reset_canvas(struct surface *surface)
{
    struct gl_state state;
    state_init(&state);
    memcpy(state.color.clear, surface->fill.color, sizeof state.color.clear);
    state.depth.clear = surface->fill.depth;
    state.stencil.clear = surface->fill.stencil;
    native_clear(
        surface->session->native,
        &(struct native_setup){.target = surface->canvas, .state = &state, .changed = PART_ALL},
        GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void start_picture(struct surface *surface)
{
    if (surface->fallback || surface->journal.entries.size)
        surface->expect_native = !surface->fallback;
    surface->fill = surface->cleared;
    reset_canvas(surface);
    forget_commands(surface);
    surface->fallback = NULL;
    surface->presents = surface->copied = surface->peeks = 0;
    surface->restarted = true;
}

void surface_resize(struct surface *surface, GLsizei width, GLsizei height)
{
    struct mesa_target *target = &surface->target;
    if (width == target->width && height == target->height)
        return;
    drop_pixels(surface);
    target->width = width;
    target->height = height;
    struct native *native = surface->session->native;
    struct image_info info = {IMAGE_RGBA8,
                              target->visual.opaque ? GL_RGB : GL_RGBA,
                              false,
                              (uint32_t)width,
                              (uint32_t)height,
                              1,
                              1};
    struct image *color = image_new(native, &info);
    info.format = IMAGE_DEPTH24_STENCIL8;
    info.base = GL_DEPTH_STENCIL;
    surface->canvas = (struct render_target){color,
                                             image_new(native, &info),
                                             0,
                                             info.width,
                                             info.height,
                                             target->visual.depth,
                                             target->visual.stencil,
                                             true};
    surface->cleared = (struct canvas_fill){0};
    surface->written = 0;
    if (session_afford(surface->session, !native_failed(native), "a surface"))
        start_picture(surface);
}

void surface_note_writes(struct surface *surface, GLbitfield buffers)
{
    const struct visual *visual = &surface->target.visual;
    surface->written |= buffers & (GL_COLOR_BUFFER_BIT | (visual->depth ? GL_DEPTH_BUFFER_BIT : 0) |
                                   (visual->stencil ? GL_STENCIL_BUFFER_BIT : 0));
    surface->session->drawn |= !surface->session->skipping;
}

bool surface_note_clear(struct surface *surface, const struct gl_state *state, GLbitfield buffers,
                        GLbitfield whole)
{
    surface_note_writes(surface, buffers);
    surface->written &= ~whole;
    if (whole & GL_COLOR_BUFFER_BIT)
        memcpy(surface->cleared.color, state->color.clear, sizeof state->color.clear);
    if (whole & GL_DEPTH_BUFFER_BIT)
        surface->cleared.depth = state->depth.clear;
    if (whole & GL_STENCIL_BUFFER_BIT)
        surface->cleared.stencil = (uint8_t)state->stencil.clear;
    if (!surface->written)
        start_picture(surface);
    return !surface->written;
}

static void play_bitmap(struct surface *surface, const struct native_setup *setup,
                        const struct bitmap *bitmap)
{
    size_t size = ((size_t)bitmap->width + 7) / 8 * bitmap->height;
    struct pixel_rectangle *pixels = counted_new(sizeof *pixels + size, NULL);
    if (!session_afford(surface->session, pixels, "a bitmap"))
        return;
    *pixels = (struct pixel_rectangle){pixels->counted,  PIXELS_BITMAP, (float)bitmap->x,
                                       (float)bitmap->y, bitmap->width, bitmap->height};
    memcpy(pixels->data, bitmap->bits, size);
    surface->played.state.raster.window[2] = bitmap->depth;
    memcpy(surface->played.state.raster.color, bitmap->color, sizeof bitmap->color);
    native_pixels(surface->session->native, setup, pixels);
    counted_release(pixels);
}

void surface_play(struct surface *surface)
{
    struct native *native = surface->session->native;
    struct command command;
    for (uint32_t parts; journal_next(&surface->journal, &surface->played, &command, &parts);) {
        struct native_setup setup = command_setup(native, &command, &surface->played.state, parts);
        setup.target = surface->canvas;
        if (command.kind == COMMAND_DRAW)
            native_draw(native, &setup, &command.geometry->draw, command.geometry);
        else if (command.kind == COMMAND_BITMAP)
            play_bitmap(surface, &setup, &command.bitmap->bitmap);
        else
            native_clear(native, &setup, command.buffers);
    }
}

void surface_get_ahead(struct surface *surface)
{
    if (surface->expect_native)
        surface_play(surface);
}

bool surface_finish(struct surface *surface)
{
    surface_play(surface);
    image_finish(surface->canvas.color);
    return session_afford(surface->session, !native_failed(surface->session->native), "drawing");
}

static bool journal_is_full(const struct surface *surface)
{
    size_t weight = journal_weight(&surface->journal);
    if (surface->presents < LASTING_PRESENTS)
        return weight > JOURNAL_LIMIT;
    return weight + surface->journal.places > LASTING_LIMIT ||
           surface->presents > LASTING_MAX_PRESENTS;
}

const char *surface_journal(struct surface *surface, const struct command *command,
                            const struct gl_state *state, uint32_t parts)
{
    if (journal_is_full(surface)) {
        if (surface->session->engine != WIRE__ENGINE__ENGINE_NATIVE)
            return "too much drawing without a full glClear";
        /* Mesa will never want these commands. */
        surface_finish(surface);
        forget_commands(surface);
        surface->presents = 0;
    }
    surface->copied = surface->peeks = 0;
    session_afford(surface->session, journal_add(&surface->journal, command, state, parts),
                   "drawing");
    return NULL;
}

bool surface_may_use_mesa(struct session *session, const char *reason)
{
    if (session->engine == WIRE__ENGINE__ENGINE_NATIVE)
        session_fail(session, WIRE__FAILURE__CAUSE__CAUSE_UNSUPPORTED,
                     "the native engine cannot draw with %s: use the engine auto", reason);
    return !session->failed;
}

bool surface_draw_in_mesa(struct surface *surface, struct context *context, GLenum buffer,
                          const char *reason)
{
    struct session *session = surface->session;
    if (!surface->fallback) {
        if (!surface_may_use_mesa(session, reason))
            return false;
        reset_canvas(surface);
        if (!session_afford(session, replay_on_mesa(surface, context), "a frame in Mesa"))
            return false;
        forget_commands(surface);
        surface->fallback = reason;
    }
    if (planes_named(&surface->target.visual, buffer) & BIT(PLANE_FRONT)) {
        if (!surface_show_mesa(surface, context->mesa->group, BIT(PLANE_FRONT), NULL))
            return false;
        surface->front_stale = true;
    }
    return session_afford(session, mesa_attach_draw(context->mesa, &surface->target, buffer),
                          "a frame in Mesa");
}
