#include "server/stream/part.h"

#include <stdlib.h>
#include <string.h>

#include "server/stream/picture.h"

struct part *part_new(const struct outlet *outlet)
{
    struct part *part = malloc(sizeof *part);
    if (part) {
        memset(part, 0, offsetof(struct part, patches));
        part->outlet = outlet;
    }
    return part;
}

void part_free(struct part *part)
{
    if (part)
        patch_encoder_free(part->encoder);
    free(part);
}

/* Tiles have their bottom row first, and patches their top one. */
static void pack_tiles(void *rows, enum pixel_format format, const Wire__Patch *patch,
                       const struct tile *tiles)
{
    struct pixel_target target = {rows, (ptrdiff_t)patch->width * pixel_size(format), format};
    for (unsigned i = 0; i < tiles_along(patch->width); i++) {
        struct rectangle area = {i * TILE_SIDE, 0, tile_extent(patch->width, i), patch->height};
        const uint32_t *top_row = tiles[i].pixels + (patch->height - 1) * tiles[i].stride;
        struct pixel_source source = {.top_row = (const uint8_t *)top_row,
                                      .stride = -(ptrdiff_t)(tiles[i].stride * sizeof *top_row),
                                      .channels = 4};
        pixels_copy(&target, area, &source);
    }
}

static void encode(struct part *part, Wire__Patch *patch, const struct tile *tiles,
                   Wire__Codec codec, int quality)
{
    uint8_t *out = part->data + part->size;
    patch->codec = WIRE__CODEC__CODEC_RAW;
    patch->size = patch_raw_size(patch);
    if (codec != WIRE__CODEC__CODEC_RAW && !part->encoder)
        part->encoder = patch_encoder_new();
    if (codec != WIRE__CODEC__CODEC_RAW && part->encoder) {
        pack_tiles(part->colors, PIXELS_RGBA, patch, tiles);
        if (codec != WIRE__CODEC__CODEC_JPEG)
            patch_compress(part->encoder, patch, part->colors, codec, 0, out);
        part->lossless_size += patch->size;
        if (quality)
            patch_compress(part->encoder, patch, part->colors, WIRE__CODEC__CODEC_JPEG, quality,
                           out);
    }
    if (patch->codec == WIRE__CODEC__CODEC_RAW)
        pack_tiles(out, patch->channels == 4 ? PIXELS_RGBA : PIXELS_RGB, patch, tiles);
}

const Wire__Patch *part_add(struct part *part, const Wire__Patch *patch, const struct tile *tiles,
                            Wire__Codec codec, int quality)
{
    Wire__Patch *added = &part->patches[part->patch_count++];
    *added = *patch;
    if (patch->channels)
        encode(part, added, tiles, codec, quality);
    part->size += added->size;
    part->pixel_count += patch_pixels(patch);
    return added;
}

bool part_is_due(const struct part *part)
{
    return part->size >= PART_DUE_SIZE || part->pixel_count >= PART_DUE_PIXELS ||
           part->patch_count >= PART_DUE_PATCHES;
}

void part_send(struct part *part, const Wire__Frame *header, bool last)
{
    Wire__Frame frame = WIRE__FRAME__INIT;
    if (last)
        frame = *header;
    frame.surface = header->surface;
    frame.width = header->width;
    frame.height = header->height;
    frame.refinement = header->refinement;
    frame.last = last;
    frame.sent_micros = now_micros();

    Wire__Patch *patches[COUNT_OF(part->patches)];
    for (size_t i = 0; i < part->patch_count; i++)
        patches[i] = &part->patches[i];
    frame.patches = patches;
    frame.n_patches = part->patch_count;
    frame.data = (ProtobufCBinaryData){part->size, part->data};

    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_FRAME;
    message.frame = &frame;
    part->outlet->send(part->outlet->self, &message);
    part->size = part->pixel_count = part->patch_count = 0;
}
