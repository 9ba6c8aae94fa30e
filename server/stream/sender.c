#include "server/stream/sender.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "server/stream/part.h"

enum {
    /* Wide strips make wide patches, which pack better and are painted faster. */
    STRIP_TILES = PATCH_MAX_PIXELS / (TILE_SIDE * TILE_SIDE),
    NARROWEST_STRIP = 4,
    STRIPS_FOR_A_THREAD = 8,
};

_Static_assert((int)STRIP_TILES <= PART_SPARE_PATCHES, "a part that is not due holds any strip");

/* What one thread works with. */
struct lane {
    struct part *part; /* Owned. */
    uint64_t draw_micros;
    uint64_t encode_micros;
    uint64_t total_micros;
};

struct sender {
    struct pool *pool;
    const struct shipment *shipment;
    _Atomic size_t size; /* Of its data so far. */
    unsigned strip_tiles;
    unsigned strips_in_row;
    unsigned lane_count;
    struct lane lanes[];
};

/* Neighbouring tiles that go into one patch. */
struct run {
    struct tile tiles[STRIP_TILES];
    unsigned count;
    size_t first; /* The first tile's index in the picture. */
    Wire__Patch patch;
};

struct sender *sender_new(struct pool *pool, const struct outlet *outlet)
{
    struct sender *sender = calloc(1, sizeof *sender + pool_threads(pool) * sizeof(struct lane));
    if (!sender)
        return NULL;
    sender->pool = pool;
    for (; sender->lane_count < pool_threads(pool); sender->lane_count++) {
        sender->lanes[sender->lane_count].part = part_new(outlet);
        if (!sender->lanes[sender->lane_count].part) {
            sender_free(sender);
            return NULL;
        }
    }
    return sender;
}

void sender_free(struct sender *sender)
{
    for (unsigned i = 0; sender && i < sender->lane_count; i++)
        part_free(sender->lanes[i].part);
    free(sender);
}

static inline uint32_t bits_unlike(const uint32_t *row, size_t width, uint32_t pixel)
{
    uint32_t bits = 0;
    for (size_t x = 0; x < width; x++)
        bits |= row[x] ^ pixel;
    return bits;
}

/* The bits in which some pixel differs from the first. It may stop once alpha is among them. */
static uint32_t varying_bits(struct tile tile, unsigned width, unsigned height, uint32_t mask)
{
    uint32_t first = tile.pixels[0];
    uint32_t bits = 0;
    uint32_t enough = mask & COLOR_ALPHA ? COLOR_ALPHA : mask;
    for (size_t y = 0; y < height && !(bits & enough); y++) {
        const uint32_t *row = tile.pixels + y * tile.stride;
        fetch_next_tile(tile, y);
        if (width == TILE_SIDE)
            bits |= bits_unlike(row, TILE_SIDE, first);
        else
            bits |= bits_unlike(row, width, first);
    }
    return bits & mask;
}

/* The patch that would hold just this tile, with no more channels than it needs. */
static Wire__Patch describe(const struct shipment *shipment, struct tile tile, unsigned column,
                            unsigned row)
{
    Wire__Patch patch = WIRE__PATCH__INIT;
    patch.width = tile_extent(shipment->header.width, column);
    patch.height = tile_extent(shipment->header.height, row);
    patch.x = column * TILE_SIDE;
    patch.y = shipment->header.height - row * TILE_SIDE - patch.height;

    uint32_t forced = shipment->opaque ? COLOR_ALPHA : 0;
    uint32_t varying = tile.pixels ? varying_bits(tile, patch.width, patch.height, ~forced) : 0;
    patch.color = (tile.pixels ? tile.pixels[0] : tile.color) | forced;
    if (varying) {
        patch.channels = varying & COLOR_ALPHA ? 4 : 3;
        patch.color &= patch.channels == 3 ? COLOR_ALPHA : 0;
    }
    return patch;
}

static void end_run(struct sender *sender, struct part *part, struct run *run)
{
    const struct shipment *shipment = sender->shipment;
    if (!run->count)
        return;
    int quality = sender->size >= shipment->exact_size ? shipment->quality : 0;
    const Wire__Patch *patch = part_add(part, &run->patch, run->tiles, shipment->codec, quality);
    bool exact = patch->codec != WIRE__CODEC__CODEC_JPEG;
    sender->size += patch->size;
    for (unsigned i = 0; shipment->replica && i < run->count; i++)
        shipment->replica->tiles[run->first + i].fidelity = exact ? FIDELITY_EXACT : FIDELITY_LOSSY;
    run->count = 0;
}

static void add_tile(struct sender *sender, struct part *part, struct run *run, struct tile tile,
                     size_t index)
{
    const struct shipment *shipment = sender->shipment;
    unsigned columns = tiles_along(shipment->header.width);
    Wire__Patch patch = describe(shipment, tile, index % columns, index / columns);
    if (run->count && run->first + run->count == index && run->patch.channels == patch.channels &&
        run->patch.color == patch.color) {
        run->patch.width += patch.width;
    } else {
        end_run(sender, part, run);
        run->patch = patch;
        run->first = index;
    }
    run->tiles[run->count++] = tile;
}

