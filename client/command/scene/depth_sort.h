/* Puts translucent primitives in the order in which they are to be drawn: from far to near. */
#pragma once

#include "client/command/scene/showing.h"

struct sorted_primitive {
    const struct showing *showing;
    const struct part *part;
    uint32_t first; /* Its first index. */
    uint32_t rank;  /* Its place at the start, which settles ties. */
    float depth;
    float area;
};

/* Adds a part's primitives to a list of struct sorted_primitive. False if memory ran out. */
bool depth_sort_add(struct bytes *list, const struct showing *showing, const struct part *part);

/* `parallel` says that the view has no perspective. */
void depth_sort(struct bytes *list, bool parallel);
