/* Gives indices to geometry that has none and is drawn again and again, as in display lists. Equal
 * vertices become one, which is then transformed and lit once. No pixel changes. */
#pragma once

#include "proto/state/draw.h"

enum {
    WELD_SLOTS = 1024
};

/* An indexed copy of a draw's arrays. */
struct weld {
    unsigned users;
    size_t size; /* In bytes. */
    uint32_t vertex_count;
    struct array indices;
    struct array arrays[];
};

/* The welds of recent draws, within a bound of memory. All zeros is an empty set. */
struct welds {
    struct candidate *slot[WELD_SLOTS]; /* Owned. */
    size_t size;
};

/* Notes that `drawn` vertices of these arrays are used. It returns their weld, with one more user,
 * once they have been used enough to pay for it, and otherwise NULL. */
struct weld *welds_find(struct welds *welds, const struct draw *draw, uint64_t drawn);

/* Forgets every draw. A weld lasts until its last user releases it. */
void welds_empty(struct welds *welds);

void weld_release(struct weld *weld);
