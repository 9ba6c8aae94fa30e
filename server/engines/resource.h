/* A resource is the storage of a texture's level, a renderbuffer or a surface's buffer: an image,
 * and perhaps a copy of it in Mesa. At most one of the two has pixels that the other lacks, and
 * they cross only when the other needs them. */
#pragma once

#include "server/engines/engines.h"
#include "server/mesa/images.h"

#define DEPTH_STENCIL_BITS (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)

/* A part of a resource. With no buffers it is empty. */
struct region {
    struct box box;
    uint32_t first_layer;
    uint32_t last_layer;
    GLbitfield buffers;
};

/* What the levels of a texture have in common. It is counted, and is the texture's storage. */
struct texture_store {
    struct counted counted;
    struct engines *engines;
    struct texture *texture; /* NULL in a store of one resource's own. It outlives its levels. */
    uint64_t edits;          /* Counts the changes to the pixels of its levels. */
    bool newer[2];           /* By engine: some level may have pixels there that the other lacks. */

    struct texture_view *view; /* Held, or NULL if the texture is incomplete... */
    uint64_t view_revision;    /* ...at one less than this revision. */
    struct mesa_texture in_mesa;
    uint64_t mesa_revision; /* Likewise. */
};

/* A counted object. */
struct resource {
    struct counted counted;
    struct engines *engines;
    struct image *image;           /* Held. */
    const struct image_info *info; /* The image's. */
    const struct internal_format *format;
    struct texture_store *store; /* Held: the texture's, or one of its own. */
    unsigned face, level;
    uint8_t *blocks; /* Owned, or NULL: the same texels as the program compressed them. */

    struct mesa_image in_mesa;
    struct region newer[2]; /* By engine: what it has, and the other lacks. */

    /* Since the last clear that covered `mesa_reach`: */
    const char *fallback;  /* Why Mesa draws on it, or NULL. */
    struct box mesa_reach; /* Where Mesa has drawn. */
    unsigned returns;      /* How often its colours have come back to be drawn on natively. */

    unsigned drawn_by;       /* BIT(engine) for each that has drawn since the last clear. */
    bool clears_in_mesa;     /* Mesa drew on it the last time, so its copy is cleared as well. */
    struct journal *journal; /* Owned, or NULL until a depth buffer is first drawn on. */
};

/* `texture` may be NULL. NULL if memory ran out. */
struct texture_store *texture_store_new(struct engines *engines, struct texture *texture);

/* Zeros, as `level` describes them. `store` is NULL for a resource that is no part of a texture.
 * NULL if memory ran out. */
struct resource *resource_new(struct engines *engines, const struct level *level,
                              struct texture_store *store, bool window);

/* How the rows of an image are coded. */
struct coding coding_of(enum image_format format);

static inline GLbitfield resource_buffers(const struct resource *resource)
{
    return components_of(resource->format->base).count ? GL_COLOR_BUFFER_BIT : DEPTH_STENCIL_BITS;
}

static inline struct box resource_box(const struct resource *resource)
{
    return (struct box){0, 0, (int32_t)resource->info->width, (int32_t)resource->info->height};
}

/* The box of one row of tiles. */
static inline struct box resource_row(const struct resource *resource, unsigned row)
{
    return box_within(resource_box(resource), 0, (int64_t)row * TILE_SIDE, resource->info->width,
                      TILE_SIDE);
}

static inline struct region region_of(struct box box, uint32_t layer, GLbitfield buffers)
{
    return (struct region){box, layer, layer, box_is_empty(box) ? 0 : buffers};
}

/* Brings the image up to date, and returns it. */
struct image *resource_pull(struct resource *resource);

/* Whether it has plain colours, and Mesa has drawn them all. If so, resource_read_row gives Mesa's
 * pixels in a row of tiles, packed, without a stop in its image. They last until the engines are
 * next used. NULL if the engines have failed. */
bool resource_is_all_in_mesa(const struct resource *resource);
const uint32_t *resource_read_row(struct resource *resource, unsigned row);

/* These two need Mesa's context in use. The first gives the resource storage there, and the second
 * brings that up to date as well. */
void resource_define(struct resource *resource);
void resource_push(struct resource *resource);

/* Notes that an engine, whose copy was up to date, changes a region. */
void resource_note(struct resource *resource, enum engine engine, struct region region);

/* Notes that the other engine no longer lacks anything of a region that `engine` had newer. */
void resource_note_match(struct resource *resource, enum engine engine, struct region region);

/* Notes that Mesa draws in a box, and is to go on doing so. */
void resource_give_to_mesa(struct resource *resource, struct box box, const char *reason);

/* Notes that a region gets new values which owe nothing to the old ones. */
void resource_note_fresh(struct resource *resource, struct region region);

/* Readies the image for a region of one layer to be overwritten, and returns it. */
struct image *resource_overwrite(struct resource *resource, struct region region);
