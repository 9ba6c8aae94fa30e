#include "tests/stream/loop.h"

#include <stdlib.h>

static void keep_frame(void *user, const fl_frame *frame)
{
    struct loop *loop = user;
    loop->shown.size = 0;
    bytes_append(&loop->shown, frame->pixels, (size_t)frame->width * frame->height * 4);
    loop->changed = frame->changed;
    loop->pictures++;
}

static void carry(void *self, const Wire__ServerMessage *message)
{
    struct loop *loop = self;
    struct bytes wire = {0};
    message_append(&wire, &message->base);
    pthread_mutex_lock(&loop->lock);
    loop->size += wire.size;
    loop->largest_message = MAX(loop->largest_message, wire.size);
    const Wire__ServerMessage *received =
        message_unpack(&loop->arena, &wire__server_message__descriptor,
                       wire.data + MESSAGE_PREFIX_SIZE, wire.size - MESSAGE_PREFIX_SIZE);
    const Wire__Frame *part = received->frame;
    for (size_t i = 0; i < part->n_patches; i++)
        loop->codecs |= part->patches[i]->channels ? 1U << part->patches[i]->codec : 0;
    if (!loop->fault)
        loop->fault = assembler_add(&loop->assembler, part, &loop->request, 16384);
    if (!loop->fault && part->last)
        assembler_deliver(&loop->assembler);
    pthread_mutex_unlock(&loop->lock);
    bytes_destroy(&wire);
}

struct loop *loop_new(unsigned threads, uint32_t width, uint32_t height)
{
    struct loop *loop = calloc(1, sizeof *loop);
    pthread_mutex_init(&loop->lock, NULL);
    loop->pool = pool_new(threads);
    loop->stream = stream_new(loop->pool, &(struct outlet){carry, loop});
    loop_resize(loop, width, height);
    return loop;
}

void loop_free(struct loop *loop)
{
    stream_free(loop->stream);
    pool_free(loop->pool);
    assembler_destroy(&loop->assembler);
    arena_destroy(&loop->arena);
    bytes_destroy(&loop->shown);
    free(loop->drawn);
    free(loop);
}

void loop_resize(struct loop *loop, uint32_t width, uint32_t height)
{
    free(loop->drawn);
    loop->width = width;
    loop->height = height;
    loop->drawn = calloc((size_t)width * height, sizeof *loop->drawn);
}

/* The picture as an engine has it, bottom row first. */
struct canvas {
    uint32_t width;
    uint32_t height;
    uint32_t *pixels;
};

/* Of the tiles that are one colour, every other says so, as one engine does and the other not. */
static struct tile view_tile(void *self, unsigned column, unsigned row)
{
    const struct canvas *canvas = self;
    struct tile tile = {.stride = canvas->width};
    tile.pixels = canvas->pixels + (row * tile.stride + column) * TILE_SIDE;
    bool blank = (column + row) % 2;
    for (size_t y = 0; y < tile_extent(canvas->height, row); y++)
        for (size_t x = 0; x < tile_extent(canvas->width, column); x++)
            blank &= tile.pixels[y * tile.stride + x] == tile.pixels[0];
    return blank ? (struct tile){.color = tile.pixels[0]} : tile;
}

const char *loop_present(struct loop *loop, Wire__Present present)
{
    size_t width = loop->width;
    struct canvas canvas = {loop->width, loop->height, malloc(width * loop->height * 4)};
    for (size_t y = 0; y < loop->height; y++)
        for (size_t x = 0; x < width; x++)
            canvas.pixels[y * width + x] = loop->drawn[(loop->height - 1 - y) * width + x];

    present.surface = 1;
    loop->request = (struct request){.order = {.callback = keep_frame, .user = loop},
                                     .surface = 1,
                                     .incremental = present.incremental || present.window,
                                     .window = present.window};
    loop->size = loop->codecs = 0;
    struct picture picture = {
        .width = loop->width, .height = loop->height, .tile = view_tile, .self = &canvas};
    const char *fault = stream_check(&present, &picture);
    if (!fault && !stream_present(loop->stream, &present, &picture))
        fault = "memory ran out";
    free(canvas.pixels); /* The background must have its own copy by now. */
    stream_drain(loop->stream);
    return fault;
}
