/* The kernels of the tier that is being compiled. Each has the tier's name added to its own. */
#pragma once

#include "server/native/simd/kernels.h"
#include "server/native/simd/vector.h"

/* Code outside the tiers may include their headers, and use what is inline. */
#define JOIN_NAMES(name, tier) name##_##tier
#define WITH_TIER(name, tier) JOIN_NAMES(name, tier)
#define TIERED(name) WITH_TIER(name, TIER)

/* For a loop that needs all the registers to itself. */
#define APART static __attribute__((noinline))

/* Runs the next statement for each lane. Unrolling lets arrays of addresses stay in registers. */
#define FOR_EACH_LANE(lane) _Pragma("GCC unroll 16") for (size_t lane = 0; (lane) < LANES; (lane)++)

/* Reads the four floats that start at each lane's place. */
INLINE void load_places(const float4 *fours, const uint32_t places[LANES], vfloat result[4])
{
    const void *addresses[LANES];
    FOR_EACH_LANE (lane)
        addresses[lane] = (const float *)fours + places[lane];
    load_fours(addresses, result);
}

/* Keeps the compiler from taking a vector apart in registers, which is slower than reading its
 * lanes back from memory. */
INLINE void store_for_lanes(uint32_t memory[LANES], vint vector)
{
    store_int(memory, vector);
    __asm__("" : "+m"(*(uint32_t(*)[LANES])memory));
}

/* Reads the two words that start at each lane's place. */
INLINE void load_twos_at(const uint32_t *words, const uint32_t places[LANES], vint result[2])
{
    const uint32_t *addresses[LANES];
    __asm__ volatile("" : "+r"(places)); /* Or all places would be read at once, and spilled. */
    FOR_EACH_LANE (lane)
        addresses[lane] = words + places[lane];
    load_twos(addresses, result);
}

INLINE void scatter(uint32_t *words, const int32_t places[LANES], const uint32_t values[LANES])
{
    FOR_EACH_LANE (lane)
        words[places[lane]] = values[lane];
}

extern const struct kernels TIERED(kernels);

void TIERED(list_vertices)(struct chunk *chunk);
void TIERED(unpack_meshlet)(struct chunk *chunk, uint32_t first);
void TIERED(transform_vertices)(struct chunk *chunk);
void TIERED(cull_triangles)(struct chunk *chunk);
void TIERED(shade_vertices)(struct chunk *chunk);
void TIERED(light_vertices)(const struct light_set *lights, struct vertex_block *block,
                            unsigned count);
void TIERED(resolve)(const uint32_t *samples, size_t count, uint32_t *colors);
void TIERED(draw_triangles)(const struct triangle **triangles, size_t count, enum side side,
                            const struct tile_target *target);
bool TIERED(make_clusters)(const struct chunk *chunk, struct scratch *scratch,
                           const struct cluster **list);
void TIERED(bound_shadows)(const struct texture_binding *map, unsigned face, int32_t row);
void TIERED(fill_words)(uint32_t *words, size_t count, uint32_t value);
bool TIERED(is_uniform)(const uint8_t *rows, ptrdiff_t stride, size_t width, size_t height);
void TIERED(draw_small_triangles)(const struct chunk *chunk, struct binner *binner);
void TIERED(shade_groups)(const struct deferred_group *const *groups, size_t count,
                          const struct tile_target *target);
void TIERED(fill_primitive)(const struct primitive *primitive, const struct tile_target *target);
