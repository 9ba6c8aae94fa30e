#include "server/native/lighting/lighting.h"

#include <math.h>

/* Makes sources whose lights are dimmed as the shadows at one vertex say. */
static void cast_shadows(struct light_sources *sources, struct light dimmed[LIGHT_COUNT],
                         const struct vertex_block *block, unsigned at)
{
    FOR_EACH_BIT (i, block->shadowed) {
        dimmed[i] = *sources->source[i].light;
        sources->source[i].light = &dimmed[i];
        for (unsigned c = 0; c < 3; c++) {
            dimmed[i].diffuse[c] *= block->visible[i][at];
            dimmed[i].specular[c] *= block->visible[i][at];
        }
    }
}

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
        struct light_sources sources = lights->sources;
        struct light dimmed[LIGHT_COUNT];
        cast_shadows(&sources, dimmed, block, at);
        light_vertex(&sources, material, eye, normal, primary, specular);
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
