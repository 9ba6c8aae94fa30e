#include "server/native/state/pixel_lights.h"

#include <math.h>
#include <string.h>

#include "proto/state/matrix.h"

/* Of three numbers of a matrix, `step` apart. */
static float length_of(const float *first, size_t step)
{
    return hypotf(hypotf(first[0], first[step]), first[2 * step]);
}

bool shadow_face_init(struct shadow_face *face, const float to_clip[16])
{
    for (size_t i = 0; i < 16; i++)
        face->to_map[i] = i % 4 == 3 ? to_clip[i] : (to_clip[i] + to_clip[i | 3]) / 2;
    bool has_inverse = matrix_invert(face->from_map, face->to_map);
    face->width = length_of(face->from_map, 1);
    face->depth_rate = length_of(face->to_map + 2, 4);
    face->w_rate = length_of(face->to_map + 3, 4);
    return has_inverse;
}

bool shadow_map_fits(const struct texture_view *map, unsigned face_count)
{
    const struct image_info *info = &map->image[0][0]->info;
    return map->target == TARGET_2D && info->format == IMAGE_DEPTH24_STENCIL8 &&
           map->sampler.compare_mode == GL_NONE && info->width >= LEAST_SHADOW_SIDE &&
           info->height == info->width * face_count;
}

size_t pixel_lights_size(const struct native_setup *setup)
{
    size_t faces = 0;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        faces += setup->per_pixel->shadow[i].map ? setup->per_pixel->shadow[i].face_count : 0;
    return sizeof(struct pixel_lights) + faces * sizeof(struct shadow_face);
}

static uint64_t varied_slots_of(const struct render_state *render, const struct native_setup *setup)
{
    return (setup->slots & MATERIAL_SLOTS) | render->tracked_slots;
}

/* The slots of a property, on the sides that are lit. */
static uint64_t slots_of(const struct render_state *render, unsigned property)
{
    uint64_t front = BIT(SLOT_MATERIAL + property);
    return render->lit_sides == 2 ? front | front << MATERIAL_PROPERTIES : front;
}

static void add_varyings(struct pixel_lights *lights, struct render_state *render)
{
    unsigned of_color = 0; /* Properties that follow the colour on every side share one. */
    lights->position = render->varying_count++;
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        uint64_t slots = slots_of(render, property);
        bool is_color = (render->tracked_slots & slots) == slots;
        if (is_color && !of_color)
            of_color = render->varying_count++;
        lights->varying[property] = is_color                       ? of_color
                                    : lights->varied_slots & slots ? render->varying_count++
                                                                   : 0;
    }
    render->first_material = lights->position + 1;
    render->plain = false;
}

static void add_shadows(struct pixel_lights *lights, const struct render_state *render,
                        const struct pixel_lighting *asked,
                        const struct texture_binding *const maps[LIGHT_COUNT])
{
    struct shadow_face *faces = lights->faces;
    const struct light_sources *sources = &render->lights.sources;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        lights->maps[i] = asked->shadow[i].map;
    for (unsigned i = 0; i < sources->count; i++) {
        ptrdiff_t light = sources->source[i].light - render->gl.light;
        const struct shadow *shadow = &asked->shadow[light];
        if (!shadow->map)
            continue;
        memcpy(faces, shadow->faces, shadow->face_count * sizeof *faces);
        lights->shadows[lights->shadow_count++] =
            (struct bound_shadow){i, maps[light], shadow->face_count, faces};
        faces += shadow->face_count;
    }
}

void pixel_lights_init(struct pixel_lights *lights, struct render_state *render,
                       const struct native_setup *setup,
                       const struct texture_binding *const maps[LIGHT_COUNT])
{
    *lights = (struct pixel_lights){.varied_slots = varied_slots_of(render, setup),
                                    .only_shadows = setup->per_pixel->only_shadows};
    for (unsigned side = FRONT; side <= BACK; side++)
        lights->shininess[side] = power_of(render->gl.material[side][MATERIAL_SHININESS][0]);
    add_varyings(lights, render);
    add_shadows(lights, render, setup->per_pixel, maps);
    render->per_pixel = lights;
    render->defers = render->order != IN_ORDER && !render->discards;
}

bool pixel_lights_suit(const struct render_state *render, const struct native_setup *setup)
{
    const struct pixel_lights *lights = render->per_pixel;
    if (!lights || !setup->per_pixel)
        return !lights && !(setup->per_pixel && render->gl.enabled[CAP_LIGHTING]);
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        if (lights->maps[i] != setup->per_pixel->shadow[i].map)
            return false;
    FOR_EACH_BIT (slot, MATERIAL_SLOTS & ~lights->varied_slots)
        for (unsigned c = 0; c < 4; c++)
            if (state_attribute(&render->gl, slot)[c] != state_attribute(setup->state, slot)[c])
                return false;
    return lights->varied_slots == varied_slots_of(render, setup);
}
