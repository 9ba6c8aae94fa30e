#include "server/stream/shrink.h"

enum {
    TILE_PIXELS = TILE_SIDE * TILE_SIDE,
    LINE_PIXELS = SHRINK_MAX * TILE_SIDE,
};

/* The source tiles that one small tile is made of. */
struct block {
    struct tile tiles[SHRINK_MAX][SHRINK_MAX];
    unsigned width; /* In source pixels. */
    unsigned height;
};

/* Sums of pixels. Each word holds two channels, with 16 bits for each. */
struct sums {
    uint32_t red_blue[LINE_PIXELS];
    uint32_t green_alpha[LINE_PIXELS];
};

#define TWO_CHANNELS 0x00ff00ffU
#define INLINE static inline __attribute__((always_inline))

/* Returns whether the block is all one colour. */
static bool gather_block(const struct shrinker *shrinker, struct block *block, unsigned column,
                         unsigned row)
{
    const struct picture *source = &shrinker->source;
    unsigned factor = shrinker->factor;
    block->width = tile_extent(source->width / factor, column) * factor;
    block->height = tile_extent(source->height / factor, row) * factor;
    bool blank = true;
    for (unsigned y = 0; y < tiles_along(block->height); y++) {
        for (unsigned x = 0; x < tiles_along(block->width); x++) {
            struct tile tile = source->tile(source->self, column * factor + x, row * factor + y);
            block->tiles[y][x] = tile;
            blank &= !tile.pixels && tile.color == block->tiles[0][0].color;
        }
    }
    return blank;
}

/* Adds up `factor` rows of the block, from row `first` on. They can lie in two rows of tiles. */
INLINE void sum_rows(struct sums *restrict sums, const struct block *block, unsigned first,
                     unsigned factor)
{
    for (unsigned column = 0; column < tiles_along(block->width); column++) {
        uint32_t blanks[SHRINK_MAX][TILE_SIDE];
        const uint32_t *rows[SHRINK_MAX];
        for (unsigned i = 0; i < factor; i++) {
            const struct tile *tile = &block->tiles[(first + i) / TILE_SIDE][column];
            if (!tile->pixels)
                for (unsigned x = 0; x < TILE_SIDE; x++)
                    blanks[i][x] = tile->color;
            rows[i] =
                tile->pixels ? tile->pixels + (first + i) % TILE_SIDE * tile->stride : blanks[i];
        }
        size_t start = (size_t)column * TILE_SIDE;
        for (size_t x = 0, width = tile_extent(block->width, column); x < width; x++) {
            uint32_t red_blue = 0;
            uint32_t green_alpha = 0;
            for (unsigned i = 0; i < factor; i++) {
                red_blue += rows[i][x] & TWO_CHANNELS;
                green_alpha += rows[i][x] >> 8 & TWO_CHANNELS;
            }
            sums->red_blue[start + x] = red_blue;
            sums->green_alpha[start + x] = green_alpha;
        }
    }
}

/* The rounded means of two channels over a square, from the sums of its columns. */
INLINE uint32_t mean(const uint32_t *columns, unsigned factor)
{
    unsigned count = factor * factor;
    uint32_t sum = count / 2 * 0x00010001U;
    for (unsigned i = 0; i < factor; i++)
        sum += columns[i];
    if (factor == 3)
        return (uint16_t)sum / count | (uint32_t)((uint16_t)(sum >> 16) / count) << 16;
    return sum / count & TWO_CHANNELS;
}

/* Each factor gets its own copy of this, so that the loops unroll and vectorise. */
INLINE void shrink_block(uint32_t *restrict pixels, const struct block *block, unsigned factor)
{
    struct sums sums;
    size_t width = block->width / factor;
    for (unsigned y = 0; y < block->height; y += factor, pixels += TILE_SIDE) {
        sum_rows(&sums, block, y, factor);
        for (size_t x = 0; x < width; x++)
            pixels[x] = mean(&sums.red_blue[x * factor], factor) |
                        mean(&sums.green_alpha[x * factor], factor) << 8;
    }
}

static struct tile shrunk_tile(void *self, unsigned column, unsigned row)
{
    const struct shrinker *shrinker = self;
    struct block block = {0};
    if (gather_block(shrinker, &block, column, row))
        return block.tiles[0][0];

    size_t index = (size_t)row * tiles_along(shrinker->source.width / shrinker->factor) + column;
    uint32_t *pixels = (uint32_t *)shrinker->tiles.data + index * TILE_PIXELS;
    if (shrinker->factor == 2)
        shrink_block(pixels, &block, 2);
    else if (shrinker->factor == 3)
        shrink_block(pixels, &block, 3);
    else
        shrink_block(pixels, &block, 4);
    return (struct tile){.pixels = pixels, .stride = TILE_SIDE};
}

bool shrinker_wrap(struct shrinker *shrinker, struct picture *picture, unsigned factor)
{
    shrinker->source = *picture;
    shrinker->factor = factor;
    picture->width /= factor;
    picture->height /= factor;
    picture->tile = shrunk_tile;
    picture->self = shrinker;
    size_t tiles = (size_t)tiles_along(picture->width) * tiles_along(picture->height);
    return bytes_reserve(&shrinker->tiles, tiles * TILE_PIXELS * sizeof(uint32_t));
}

void shrinker_destroy(struct shrinker *shrinker)
{
    bytes_destroy(&shrinker->tiles);
}
