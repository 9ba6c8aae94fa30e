/* Reads the body of a PLY file, one item of an element at a time. */
#pragma once

#include "client/command/import/ply_header.h"

struct ply_cursor {
    const struct ply_header *header;
    const char *at;
    const char *end;
};

/* Roles that the element lacks keep their values. */
struct ply_item {
    double values[ROLE_CORNERS]; /* A packed colour is taken apart into red, green and blue. */
    struct bytes corners;        /* uint32_t. What ends a strip is UINT32_MAX. */
    struct bytes corner_uvs;     /* double */
};

void ply_item_take(struct ply_item *item, struct ply_cursor *cursor,
                   const struct ply_element *element);
