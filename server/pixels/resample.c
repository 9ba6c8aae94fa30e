#include "server/pixels/resample.h"

#include <math.h>
#include <string.h>

#define TWO_CHANNELS 0x00ff00ffU
#define TWO_HALVES 0x00800080U

struct tap tap_at(double place, uint32_t count, bool linear)
{
    double first = floor(linear ? place - 0.5 : place);
    return (struct tap){
        {(uint32_t)CLAMP(first, 0, count - 1), (uint32_t)CLAMP(first + linear, 0, count - 1)},
        linear ? (float)(place - 0.5 - first) : 0};
}

/* With a share in 256ths, two channels at a time. It rounds, or each mipmap would be darker. */
static inline uint32_t mix_bytes(uint32_t first, uint32_t second, uint32_t share)
{
    uint32_t even =
        (first & TWO_CHANNELS) * (256 - share) + (second & TWO_CHANNELS) * share + TWO_HALVES;
    uint32_t odd = (first >> 8 & TWO_CHANNELS) * (256 - share) +
                   (second >> 8 & TWO_CHANNELS) * share + TWO_HALVES;
    return (even >> 8 & TWO_CHANNELS) | (odd & ~TWO_CHANNELS);
}

static void resample_bytes(const struct resampling *how, uint32_t *out, const uint32_t *first,
                           const uint32_t *second, float share)
{
    const uint32_t up = (uint32_t)lrintf(share * 256);
    for (size_t x = 0; x < how->width; x++) {
        const uint32_t *at = how->columns[x].at;
        uint32_t across = (uint32_t)(how->columns[x].share * 256 + 0.5F);
        out[x] = mix_bytes(mix_bytes(first[at[0]], first[at[1]], across),
                           mix_bytes(second[at[0]], second[at[1]], across), up);
    }
}

static inline float mix(float first, float second, float share)
{
    return first + (second - first) * share;
}

static float light_of(float code)
{
    return code <= 0.04045F ? code / 12.92F : powf((code + 0.055F) / 1.055F, 2.4F);
}

/* The light of each byte, and where the next byte takes over from it. */
struct srgb_tables {
    float light[256];
    float limit[256];
};

static const struct srgb_tables *srgb_tables(void)
{
    static struct srgb_tables tables;
    for (unsigned code = 0; !tables.light[255]; code++) {
        tables.light[code] = light_of((float)code / 255);
        tables.limit[code] = light_of(((float)code + 0.5F) / 255);
    }
    return &tables;
}

static void resample_srgb(const struct resampling *how, uint8_t *out, const uint8_t *first,
                          const uint8_t *second, float share)
{
    const struct srgb_tables *tables = srgb_tables();
    const float *light = tables->light;
    resample_bytes(how, (uint32_t *)out, (const uint32_t *)first, (const uint32_t *)second, share);
    for (size_t x = 0; x < how->width; x++) {
        const struct tap tap = how->columns[x];
        for (size_t c = 0; c < 3; c++) {
            size_t left = 4 * (size_t)tap.at[0] + c;
            size_t right = 4 * (size_t)tap.at[1] + c;
            float mean = mix(mix(light[first[left]], light[first[right]], tap.share),
                             mix(light[second[left]], light[second[right]], tap.share), share);
            unsigned code = 0;
            for (unsigned step = 128; step; step /= 2)
                code += mean >= tables->limit[code + step - 1] ? step : 0;
            out[4 * x + c] = (uint8_t)code;
        }
    }
}

static void resample_floats(const struct resampling *how, float (*out)[4], const float (*first)[4],
                            const float (*second)[4], float share)
{
    for (size_t x = 0; x < how->width; x++) {
        const struct tap tap = how->columns[x];
        for (size_t c = 0; c < 4; c++)
            out[x][c] = mix(mix(first[tap.at[0]][c], first[tap.at[1]][c], tap.share),
                            mix(second[tap.at[0]][c], second[tap.at[1]][c], tap.share), share);
    }
}

void resample_row(const struct resampling *how, void *out, const void *first, const void *second,
                  float share)
{
    const size_t size = how->pixel_size;
    if (how->blend == BLEND_BYTES)
        resample_bytes(how, out, first, second, share);
    else if (how->blend == BLEND_SRGB)
        resample_srgb(how, out, first, second, share);
    else if (how->blend == BLEND_FLOATS)
        resample_floats(how, out, first, second, share);
    else if (size == sizeof(uint32_t))
        for (size_t x = 0; x < how->width; x++)
            ((uint32_t *)out)[x] = ((const uint32_t *)first)[how->columns[x].at[0]];
    else
        for (size_t x = 0; x < how->width; x++)
            memcpy((uint8_t *)out + x * size, (const uint8_t *)first + how->columns[x].at[0] * size,
                   size);
}
