#include "server/session/surface.h"

#include <stdlib.h>

struct surface *surface_new(struct session *session, const struct visual *visual)
{
    struct surface *surface = calloc(1, sizeof *surface);
    if (surface) {
        surface->session = session;
        surface->visual = *visual;
    }
    return surface;
}

static void drop_buffers(struct surface *surface)
{
    window_free(surface->window);
    counted_release(surface->back);
    counted_release(surface->front);
    counted_release(surface->depth_stencil);
    free(surface->accum);
}

void surface_free(void *surface)
{
    if (surface)
        drop_buffers(surface);
    free(surface);
}

static struct resource *buffer_new(const struct surface *surface, GLenum internal)
{
    const struct level level = {.format = internal_format_of(internal),
                                .width = surface->box.right,
                                .height = surface->box.top,
                                .depth = 1,
                                .samples = surface->visual.samples};
    return resource_new(&surface->session->engines, &level, NULL, true);
}

void surface_resize(struct surface *surface, GLsizei width, GLsizei height)
{
    const struct visual *visual = &surface->visual;
    const GLenum color = visual->opaque ? GL_RGB8 : GL_RGBA8;
    if (width == surface->box.right && height == surface->box.top)
        return;
    drop_buffers(surface);
    surface->box = (struct box){0, 0, width, height};
    surface->back = buffer_new(surface, color);
    surface->front = visual->double_buffered ? buffer_new(surface, color) : NULL;
    surface->depth_stencil = visual->stencil ? buffer_new(surface, GL_DEPTH24_STENCIL8)
                             : visual->depth ? buffer_new(surface, GL_DEPTH_COMPONENT24)
                                             : NULL;
    surface->window = NULL;
    surface->accum = NULL;
    surface->written = 0;
    surface->restarted = true;
}

struct target surface_target(const struct surface *surface, const GLenum *names, unsigned count)
{
    struct target target = {.depth_stencil = surface->depth_stencil,
                            .depth = surface->visual.depth,
                            .stencil = surface->visual.stencil,
                            .box = surface->box,
                            .window = true};
    for (unsigned i = 0; i < count; i++) {
        if (names[i] == GL_NONE)
            continue;
        target.color[i] =
            surface->front && buffer_has_front(names[i]) ? surface->front : surface->back;
        target.color_count = i + 1;
    }
    /* Only glDrawBuffer can name both at once. */
    if (target.color[0] && target.color[0] == surface->front && buffer_has_back(names[0]))
        target.color[target.color_count++] = surface->back;
    return target;
}

void surface_note_writes(struct surface *surface, GLbitfield buffers)
{
    const struct visual *visual = &surface->visual;
    surface->written |= buffers & (GL_COLOR_BUFFER_BIT | (visual->depth ? GL_DEPTH_BUFFER_BIT : 0) |
                                   (visual->stencil ? GL_STENCIL_BUFFER_BIT : 0));
}

void surface_note_clear(struct surface *surface, const struct gl_state *state, GLbitfield buffers)
{
    const struct target target =
        surface_target(surface, state->framebuffers.draw_buffers, MAX_DRAW_BUFFERS);
    const bool *mask = state->color.mask;
    surface_note_writes(surface, buffers & ~(state->depth.mask ? 0 : GL_DEPTH_BUFFER_BIT));
    if (!box_holds(scissored(state, surface->box), surface->box) || target.color_count != 1 ||
        target.color[0] != surface->back)
        return;
    bool all_colors = mask[0] && mask[1] && mask[2] && (mask[3] || surface->visual.opaque);
    bool all_stencil = (state->stencil.side[FRONT].write_mask & UINT8_MAX) == UINT8_MAX;
    surface->written &= ~(buffers & ((all_colors ? GL_COLOR_BUFFER_BIT : 0) |
                                     (state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0) |
                                     (all_stencil ? GL_STENCIL_BUFFER_BIT : 0)));
    surface->restarted |= !surface->written;
}

void surface_note_capture(struct surface *surface, const struct resource *buffer)
{
    surface->captured = true;
    surface->leans_on_past |= !surface->restarted || (buffer && buffer == surface->front);
}
