/* Moves pixels between resources and packed rows, converting them on the way. */
#pragma once

#include "server/engines/resource.h"
#include "server/pixels/convert.h"

/* A layer of a resource. */
struct slice {
    struct resource *resource;
    uint32_t layer;
};

/* Each fills in the resource's own end of the conversion. The box lies inside the resource. */
void rows_read(struct slice from, struct box box, struct conversion how, void *rows, size_t stride);

/* A format of depths or of stencil values alone leaves the other as it is. */
void rows_write(struct slice to, struct box box, struct conversion how, const void *rows,
                size_t stride);

/* The same for just some of the buffers that the format has. */
void rows_write_buffers(struct slice to, struct box box, GLbitfield buffers, struct conversion how,
                        const void *rows, size_t stride);

/* Copies the part of `box` that lies inside `from`, with the box's corner going to `x`, `y`. That
 * part fits `to`, which may be the same. `transfer` is as in struct conversion. */
void rows_copy(struct slice to, int32_t x, int32_t y, struct slice from, struct box box,
               GLbitfield buffers, const struct machine *transfer);

/* A box of a resource as its image holds it, from malloc. NULL if memory ran out. */
void *rows_fetch(struct slice from, struct box box);

static inline size_t box_width(struct box box)
{
    return (size_t)(box.right - box.left);
}

static inline size_t box_height(struct box box)
{
    return (size_t)(box.top - box.bottom);
}
