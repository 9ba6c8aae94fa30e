#include "server/session/targets.h"

#include "server/engines/texture.h"
#include "server/session/surface.h"

static struct target framebuffer_target(struct engines *engines,
                                        const struct framebuffer *framebuffer, const GLenum *names,
                                        unsigned count)
{
    struct target target = {.box = {0, 0, INT32_MAX, INT32_MAX}};
    struct resource *resources[ATTACHMENT_COUNT];
    for (unsigned i = 0; i < ATTACHMENT_COUNT; i++) {
        const struct attachment *attachment = &framebuffer->attachment[i];
        resources[i] = attachment->texture || attachment->renderbuffer
                           ? attachment_resource(engines, attachment)
                           : NULL;
        if (resources[i])
            target.box = box_meet(target.box, resource_box(resources[i]));
    }
    if (target.box.right == INT32_MAX)
        return (struct target){0};
    for (unsigned i = 0; i < count; i++) {
        unsigned at = names[i] - GL_COLOR_ATTACHMENT0;
        if (at < MAX_COLOR_ATTACHMENTS && resources[at]) {
            target.color[i] = resources[at];
            target.layer[i] = (uint32_t)framebuffer->attachment[at].layer;
            target.color_count = i + 1;
        }
    }
    target.depth = resources[ATTACHMENT_DEPTH] != NULL;
    target.stencil = resources[ATTACHMENT_STENCIL] != NULL;
    target.depth_stencil = resources[target.depth ? ATTACHMENT_DEPTH : ATTACHMENT_STENCIL];
    return target;
}

struct target draw_target(struct context *context)
{
    const struct framebuffer *framebuffer = context->machine.draw_framebuffer;
    if (framebuffer)
        return framebuffer_target(&context->session->engines, framebuffer,
                                  framebuffer->draw_buffers, MAX_DRAW_BUFFERS);
    const GLenum *names = context->machine.state.framebuffers.draw_buffers;
    return context->draw ? surface_target(context->draw, names, MAX_DRAW_BUFFERS)
                         : (struct target){0};
}

struct target read_target(struct context *context)
{
    const struct framebuffer *framebuffer = context->machine.read_framebuffer;
    const GLenum *name = &context->machine.state.framebuffers.read_buffer;
    struct target target = {0};
    if (framebuffer)
        target = framebuffer_target(&context->session->engines, framebuffer,
                                    &framebuffer->read_buffer, 1);
    else if (context->read)
        target = surface_target(context->read, name, 1);
    target.color_count = MIN(target.color_count, 1);
    return target;
}

struct slice read_slice(const struct target *target, GLenum format)
{
    if (format_has_depth(format) || format_has_stencil(format))
        return (struct slice){target->depth_stencil, 0};
    return (struct slice){target->color[0], target->layer[0]};
}

bool target_note_writes(struct context *context, GLbitfield buffers)
{
    struct session *session = context->session;
    if (!context->machine.draw_framebuffer) {
        if (context->draw)
            surface_note_writes(context->draw, buffers);
        if (!context->draw || session->skipping)
            return false;
    }
    session->drawn = true;
    return true;
}

void target_note_capture(struct context *context, const struct resource *buffer)
{
    if (!context->machine.read_framebuffer && context->read)
        surface_note_capture(context->read, buffer);
}
