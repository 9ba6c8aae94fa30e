#include "server/session/reading.h"

#include <stdlib.h>

#include "server/pixels/transfer.h"
#include "server/session/lighting.h"
#include "server/session/present.h"
#include "server/session/targets.h"

/* What lies outside the buffer is left as it is. */
static void read_rows(struct context *context, const struct target *target, const union arg *args,
                      uint8_t *rows)
{
    const struct conversion how = {.to = {args[4].u, args[5].u},
                                   .transfer = &context->machine,
                                   .read_base =
                                       read_slice(target, args[4].u).resource->format->base,
                                   .sums_luminance = true,
                                   .keeps_range = true};
    const struct box box = box_within(target->box, args[0].i, args[1].i, args[2].i, args[3].i);
    const size_t stride = coding_size(how.to, args[2].u);
    if (!box_is_empty(box))
        rows_read(read_slice(target, args[4].u), box, how,
                  rows + (size_t)(box.bottom - args[1].i) * stride +
                      (how.to.type == GL_BITMAP
                           ? 0
                           : coding_size(how.to, (size_t)(box.left - args[0].i))),
                  stride);
}

/* Whether the image's own tiles are the answer, so that each can be sent as soon as it is drawn. */
static bool reads_tiles(const struct context *context, const struct target *target,
                        const union arg *args)
{
    const struct image_info *info = target->color[0]->info;
    return info->format == IMAGE_RGBA8 && (info->base == GL_RGBA || info->base == GL_RGB) &&
           !target->layer[0] && !transfer_changes(&context->machine, GL_RGBA) && !args[0].i &&
           !args[1].i && args[2].i <= target->box.right && args[3].i <= target->box.top;
}

GLenum reading_read(struct context *context, const union arg *args)
{
    struct session *session = context->session;
    const struct target target = read_target(context);
    if (!read_slice(&target, args[4].u).resource)
        return box_is_empty(target.box) ? GL_INVALID_FRAMEBUFFER_OPERATION : GL_INVALID_OPERATION;
    const struct slice from = read_slice(&target, args[4].u);
    if (session->probe && resource_buffers(from.resource) == GL_COLOR_BUFFER_BIT &&
        probe_concerns(session->probe, from.resource,
                       box_within(target.box, args[0].i, args[1].i, args[2].i, args[3].i)))
        send_probed(session, from.resource, from.layer);
    if (!session->readback) {
        read_rows(context, &target, args, args[6].out);
        session_picture_done(session);
    } else if (reads_tiles(context, &target, args)) {
        present_image(session, resource_pull(target.color[0]), args[2].u, args[3].u);
    } else {
        uint32_t *pixels = calloc((size_t)args[2].u * args[3].u, sizeof *pixels);
        if (session_afford(session, pixels, "glReadPixels")) {
            read_rows(context, &target, args, (uint8_t *)pixels);
            present_rows(session, pixels, args[2].u, args[3].u);
        }
        free(pixels);
    }
    return GL_NO_ERROR;
}
