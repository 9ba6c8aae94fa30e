#include "server/engines/resource.h"

#include <stdlib.h>

#include "server/engines/journal.h"
#include "server/engines/query.h"
#include "server/pixels/convert.h"

/* Pixels cross in bands of about this size, which stay in the cache between the two copies. */
#define BAND_SIZE (256 * KIB)

static void store_destroy(void *object)
{
    struct texture_store *store = object;
    counted_release(store->view);
    if (store->in_mesa.name && mesa_use(&store->engines->mesa))
        mesa_texture_destroy(&store->engines->mesa, &store->in_mesa);
}

struct texture_store *texture_store_new(struct engines *engines, struct texture *texture)
{
    struct texture_store *store = counted_new(sizeof *store, store_destroy);
    if (engines_afford(engines, store, "a texture")) {
        store->engines = engines;
        store->texture = texture;
        store->in_mesa.target = texture ? texture->target : TARGET_2D;
    }
    return store;
}

static void destroy(void *object)
{
    struct resource *resource = object;
    if (resource->in_mesa.place.name && mesa_use(&resource->engines->mesa))
        mesa_image_destroy(&resource->engines->mesa, &resource->in_mesa);
    journal_free(resource->journal);
    counted_release(resource->image);
    counted_release(resource->store);
    free(resource->blocks);
}

static enum image_format image_format_of(const struct internal_format *format)
{
    if (!components_of(format->base).count)
        return format->floating ? IMAGE_DEPTH32F_STENCIL8 : IMAGE_DEPTH24_STENCIL8;
    for (unsigned channel = 0; channel < CHANNEL_COUNT; channel++)
        if (format->bits[channel] > 8)
            return IMAGE_RGBA32F;
    return IMAGE_RGBA8;
}

