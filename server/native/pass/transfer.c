/* Moves pixels into and out of images, after the passes that they depend on. */
#include "server/native/pass/pass.h"
#include "server/native/storage/texels.h"

struct image *image_new(struct native *native, const struct image_info *info)
{
    struct image *image = storage_new(info, native->kernels);
    if (native_afford(native, image))
        image->native = native;
    history_forget(&native->history, image);
    return image;
}

const struct image_info *image_info(const struct image *image)
{
    return &image->info;
}

static void end_frame(struct native *native)
{
    native->meshes.frame += native->drawn;
    native->drawn = false;
}

void image_read(struct image *image, struct box box, unsigned layer, int sample, void *rows,
                ptrdiff_t stride)
{
    end_frame(image->native);
    copy_finish(image);
    if (image->writer)
        pass_draw(image->writer, box);
    native_afford(image->native, texels_read(image, box, layer, sample, rows, stride));
}

void image_write(struct image *image, struct box box, unsigned layer, GLbitfield buffers,
                 const void *rows, ptrdiff_t stride)
{
    history_forget(&image->native->history, image);
    image_release_readers(image, NULL);
    image_settle(image);
    native_afford(image->native, texels_write(image, box, layer, buffers, rows, stride));
}

void image_prepare(struct image *image, struct box box)
{
    if (box_is_empty(box))
        return;
    end_frame(image->native);
    if (image->copy.from)
        copy_prepare(image);
    if (image->writer)
        pass_bin(image->writer);
    if (image->info.samples > 1)
        native_afford(image->native, texels_allocate(image));
}

struct tile image_tile(struct image *image, unsigned column, unsigned row)
{
    if (image->copy.from)
        copy_tile(image, column, row);
    if (image->writer)
        pass_draw_tile(image->writer, column, row);
    size_t number = tile_number(image, 0, column, row);
    const struct image_tile *tile = &image->tiles[number];
    if (!tile->only_texels && (!tile->main.varied || (image->info.samples > 1 && !image->texels)))
        return (struct tile){.color = tile->main.value};
    if (!tile->only_texels && image->info.samples == 1)
        return (struct tile){.pixels = tile->main.words, .stride = TILE_SIDE};
    texels_update_tile(image, number);
    struct box box = tile_box(image, number);
    return (struct tile){.pixels = image->texels + texel_place(image, 0, box.left, box.bottom),
                         .stride = texel_place(image, 0, 0, 1)};
}

void image_finish(struct image *image)
{
    end_frame(image->native);
    image_settle(image);
}
