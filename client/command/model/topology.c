#include "client/command/model/topology.h"

#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"

enum {
    PREFETCH_AHEAD = 16
};

static uint32_t hash_of(const struct vertex *vertex)
{
    uint32_t bits[3];
    memcpy(bits, vertex->position, sizeof bits);
    return scramble(scramble((uint64_t)bits[0] << 32 | bits[1]) + bits[2]);
}

static bool same_position(const void *one, const void *other)
{
    return !memcmp(one, other, 3 * sizeof(float));
}

bool find_sites(struct bytes *sites, const struct model *model)
{
    const struct vertex *vertices = ITEMS(struct vertex, model->vertices);
    size_t count = ITEM_COUNT(struct vertex, model->vertices), capacity = 2 * count;
    struct slot {
        uint32_t hash;
        uint32_t site; /* Plus 1. */
    } *table = allocate_large(capacity, sizeof *table);
    bool room = table && reserve_large(sites, count * sizeof(uint32_t));
    /* Each holds its vertex's hash at first. */
    uint32_t *site_of = room ? bytes_extend(sites, count * sizeof(uint32_t)) : NULL;
    for (size_t i = 0; room && i < count; i++)
        site_of[i] = hash_of(&vertices[i]);
    for (size_t i = 0; room && i < count; i++) {
        __builtin_prefetch(&table[site_of[MIN(i + PREFETCH_AHEAD, count - 1)] * capacity >> 32]);
        struct slot *slot = &table[site_of[i] * capacity >> 32];
        while (slot->site && (slot->hash != site_of[i] ||
                              !same_position(&vertices[slot->site - 1], &vertices[i])))
            slot = slot + 1 < table + capacity ? slot + 1 : table;
        if (!slot->site)
            *slot = (struct slot){site_of[i], i + 1};
        site_of[i] = slot->site - 1;
    }
    free(table);
    return room;
}

/* In a closed surface each edge has its opposite, and their hashes cancel. */
static bool is_closed(const struct model *model, const uint32_t *sites)
{
    const uint32_t *indices = ITEMS(uint32_t, model->indices);
    uint64_t boundary = 0;
    for (uint32_t first = 0; first < model->facts.corners; first += 3) {
        uint64_t from = sites[indices[first + 2]];
        for (uint32_t corner = first; corner < first + 3; corner++) {
            uint64_t to = sites[indices[corner]];
            boundary += scramble(from << 32 | to) - scramble(to << 32 | from);
            from = to;
        }
    }
    return !boundary;
}

static uint32_t root_of(uint32_t *parents, uint32_t site)
{
    while (parents[site] != site)
        site = parents[site] = parents[parents[site]];
    return site;
}

/* Merges the sites of each triangle, so that a piece is known by its root. */
static void find_pieces(uint32_t *parents, const struct model *model)
{
    const uint32_t *indices = ITEMS(uint32_t, model->indices);
    for (uint32_t first = 0; first < model->facts.corners; first += 3) {
        uint32_t roots[3];
        for (uint32_t i = 0; i < 3; i++)
            roots[i] = root_of(parents, indices[first + i]);
        parents[roots[0]] = parents[roots[1]] = parents[roots[2]] =
            MIN(roots[0], MIN(roots[1], roots[2]));
    }
}

static void add_volumes(double *volumes, uint32_t *parents, const struct model *model)
{
    for (uint32_t first = 0; first < model->facts.corners; first += 3) {
        /* Measured from a point of the piece, a small one far from the center keeps its sign. */
        uint32_t root = root_of(parents, ITEMS(uint32_t, model->indices)[first]);
        vector apex = vector_of(ITEMS(struct vertex, model->vertices)[root].position), edges[3];
        for (uint32_t i = 0; i < 3; i++)
            edges[i] = corner_position(model, first + i) - apex;
        volumes[root] += dot(edges[0], cross(edges[1], edges[2]));
    }
}

bool is_solid(const struct model *model, const uint32_t *sites)
{
    if (!is_closed(model, sites))
        return false;
    size_t count = ITEM_COUNT(struct vertex, model->vertices);
    uint32_t *parents = allocate_large(count, sizeof *parents);
    double *volumes = allocate_large(count, sizeof *volumes);
    /* To take a solid for an open surface costs only time. */
    bool solid = parents && volumes;
    if (solid) {
        find_pieces(memcpy(parents, sites, count * sizeof *parents), model);
        add_volumes(volumes, parents, model);
    }
    for (size_t i = 0; solid && i < count; i++)
        solid = volumes[i] >= 0;
    free(volumes);
    free(parents);
    return solid;
}
