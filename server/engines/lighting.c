#include "server/engines/lighting.h"

#include "server/engines/texture.h"

static bool is_lit_per_pixel(const struct engines *engines, const struct command *command)
{
    return engines->lighting && command->draw && command->machine->state.enabled[CAP_LIGHTING] &&
           !command->machine->has_program;
}

static struct texture_view *find_map(struct engines *engines, const struct command *command,
                                     unsigned light)
{
    GLuint name = engines->lighting->map_names[light];
    struct texture *texture = map_get(&command->machine->objects->textures, name);
    struct texture_view *map = texture_is_complete(engines, texture) ? texture_pull(texture) : NULL;
    const struct resource *depth = command->target->depth_stencil;
    if (map && shadow_map_fits(map, engines->lighting->native.shadow[light].face_count) &&
        !(depth && depth->store == texture->storage))
        return map;
    engines_fail(engines, FAILURE_UNSUPPORTED, "texture %u cannot be the shadow map of GL_LIGHT%u",
                 name, light);
    return NULL;
}

const struct pixel_lighting *lighting_for_native(struct engines *engines,
                                                 const struct command *command)
{
    if (!is_lit_per_pixel(engines, command))
        return NULL;
    struct pixel_lighting *lighting = &engines->lighting->native;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        lighting->shadow[i].map =
            lighting->shadow[i].face_count ? find_map(engines, command, i) : NULL;
    return lighting;
}

void lighting_see_mesa(struct engines *engines, const struct command *command, const char *reason)
{
    if (!is_lit_per_pixel(engines, command))
        return;
    struct lighting_choice *choice = engines->lighting;
    bool has_shadows = choice->native.only_shadows;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        has_shadows |= choice->native.shadow[i].face_count > 0;
    if (has_shadows)
        engines_fail(engines, FAILURE_UNSUPPORTED,
                     "only the native engine draws shadows, and this goes to Mesa because of %s",
                     reason);
    else if (!engines->lit_by_vertex)
        engines->lit_by_vertex = reason;
}
