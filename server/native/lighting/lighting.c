#include "server/native/lighting/lighting.h"

#include <math.h>

void light_vertices_plainly(const struct light_set *lights, struct vertex_block *block,
                            unsigned count)
{
    for (unsigned at = 0; at < count; at++) {
        float material[MATERIAL_PROPERTIES][4];
        for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++)
            for (unsigned c = 0; c < 4; c++)
                material[property][c] = block->material[property][c][at];
        const float eye[3] = {block->eye[0][at], block->eye[1][at], block->eye[2][at]};
        const float normal[3] = {block->normal[0][at], block->normal[1][at], block->normal[2][at]};
        float primary[3];
        float specular[3];
        light_vertex(&lights->sources, material, eye, normal, primary, specular);
        for (unsigned c = 0; c < 3; c++) {
            block->primary[c][at] = primary[c];
            block->specular[c][at] = specular[c];
        }
    }
}

struct power power_of(float exponent)
{
    if (!(exponent >= 1 && exponent <= 128) || exponent != (float)(int)exponent)
        return (struct power){.exponent = exponent};
    return (struct power){exponent, (unsigned)exponent, exp2f(-64 / exponent)};
}

void light_set_init(struct light_set *lights, const struct gl_state *state)
{
    light_sources_init(&lights->sources, state);
    for (unsigned i = 0; i < lights->sources.count; i++)
        if (lights->sources.source[i].spot)
            lights->focus[i] = power_of(lights->sources.source[i].light->spot_exponent);
}
