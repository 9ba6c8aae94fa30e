/* How a model's triangles hang together. A corner is a place in its indices. A site is a position
 * in space, which any number of vertices may share. */
#pragma once

#include "client/command/model/model.h"

struct topology {
    uint32_t site_count;
    uint32_t *site_of; /* Owned. For each corner. */
    uint32_t *corners; /* Owned. All of them, sorted by site. */
    uint32_t *starts;  /* Owned. Where each site's corners start, and then where they all end. */
    bool solid; /* Each connected piece is closed, and wound counter-clockwise from outside. */
};

/* False if memory ran out. It is to be destroyed either way. */
bool topology_init(struct topology *topology, const struct model *model);
void topology_destroy(struct topology *topology);

/* The corner that follows in the same triangle. */
static inline uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline const struct vertex *corner_vertex(const struct model *model, uint32_t corner)
{
    return ITEMS(struct vertex, model->vertices) + ITEMS(uint32_t, model->indices)[corner];
}
