#include "server/stream/replica.h"

#include <stdlib.h>
#include <string.h>

struct replica *replica_new(uint32_t surface, uint32_t width, uint32_t height)
{
    size_t count = (size_t)tiles_along(width) * tiles_along(height);
    struct replica *replica = calloc(1, sizeof *replica + count * sizeof(struct replica_tile));
    if (!replica)
        return NULL;
    replica->surface = surface;
    replica->width = width;
    replica->height = height;
    replica->pixels = malloc(count * TILE_SIDE * TILE_SIDE * sizeof(uint32_t));
    if (replica->pixels)
        return replica;
    free(replica);
    return NULL;
}

void replica_free(struct replica *replica)
{
    if (replica)
        free(replica->pixels);
    free(replica);
}

static size_t tile_count(const struct replica *replica)
{
    return (size_t)tiles_along(replica->width) * tiles_along(replica->height);
}

void replica_update(struct replica *replica, size_t index, struct tile tile)
{
    struct replica_tile *kept = &replica->tiles[index];
    if (!tile.pixels) {
        if (kept->view.pixels || kept->view.color != tile.color)
            *kept = (struct replica_tile){.view = tile, .fidelity = FIDELITY_STALE};
        return;
    }

    unsigned columns = tiles_along(replica->width);
    size_t row_size = tile_extent(replica->width, index % columns) * sizeof(uint32_t);
    unsigned height = tile_extent(replica->height, index / columns);
    uint32_t *pixels = replica->pixels + index * TILE_SIDE * TILE_SIDE;
    size_t y = 0;
    for (; kept->view.pixels && y < height; y++) {
        fetch_next_tile(tile, y);
        if (memcmp(pixels + y * TILE_SIDE, tile.pixels + y * tile.stride, row_size) != 0)
            break;
    }
    if (y == height)
        return;
    for (; y < height; y++) {
        fetch_next_tile(tile, y);
        memcpy(pixels + y * TILE_SIDE, tile.pixels + y * tile.stride, row_size);
    }
    *kept = (struct replica_tile){{.pixels = pixels, .stride = TILE_SIDE}, FIDELITY_STALE};
}

void replica_spoil(struct replica *replica, size_t most)
{
    for (size_t i = tile_count(replica); most > 0 && i-- > 0;) {
        if (replica->tiles[i].fidelity == FIDELITY_LOSSY) {
            replica->tiles[i].fidelity = FIDELITY_STALE;
            most--;
        }
    }
}

size_t replica_count(const struct replica *replica, enum fidelity fidelity)
{
    size_t count = 0;
    for (size_t i = tile_count(replica); i-- > 0;)
        count += replica->tiles[i].fidelity == fidelity;
    return count;
}
