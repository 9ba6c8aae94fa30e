/* What the header of a PLY file declares. */
#pragma once

#include "client/command/model/model.h"

enum ply_type {
    PLY_NONE,
    PLY_INT8,
    PLY_UINT8,
    PLY_INT16,
    PLY_UINT16,
    PLY_INT32,
    PLY_UINT32,
    PLY_INT64,
    PLY_UINT64,
    PLY_FLOAT32,
    PLY_FLOAT64,
};

/* What a property means, under any of its names. Those of one vector follow one another. */
enum ply_role {
    ROLE_OTHER,
    ROLE_X,
    ROLE_NORMAL = ROLE_X + 3,
    ROLE_RED = ROLE_NORMAL + 3,
    ROLE_ALPHA = ROLE_RED + 3,
    ROLE_U,
    ROLE_SPLAT_RED = ROLE_U + 2,
    ROLE_END = ROLE_SPLAT_RED + 3,
    ROLE_PACKED_COLOR = ROLE_END + 2,
    ROLE_MATERIAL,
    ROLE_TEXTURE_NUMBER,
    ROLE_CORNERS, /* These two are lists. */
    ROLE_CORNER_UVS,
    ROLE_COUNT,
};

enum ply_kind {
    KIND_OTHER,
    KIND_VERTEX,
    KIND_FACE,
    KIND_STRIPS,
    KIND_EDGE,
    KIND_MATERIAL,
};

struct ply_property {
    enum ply_role role;
    enum ply_type type;
    enum ply_type count_type; /* PLY_NONE unless it is a list. */
};

struct ply_element {
    enum ply_kind kind;
    size_t count;
    struct bytes properties;         /* struct ply_property */
    enum ply_type types[ROLE_COUNT]; /* PLY_NONE for a role that it lacks. */
};

struct ply_header {
    bool text;
    bool reversed;         /* Its byte order is not this machine's. */
    struct bytes elements; /* struct ply_element */
    struct bytes textures; /* char *, the names of images. */
};

/* Reads the start of a file of `size` bytes. It gives up if the counts are past a limit. */
void ply_header_read(struct ply_header *header, const struct bytes *start, size_t size);

/* Where the body starts, in contents that have such a header. */
const char *ply_body(const struct bytes *contents);
