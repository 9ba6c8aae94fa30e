#include "server/engines/rows.h"

#include <stdlib.h>

#include "server/pixels/s3tc.h"
#include "server/pixels/transfer.h"

static size_t stride_of(const struct resource *resource, struct box box)
{
    return box_width(box) * image_pixel_size(resource->info->format);
}

/* The rows of a box that lie in the same row of tiles as `y`. */
static struct box band_at(struct box box, int32_t y)
{
    return (struct box){box.left, y, box.right, MIN(box.top, (y / TILE_SIDE + 1) * TILE_SIDE)};
}

static uint8_t *band_rows(struct resource *resource, struct box box)
{
    struct engines *engines = resource->engines;
    size_t size = stride_of(resource, box) * MIN(box_height(box), TILE_SIDE);
    return engines_afford(engines, bytes_reserve(&engines->rows, size), "pixels")
               ? engines->rows.data
               : NULL;
}

void rows_read(struct slice from, struct box box, struct conversion how, void *rows, size_t stride)
{
    struct image *image = resource_pull(from.resource);
    how.from = coding_of(from.resource->info->format);
    how.keeps_range &= from.resource->format->floating;
    if (conversion_is_copy(&how)) {
        image_read(image, box, from.layer, RESOLVED, rows, (ptrdiff_t)stride);
        return;
    }
    const size_t own_stride = stride_of(from.resource, box);
    uint8_t *own = band_rows(from.resource, box);
    if (box_height(box) > TILE_SIDE)
        image_finish(image);
    for (struct box band = band_at(box, box.bottom); own && !box_is_empty(band);
         band = band_at(box, band.top)) {
        image_read(image, band, from.layer, RESOLVED, own, (ptrdiff_t)own_stride);
        convert_rows(&how, box_width(band), box_height(band),
                     (uint8_t *)rows + (size_t)(band.bottom - box.bottom) * stride, stride, own,
                     own_stride);
    }
}

void rows_write_buffers(struct slice to, struct box box, GLbitfield buffers, struct conversion how,
                        const void *rows, size_t stride)
{
    struct image *image = resource_overwrite(to.resource, region_of(box, to.layer, buffers));
    how.to = coding_of(to.resource->info->format);
    how.stored_base = to.resource->format->base;
    how.keeps_range = to.resource->format->floating;
    const bool cuts_out = s3tc_cuts_out(to.resource->format);
    if (conversion_is_copy(&how) && !cuts_out) {
        image_write(image, box, to.layer, buffers, rows, (ptrdiff_t)stride);
        return;
    }
    const size_t own_stride = stride_of(to.resource, box);
    uint8_t *own = band_rows(to.resource, box);
    for (struct box band = band_at(box, box.bottom); own && !box_is_empty(band);
         band = band_at(box, band.top)) {
        convert_rows(&how, box_width(band), box_height(band), own, own_stride,
                     (const uint8_t *)rows + (size_t)(band.bottom - box.bottom) * stride, stride);
        if (cuts_out)
            s3tc_cut_out(own, box_width(band) * box_height(band));
        image_write(image, band, to.layer, buffers, own, (ptrdiff_t)own_stride);
    }
}

void rows_write(struct slice to, struct box box, struct conversion how, const void *rows,
                size_t stride)
{
    GLbitfield buffers = (format_has_depth(how.from.format) ? GL_DEPTH_BUFFER_BIT : 0) |
                         (format_has_stencil(how.from.format) ? GL_STENCIL_BUFFER_BIT : 0);
    rows_write_buffers(to, box, buffers ? buffers : GL_COLOR_BUFFER_BIT, how, rows, stride);
}

void *rows_fetch(struct slice from, struct box box)
{
    size_t stride = stride_of(from.resource, box);
    void *rows = malloc(stride * box_height(box));
    if (engines_afford(from.resource->engines, rows, "pixels"))
        image_read(resource_pull(from.resource), box, from.layer, RESOLVED, rows,
                   (ptrdiff_t)stride);
    return rows;
}

static bool is_plain_copy(struct slice to, struct slice from, const struct machine *transfer)
{
    const struct image_info *a = to.resource->info;
    const struct image_info *b = from.resource->info;
    bool is_color = resource_buffers(to.resource) == GL_COLOR_BUFFER_BIT;
    return a != b && !to.layer && !from.layer && a->format == b->format &&
           a->format != IMAGE_RGBA32F && !s3tc_cuts_out(to.resource->format) &&
           (a->base == b->base || !is_color) &&
           !(transfer && transfer_changes(transfer, coding_of(b->format).format));
}

void rows_copy(struct slice to, int32_t x, int32_t y, struct slice from, struct box box,
               GLbitfield buffers, const struct machine *transfer)
{
    const struct box source = box_meet(box, resource_box(from.resource));
    if (box_is_empty(source))
        return;
    x += source.left - box.left;
    y += source.bottom - box.bottom;
    const struct box place = {x, y, x + source.right - source.left, y + source.top - source.bottom};
    if (is_plain_copy(to, from, transfer)) {
        struct image *image = resource_pull(from.resource);
        image_copy(resource_overwrite(to.resource, region_of(place, 0, buffers)), x, y, image,
                   source, buffers);
        return;
    }
    void *rows = rows_fetch(from, source);
    const struct conversion how = {coding_of(from.resource->info->format), .transfer = transfer};
    if (rows)
        rows_write_buffers(to, place, buffers, how, rows, stride_of(from.resource, source));
    free(rows);
}
