#include "server/session/texels.h"

#include <stdlib.h>
#include <string.h>

#include "server/engines/blit.h"
#include "server/engines/texture.h"
#include "server/pixels/s3tc.h"
#include "server/session/targets.h"

/* The texels that a call gives. A border lies outside the level, and is left out. */
struct edit {
    struct texture_edit call;
    struct resource *resource;
    struct box box; /* The part of each layer that is inside the level. */
};

static void store_pixels(const struct machine *machine, const struct edit *edit)
{
    const struct texture_edit *call = &edit->call;
    const struct conversion how = {{call->format, call->type}, .transfer = machine};
    const size_t stride = coding_size(how.from, (size_t)call->size[0]);
    const size_t skipped = call->type == GL_BITMAP ? 0 : (size_t)(edit->box.left - call->offset[0]);
    const size_t start =
        (size_t)(edit->box.bottom - call->offset[1]) * stride + coding_size(how.from, skipped);
    for (int64_t z = 0; call->data && z < call->size[2]; z++) {
        int64_t layer = call->offset[2] + z;
        if (layer >= 0 && layer < edit->resource->info->depth)
            rows_write((struct slice){edit->resource, (uint32_t)layer}, edit->box, how,
                       (const uint8_t *)call->data + start +
                           (size_t)z * stride * (size_t)call->size[1],
                       stride);
    }
}

static size_t blocks_size(const struct resource *resource)
{
    return s3tc_blocks_along(resource->info->width) * s3tc_blocks_along(resource->info->height) *
           resource->format->block_size;
}

/* The blocks are kept for as long as they are the level's only source, to be given back. */
static void store_blocks(struct engines *engines, const struct edit *edit)
{
    const bool defines = edit->call.whole;
    struct resource *resource = edit->resource;
    const size_t width = box_width(edit->box);
    const size_t block_size = resource->format->block_size;
    const size_t stride = s3tc_blocks_along(width) * block_size;
    const uint8_t *blocks = edit->call.data;
    uint8_t *kept =
        resource->blocks || !defines ? resource->blocks : calloc(1, blocks_size(resource));
    uint32_t *texels = malloc(width * box_height(edit->box) * sizeof *texels);
    resource->blocks = NULL;
    if (engines_afford(engines, texels && (kept || !defines), "a texture") && blocks) {
        s3tc_decode(resource->format, width, box_height(edit->box), texels, blocks);
        rows_write((struct slice){resource, 0}, edit->box,
                   (struct conversion){.from = coding_of(IMAGE_RGBA8)}, texels,
                   width * sizeof *texels);
        for (size_t row = 0; kept && row < s3tc_blocks_along(box_height(edit->box)); row++) {
            size_t first = ((size_t)edit->box.bottom / S3TC_SIDE + row) *
                               s3tc_blocks_along(resource->info->width) +
                           (size_t)edit->box.left / S3TC_SIDE;
            memcpy(kept + first * block_size, blocks + row * stride, stride);
        }
    }
    resource->blocks = kept;
    free(texels);
}

static void copy_from_framebuffer(struct context *context, const struct edit *edit)
{
    const struct target source = read_target(context);
    const GLenum base = edit->resource->format->base;
    const struct slice from = read_slice(&source, base);
    const int64_t x = (int64_t)edit->call.origin[0] + edit->box.left - edit->call.offset[0];
    const int64_t y = (int64_t)edit->call.origin[1] + edit->box.bottom - edit->call.offset[1];
    const struct box box =
        box_within(source.box, x, y, (int64_t)box_width(edit->box), (int64_t)box_height(edit->box));
    target_note_capture(context, from.resource);
    if (!from.resource || box_is_empty(box))
        return;
    rows_copy((struct slice){edit->resource, (uint32_t)edit->call.offset[2]},
              (int32_t)(edit->box.left + box.left - x),
              (int32_t)(edit->box.bottom + box.bottom - y), from, box,
              base == GL_DEPTH_COMPONENT ? GL_DEPTH_BUFFER_BIT : resource_buffers(edit->resource),
              &context->machine);
}

static void store(struct context *context, GLenum target, struct edit *edit)
{
    struct engines *engines = &context->session->engines;
    struct texture_edit *call = &edit->call;
    unsigned face;
    struct texture *texture = machine_texture(&context->machine, target, &face);
    edit->resource = texture_resource(engines, texture, face, (unsigned)call->level);
    if (!edit->resource)
        return;
    for (unsigned i = 0; call->whole && i < call->dimensions; i++)
        call->offset[i] = -call->border;
    edit->box = box_within(resource_box(edit->resource), call->offset[0], call->offset[1],
                           call->size[0], call->size[1]);
    if (box_is_empty(edit->box))
        return;
    if (call->source == TEXELS_PLAIN)
        store_pixels(&context->machine, edit);
    else if (call->source == TEXELS_COMPRESSED)
        store_blocks(engines, edit);
    else
        copy_from_framebuffer(context, edit);
    if (texture->sampler.generate_mipmap && call->level == texture->sampler.base_level)
        engines_make_mipmaps(engines, texture, face);
}

static void get_pixels(struct resource *resource, const union arg *args)
{
    const struct conversion how = {
        .to = {args[2].u, args[3].u}, .read_base = resource->format->base, .keeps_range = true};
    const size_t stride = coding_size(how.to, resource->info->width);
    for (uint32_t layer = 0; layer < resource->info->depth; layer++)
        rows_read((struct slice){resource, layer}, resource_box(resource), how,
                  (uint8_t *)args[4].out + layer * stride * resource->info->height, stride);
}

static void get_blocks(struct resource *resource, void *blocks)
{
    if (resource->blocks) {
        memcpy(blocks, resource->blocks, blocks_size(resource));
        return;
    }
    uint32_t *texels = rows_fetch((struct slice){resource, 0}, resource_box(resource));
    if (texels)
        s3tc_encode(resource->format, resource->info->width, resource->info->height, blocks,
                    texels);
    free(texels);
}

void texels_run(struct context *context, const struct call *call)
{
    struct engines *engines = &context->session->engines;
    const union arg *args = call->args;
    struct edit edit;
    unsigned face;
    if (call->opcode == OP_GenerateMipmap) {
        struct texture *texture = machine_texture(&context->machine, args[0].u, &face);
        for (face = 0; face < texture_face_count(texture); face++)
            engines_make_mipmaps(engines, texture, face);
    } else if (call->opcode == OP_GetTexImage || call->opcode == OP_GetCompressedTexImage) {
        struct texture *texture = machine_texture(&context->machine, args[0].u, &face);
        struct resource *resource = texture_resource(engines, texture, face, args[1].u);
        if (resource && call->opcode == OP_GetTexImage)
            get_pixels(resource, args);
        else if (resource)
            get_blocks(resource, args[2].out);
    } else if (texture_edit_of(&edit.call, call) && !target_is_proxy(args[0].u)) {
        store(context, args[0].u, &edit);
    }
}
