#include "client/command/model/topology.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/vector.h"

static uint64_t scramble(uint64_t bits)
{
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
    return bits ^ bits >> 32;
}

/* Numbers the sites in the order of their first use, which keeps neighbours close in memory. */
static bool find_sites(struct topology *topology, const struct model *model, uint32_t count)
{
    size_t capacity = 2 * ITEM_COUNT(struct vertex, model->vertices);
    uint32_t *table = calloc(capacity, sizeof *table); /* A site's first corner, plus 1. */
    if (!table)
        return false;
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t bits[3];
        memcpy(bits, corner_vertex(model, corner)->position, sizeof bits);
        size_t slot = scramble(scramble((uint64_t)bits[0] << 32 | bits[1]) + bits[2]) % capacity;
        while (table[slot] && memcmp(corner_vertex(model, table[slot] - 1), bits, sizeof bits))
            slot = (slot + 1) % capacity;
        if (table[slot]) {
            topology->site_of[corner] = topology->site_of[table[slot] - 1];
        } else {
            table[slot] = corner + 1;
            topology->site_of[corner] = topology->site_count++;
        }
    }
    free(table);
    return true;
}

static bool sort_corners(struct topology *topology, uint32_t count)
{
    uint32_t *starts = topology->starts = calloc(topology->site_count + 1, sizeof *starts);
    if (!starts)
        return false;
    for (uint32_t corner = 0; corner < count; corner++)
        starts[topology->site_of[corner]]++;
    for (uint32_t site = 0; site < topology->site_count; site++)
        starts[site + 1] += starts[site];
    for (uint32_t corner = count; corner-- > 0;)
        topology->corners[--starts[topology->site_of[corner]]] = corner;
    return true;
}

/* Sites are merged into pieces. The sums mean something only at a piece's root. */
struct piece {
    uint32_t parent;
    uint64_t boundary; /* The hashes of its edges, less those of their opposites: 0 if closed. */
    double volume;
};

static uint32_t root_of(struct piece *pieces, uint32_t site)
{
    while (pieces[site].parent != site)
        site = pieces[site].parent = pieces[pieces[site].parent].parent;
    return site;
}

static void weigh_pieces(struct piece *pieces, const struct topology *topology,
                         const struct model *model, uint32_t count)
{
    for (uint32_t corner = 0; corner < count; corner++) {
        uint64_t from = topology->site_of[corner], to = topology->site_of[next_corner(corner)];
        uint32_t root = root_of(pieces, from);
        pieces[root].boundary += scramble(from << 32 | to) - scramble(to << 32 | from);
        if (corner % 3)
            continue;
        /* Measured from a point of the piece, a small one far from the center keeps its sign. */
        uint32_t apex = topology->corners[topology->starts[root]];
        vector edges[3];
        for (uint32_t i = 0; i < 3; i++)
            edges[i] = vector_of(corner_vertex(model, corner + i)->position) -
                       vector_of(corner_vertex(model, apex)->position);
        pieces[root].volume += dot(edges[0], cross(edges[1], edges[2]));
    }
}

static bool find_solidity(struct topology *topology, const struct model *model, uint32_t count)
{
    struct piece *pieces = calloc(topology->site_count + 1, sizeof *pieces);
    if (!pieces)
        return false;
    for (uint32_t site = 0; site < topology->site_count; site++)
        pieces[site].parent = site;
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t one = root_of(pieces, topology->site_of[corner]);
        uint32_t other = root_of(pieces, topology->site_of[next_corner(corner)]);
        pieces[MAX(one, other)].parent = MIN(one, other);
    }
    weigh_pieces(pieces, topology, model, count);
    topology->solid = true;
    for (uint32_t site = 0; site < topology->site_count; site++)
        topology->solid &= !pieces[site].boundary && pieces[site].volume >= 0;
    free(pieces);
    return true;
}

bool topology_init(struct topology *topology, const struct model *model)
{
    uint32_t count = ITEM_COUNT(uint32_t, model->indices);
    *topology = (struct topology){.site_of = calloc(count, sizeof(uint32_t)),
                                  .corners = calloc(count, sizeof(uint32_t))};
    return topology->site_of && topology->corners && find_sites(topology, model, count) &&
           sort_corners(topology, count) && find_solidity(topology, model, count);
}

void topology_destroy(struct topology *topology)
{
    free(topology->site_of);
    free(topology->corners);
    free(topology->starts);
}