static void send_strip(void *user, size_t strip, unsigned thread)
{
    struct sender *sender = user;
    const struct shipment *shipment = sender->shipment;
    const struct picture *picture = shipment->picture;
    struct replica *replica = shipment->replica;
    struct lane *lane = &sender->lanes[thread];
    unsigned columns = tiles_along(shipment->header.width);
    unsigned row = strip / sender->strips_in_row;
    unsigned start = strip % sender->strips_in_row * sender->strip_tiles;
    unsigned count = MIN(columns - start, sender->strip_tiles);
    size_t first = (size_t)row * columns + start;

    uint64_t begun = now_micros();
    struct tile tiles[STRIP_TILES];
    for (unsigned i = 0; i < count; i++)
        tiles[i] =
            picture ? picture->tile(picture->self, start + i, row) : replica->tiles[first + i].view;
    uint64_t drawn = now_micros();

    struct run run = {0};
    for (unsigned i = 0; i < count; i++) {
        if (replica && picture)
            replica_update(replica, first + i, tiles[i]);
        if (!replica || replica->tiles[first + i].fidelity < shipment->wanted)
            add_tile(sender, lane->part, &run, tiles[i], first + i);
    }
    end_run(sender, lane->part, &run);
    uint64_t encoded = now_micros();

    if (part_is_due(lane->part))
        part_send(lane->part, &shipment->header, false);
    lane->draw_micros += drawn - begun;
    lane->encode_micros += encoded - drawn;
    lane->total_micros += now_micros() - begun;
}

/* Returns how many there are. They are narrower where a thread would get too few to draw. */
static size_t plan_strips(struct sender *sender)
{
    const struct shipment *shipment = sender->shipment;
    unsigned columns = tiles_along(shipment->header.width);
    unsigned rows = tiles_along(shipment->header.height);
    unsigned share = columns * rows / (sender->lane_count * STRIPS_FOR_A_THREAD);
    bool draws = shipment->picture && !shipment->picture->fetch;
    sender->strip_tiles = draws ? CLAMP(share, NARROWEST_STRIP, STRIP_TILES) : STRIP_TILES;
    sender->strips_in_row = (columns + sender->strip_tiles - 1) / sender->strip_tiles;
    return (size_t)sender->strips_in_row * rows;
}

/* One thread sends each row while it is in its cache, and leaves the other CPUs to those who carry
 * and paint the rows before it. */
static void fetch_and_send(struct sender *sender, size_t strips)
{
    const struct picture *picture = sender->shipment->picture;
    for (size_t strip = 0; strip < strips; strip++) {
        uint64_t begun = now_micros();
        if (strip % sender->strips_in_row == 0)
            picture->fetch(picture->self, strip / sender->strips_in_row);
        uint64_t fetching = now_micros() - begun;
        sender->lanes[0].draw_micros += fetching;
        sender->lanes[0].total_micros += fetching;
        send_strip(sender, strip, 0);
    }
}

/* Shares out the time that passed as the threads shared theirs. The rest went into sending. */
static void count_times(struct sender *sender, Wire__Frame *header, uint64_t passed)
{
    double drawing = 0;
    double encoding = 0;
    double total = 1;
    for (struct lane *lane = sender->lanes; lane < sender->lanes + sender->lane_count; lane++) {
        drawing += (double)lane->draw_micros;
        encoding += (double)lane->encode_micros;
        total += (double)lane->total_micros;
        *lane = (struct lane){.part = lane->part};
    }
    header->draw_micros += (uint64_t)((double)passed * drawing / total);
    header->encode_micros += (uint64_t)((double)passed * encoding / total);
}

struct shipment_sizes sender_send(struct sender *sender, const struct shipment *shipment)
{
    struct part *own = sender->lanes[0].part;
    Wire__Frame header = shipment->header;
    if (shipment->announce)
        part_send(own, &header, false);

    uint64_t begun = now_micros();
    sender->shipment = shipment;
    sender->size = 0;
    const struct picture *picture = shipment->picture;
    if (picture && picture->fetch)
        fetch_and_send(sender, plan_strips(sender));
    else
        pool_run(sender->pool, plan_strips(sender), send_strip, sender);
    count_times(sender, &header, now_micros() - begun);

    struct shipment_sizes sizes = {.sent = sender->size};
    if (picture && !picture_is_whole(picture))
        return sizes;
    for (unsigned i = sender->lane_count; i-- > 0;) {
        struct part *part = sender->lanes[i].part;
        if (part == own || part->patch_count)
            part_send(part, &header, part == own);
        sizes.lossless += part->lossless_size;
        part->lossless_size = 0;
    }
    return sizes;
}