struct coding coding_of(enum image_format format)
{
    static const struct coding codings[] = {
        [IMAGE_RGBA8] = {GL_RGBA, GL_UNSIGNED_BYTE},
        [IMAGE_RGBA32F] = {GL_RGBA, GL_FLOAT},
        [IMAGE_DEPTH24_STENCIL8] = {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
        [IMAGE_DEPTH32F_STENCIL8] = {GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV},
    };
    return codings[format];
}

/* Mesa gets compressed texels decoded, and has two formats for stencil values. Depths without them
 * get a third, since a clear that must spare those bits is slow. */
static GLenum format_in_mesa(const struct internal_format *format, bool padded)
{
    if (padded)
        return GL_RGBA8;
    if (format->base == GL_DEPTH_COMPONENT && !format->floating)
        return GL_DEPTH_COMPONENT24;
    if (!components_of(format->base).count)
        return format->floating ? GL_DEPTH32F_STENCIL8 : GL_DEPTH24_STENCIL8;
    if (!format->block_size)
        return format->name;
    if (format->srgb)
        return format->base == GL_RGB ? GL_SRGB8 : GL_SRGB8_ALPHA8;
    return format->base == GL_RGB ? GL_RGB8 : GL_RGBA8;
}

struct resource *resource_new(struct engines *engines, const struct level *level,
                              struct texture_store *store, bool window)
{
    const struct image_info info = {
        .format = image_format_of(level->format),
        .base = level->format->base,
        .srgb = level->format->srgb,
        .width = (uint32_t)level->width,
        .height = (uint32_t)level->height,
        .depth = (uint32_t)level->depth,
        .samples = (uint32_t)MAX(level->samples, 1),
    };
    struct resource *resource = counted_new(sizeof *resource, destroy);
    if (resource) {
        if (store)
            counted_retain(store);
        resource->engines = engines;
        resource->store = store ? store : texture_store_new(engines, NULL);
        resource->image = image_new(engines->native, &info);
    }
    if (!engines_afford(engines, resource && resource->store && resource->image, "an image")) {
        counted_release(resource);
        return NULL;
    }
    resource->info = image_info(resource->image);
    resource->format = level->format;
    const bool padded = window && level->format->base == GL_RGB;
    resource->in_mesa = (struct mesa_image){.internal = format_in_mesa(level->format, padded),
                                            .coding = coding_of(info.format),
                                            .width = level->width,
                                            .height = level->height,
                                            .depth = level->depth,
                                            .flipped = window,
                                            .padded = padded};
    return resource;
}

static void join(struct region *region, struct region more)
{
    if (more.buffers && region->buffers)
        *region = (struct region){
            box_join(region->box, more.box), MIN(region->first_layer, more.first_layer),
            MAX(region->last_layer, more.last_layer), region->buffers | more.buffers};
    else if (more.buffers)
        *region = more;
}

void resource_note(struct resource *resource, enum engine engine, struct region region)
{
    join(&resource->newer[engine], region);
    resource->store->newer[engine] = true;
    resource->store->edits++;
    if (resource->blocks) {
        free(resource->blocks);
        resource->blocks = NULL;
    }
}

void resource_note_match(struct resource *resource, enum engine engine, struct region region)
{
    struct region *newer = &resource->newer[engine];
    if (box_holds(region.box, newer->box) && region.first_layer <= newer->first_layer &&
        region.last_layer >= newer->last_layer)
        newer->buffers &= ~region.buffers;
}

void resource_give_to_mesa(struct resource *resource, struct box box, const char *reason)
{
    if (box_is_empty(box))
        return;
    resource->mesa_reach = resource->fallback ? box_join(resource->mesa_reach, box) : box;
    if (!resource->fallback)
        resource->fallback = reason;
}

void resource_note_fresh(struct resource *resource, struct region region)
{
    if ((region.buffers & ~(GLbitfield)GL_STENCIL_BUFFER_BIT) &&
        box_holds(region.box, resource->mesa_reach)) {
        resource->fallback = NULL;
        resource->returns = 0;
    }
}

/* Calls `cross` for each band of the region that `from` has newer, with room for its rows. */
static void cross_in_bands(struct resource *resource, enum engine from,
                           void (*cross)(struct resource *, struct region band, size_t stride))
{
    struct engines *engines = resource->engines;
    const struct region region = resource->newer[from];
    size_t stride =
        (size_t)(region.box.right - region.box.left) * image_pixel_size(resource->info->format);
    /* A multisampled band would cost a staging image of its own. */
    int32_t step = resource->info->samples > 1
                       ? region.box.top
                       : (int32_t)(BAND_SIZE / stride / TILE_SIDE + 1) * TILE_SIDE;
    resource->newer[from].buffers = 0;
    if (!engines_afford(engines, bytes_reserve(&engines->rows, 2 * stride * (size_t)step),
                        "a picture in Mesa"))
        return;
    for (uint32_t layer = region.first_layer; layer <= region.last_layer; layer++) {
        for (int32_t y = region.box.bottom / step * step; y < region.box.top; y += step) {
            struct box band = box_meet(region.box, (struct box){0, y, INT32_MAX, y + step});
            cross(resource, region_of(band, layer, region.buffers), stride);
        }
    }
    engines_check_mesa(engines);
}

static void pull_band(struct resource *resource, struct region band, size_t stride)
{
    struct engines *engines = resource->engines;
    const GLint box[4] = {band.box.left, band.box.bottom, band.box.right - band.box.left,
                          band.box.top - band.box.bottom};
    uint8_t *rows = engines->rows.data;
    mesa_image_read(&engines->mesa, &resource->in_mesa, box, (GLint)band.first_layer, rows);
    GLenum base = resource->format->base;
    if (base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY) {
        const struct coding coding = resource->in_mesa.coding;
        const struct conversion spreading = {coding, coding, .stored_base = base,
                                             .keeps_range = true};
        uint8_t *spread = rows + stride * (size_t)box[3];
        convert_rows(&spreading, (size_t)box[2], (size_t)box[3], spread, stride, rows, stride);
        rows = spread;
    }
    image_write(resource->image, band.box, band.first_layer, band.buffers, rows, (ptrdiff_t)stride);
}

struct image *resource_pull(struct resource *resource)
{
    if (resource->newer[ENGINE_MESA].buffers && engines_use_mesa(resource->engines, "a picture"))
        cross_in_bands(resource, ENGINE_MESA, pull_band);
    return resource->image;
}

bool resource_is_all_in_mesa(const struct resource *resource)
{
    const struct image_info *info = resource->info;
    return resource->newer[ENGINE_MESA].buffers && info->format == IMAGE_RGBA8 &&
           (info->base == GL_RGBA || info->base == GL_RGB) && info->depth == 1 &&
           info->samples == 1 &&
           box_holds(resource->newer[ENGINE_MESA].box, resource_box(resource));
}

const uint32_t *resource_read_row(struct resource *resource, unsigned row)
{
    struct engines *engines = resource->engines;
    const struct box band = resource_row(resource, row);
    const GLint box[4] = {0, band.bottom, band.right, band.top - band.bottom};
    if (!engines_afford(engines, bytes_reserve(&engines->rows, box_area(band) * sizeof(uint32_t)),
                        "a picture in Mesa") ||
        !engines_use_mesa(engines, "a picture"))
        return NULL;
    mesa_image_read(&engines->mesa, &resource->in_mesa, box, 0, engines->rows.data);
    return engines_check_mesa(engines) ? (const uint32_t *)engines->rows.data : NULL;
}

static void push_band(struct resource *resource, struct region band, size_t stride)
{
    struct engines *engines = resource->engines;
    const GLint box[4] = {band.box.left, band.box.bottom, band.box.right - band.box.left,
                          band.box.top - band.box.bottom};
    const bool flipped = resource->in_mesa.flipped;
    const bool by_sample = resource->info->samples > 1 && band.buffers == GL_COLOR_BUFFER_BIT;
    uint8_t *rows = engines->rows.data;
    if (by_sample)
        query_count_in_mesa(engines, NULL);
    for (unsigned sample = 0; sample < (by_sample ? resource->info->samples : 1); sample++) {
        image_read(resource->image, band.box, band.first_layer, by_sample ? (int)sample : RESOLVED,
                   flipped ? rows + stride * (size_t)(box[3] - 1) : rows,
                   flipped ? -(ptrdiff_t)stride : (ptrdiff_t)stride);
        mesa_image_write(&engines->mesa, &resource->in_mesa, box, (GLint)band.first_layer, sample,
                         rows);
    }
}

void resource_define(struct resource *resource)
{
    struct mesa_texture *texture = resource->info->samples > 1 ? NULL : &resource->store->in_mesa;
    if (resource->in_mesa.place.name)
        return;
    if (texture && !texture->name)
        mesa_texture_init(texture, texture->target);
    mesa_image_init(&resource->in_mesa, texture, resource->face, resource->level);
    engines_check_mesa(resource->engines);
}

void resource_push(struct resource *resource)
{
    resource_define(resource);
    const struct region *newer = &resource->newer[ENGINE_NATIVE];
    if (!newer->buffers || resource->engines->failure)
        return;
    /* All of it at once keeps every thread busy, which band after band would not. */
    image_finish(resource->image);
    cross_in_bands(resource, ENGINE_NATIVE, push_band);
}

struct image *resource_overwrite(struct resource *resource, struct region region)
{
    resource_note_match(resource, ENGINE_MESA, region);
    resource_pull(resource);
    resource_note(resource, ENGINE_NATIVE, region);
    if (resource_buffers(resource) == DEPTH_STENCIL_BITS)
        journal_note_write(resource, region.buffers);
    resource_note_fresh(resource, region);
    return resource->image;
}
