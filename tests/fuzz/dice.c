#include "tests/fuzz/dice.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static unsigned short dice[3];

void dice_seed(unsigned seed)
{
    dice[0] = (unsigned short)(seed >> 16);
    dice[1] = (unsigned short)seed;
    dice[2] = 1;
    nrand48(dice);
}

uint32_t roll(size_t sides)
{
    return (uint32_t)(erand48(dice) * (double)sides);
}

uint64_t roll_edge(void)
{
    uint64_t power = BIT(ONE_OF(6, 7, 8, 12, 14, 15, 16, 24, 28, 29, 30, 31, 31, 32, 32, 62, 63));
    return (one_in(4) ? 0 - power : power) + roll(3) - 1;
}

uint32_t roll_whole(void)
{
    if (one_in(16))
        return one_in(2) ? (uint32_t)roll_edge() : 0 - roll(80);
    return one_in(4) ? roll(80) : roll(5);
}

static double tame_real(void)
{
    return one_in(3) ? roll(5) * 0.5 - 1 : erand48(dice) * 2.4 - 1.2;
}

static double wild_real(void)
{
    static const double extremes[] = {NAN,  INFINITY, FLT_MAX, FLT_MIN, 1e-42, 1e-20, 1e-6,   0,
                                      1e30, 1e19,     0x1p31,  0x1p24,  65536, 4096,  DBL_MAX};
    double size = one_in(2) ? extremes[roll(COUNT_OF(extremes))] : roll(200);
    return one_in(3) ? -size : size;
}

double roll_real(void)
{
    return one_in(5) ? wild_real() : tame_real();
}

void roll_array(enum value_type type, void *array, size_t count)
{
    uint32_t rarity = ONE_OF(0, 0, 0, 3, 20);
    bool noise = one_in(2);
    for (size_t i = 0; i < count; i++) {
        bool wild = rarity && one_in(rarity);
        double real = wild ? wild_real() : tame_real();
        float single = (float)real;
        uint64_t whole = wild ? roll_edge() : noise ? roll(BIT(32)) : (uint64_t)roll(4) - 1;
        const void *value = type == TYPE_FLOAT ? (const void *)&single : &whole;
        memcpy((uint8_t *)array + i * value_size(type), type == TYPE_DOUBLE ? &real : value,
               value_size(type));
    }
}
