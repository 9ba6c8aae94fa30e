/* Copies between images. One to the same place waits, so that each tile can be drawn, resolved and
 * sent while it is in the cache. */
#include <stdlib.h>

#include "server/native/pass/pass.h"

void copy_prepare(struct image *to)
{
    if (to->copy.from->writer)
        pass_bin(to->copy.from->writer);
}

void copy_tile(struct image *to, unsigned column, unsigned row)
{
    const struct image_copy *copy = &to->copy;
    size_t tile = tile_number(to, 0, column, row);
    if (copy->done[tile] || box_is_empty(box_meet(copy->box, tile_box(to, tile))))
        return;
    copy->done[tile] = true;
    if (copy->from->writer)
        pass_draw_tile(copy->from->writer, column, row);
    for (enum buffer buffer = 0; buffer < BUFFER_COUNT; buffer++)
        if (copy->buffers & buffer_bit(buffer))
            native_afford(to->native,
                          storage_copy_tile(to, copy->from, column, row, copy->box, buffer));
}

static void copy_tile_of_box(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct image *to = user;
    struct box tiles = tiles_under(to->copy.box);
    size_t width = (size_t)MAX(tiles.right - tiles.left, 1);
    copy_tile(to, tiles.left + index % width, tiles.bottom + index / width);
}

static void copy_drop(struct image *to)
{
    struct image *from = to->copy.from;
    free(to->copy.done);
    to->copy = (struct image_copy){0};
    if (from)
        from->copied_to = NULL;
    counted_release(from);
}

void copy_finish(struct image *to)
{
    struct image *from = to->copy.from;
    if (!from)
        return;
    bool is_done = true;
    FOR_EACH_TILE (column, row, to->copy.box)
        is_done &= to->copy.done[tile_number(to, 0, column, row)];
    if (!is_done) {
        copy_prepare(to);
        pool_run(to->native->pool, (size_t)box_area(tiles_under(to->copy.box)), copy_tile_of_box,
                 to);
    }
    if (from->writer && from->writer->binned)
        pass_draw(from->writer, (struct box){0});
    copy_drop(to);
}

static void copy_by_rows(struct image *to, int32_t x, int32_t y, struct image *from, struct box box,
                         GLbitfield buffers)
{
    int32_t width = box.right - box.left;
    ptrdiff_t stride = width * (ptrdiff_t)image_pixel_size(from->info.format);
    void *rows = malloc((size_t)stride * TILE_SIDE);
    if (!native_afford(to->native, rows))
        return;
    if (from->writer)
        pass_draw(from->writer, box);
    for (int32_t bottom = box.bottom; bottom < box.top; bottom += TILE_SIDE) {
        int32_t height = MIN(box.top - bottom, TILE_SIDE);
        int32_t to_bottom = y + bottom - box.bottom;
        image_read(from, (struct box){box.left, bottom, box.right, bottom + height}, 0, RESOLVED,
                   rows, stride);
        image_write(to, (struct box){x, to_bottom, x + width, to_bottom + height}, 0, buffers, rows,
                    stride);
    }
    free(rows);
}

void image_copy(struct image *to, int32_t x, int32_t y, struct image *from, struct box box,
                GLbitfield buffers)
{
    buffers &=
        image_has_depth(to) ? GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT : GL_COLOR_BUFFER_BIT;
    if (box_is_empty(box) || !buffers)
        return;
    if (x != box.left || y != box.bottom || to->info.samples > 1 ||
        to->info.format == IMAGE_RGBA32F) {
        copy_by_rows(to, x, y, from, box, buffers);
        return;
    }
    image_release_readers(to, NULL);
    if (box_holds(box, to->copy.box) && !(to->copy.buffers & ~buffers))
        copy_drop(to);
    image_settle(to);
    copy_finish(from);
    if (from->copied_to)
        copy_finish(from->copied_to);
    bool *done = calloc(tile_number(to, 1, 0, 0), sizeof *done);
    if (!native_afford(to->native, done))
        return;
    storage_will_change(to);
    counted_retain(from);
    to->copy = (struct image_copy){from, box, buffers, done};
    from->copied_to = to;
}
