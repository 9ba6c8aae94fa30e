/* One Frame message, as one thread fills it with patches. */
#pragma once

#include "proto/codec/patch.h"
#include "server/native/tile.h"
#include "server/stream/outlet.h"

enum {
    /* A part is due at any of these. It then still fits the cache at each stop on its way, and the
     * client paints it while the server draws the next. */
    PART_DUE_SIZE = 256 * 1024,
    PART_DUE_PIXELS = 512 * 1024,
    PART_DUE_PATCHES = 128,
    /* Before it is due, there is room for one patch's worth of pixels in so many patches. */
    PART_SPARE_PATCHES = 16,
};

struct part {
    const struct outlet *outlet;
    struct patch_encoder *encoder; /* Owned. It is made when it is first needed. */
    size_t lossless_size; /* What its patches would take without JPEG, since the owner reset it. */
    size_t pixel_count;
    size_t patch_count;
    size_t size;
    Wire__Patch patches[PART_DUE_PATCHES + PART_SPARE_PATCHES];
    uint8_t data[PART_DUE_SIZE + PATCH_MAX_SIZE];
    uint32_t colors[PATCH_MAX_PIXELS];
};

/* NULL if memory ran out. */
struct part *part_new(const struct outlet *outlet);
void part_free(struct part *part);

/* Adds a patch that has its place, colour and channels, with the pixels of a row of tiles. They
 * stay raw if the codec cannot make them smaller. With a quality, JPEG is tried after the codec.
 * Returns the patch as it will be sent. */
const Wire__Patch *part_add(struct part *part, const Wire__Patch *patch, const struct tile *tiles,
                            Wire__Codec codec, int quality);

bool part_is_due(const struct part *part);

/* Sends the part, even if it is empty, and empties it. */
void part_send(struct part *part, const Wire__Frame *header, bool last);
