#include "proto/state/lifetimes.h"

#include <stdlib.h>

#include "proto/state/lists.h"

struct texture *texture_new(GLuint name, enum texture_target target)
{
    size_t faces = target == TARGET_CUBE_MAP ? CUBE_FACES : 1;
    struct texture *texture = calloc(1, sizeof *texture + faces * sizeof texture->level[0]);
    if (!texture)
        return NULL;
    GLenum wrap = target == TARGET_RECTANGLE ? GL_CLAMP_TO_EDGE : GL_REPEAT;
    texture->holders = 1;
    texture->name = name;
    texture->target = target;
    texture->sampler = (struct sampler){
        .min_filter = target == TARGET_RECTANGLE ? GL_LINEAR : GL_NEAREST_MIPMAP_LINEAR,
        .mag_filter = GL_LINEAR,
        .wrap = {wrap, wrap, wrap},
        .min_lod = -1000,
        .max_lod = 1000,
        .max_anisotropy = 1,
        .priority = 1,
        .max_level = 1000,
        .compare_func = GL_LEQUAL,
        .depth_mode = GL_LUMINANCE,
    };
    return texture;
}

static void release_storage(const struct machine_owner *owner, void **storage)
{
    if (*storage && owner->release)
        owner->release(*storage);
    *storage = NULL;
}

void texture_release(struct texture *texture, const struct machine_owner *owner)
{
    if (!texture || --texture->holders)
        return;
    release_storage(owner, &texture->storage);
    for (unsigned face = 0; face < texture_face_count(texture); face++)
        for (unsigned level = 0; level < TEXTURE_LEVELS; level++)
            release_storage(owner, &texture->level[face][level].storage);
    free(texture);
}

void hold_texture(const struct machine *machine, struct texture **place, struct texture *texture)
{
    if (texture)
        texture_retain(texture);
    texture_release(*place, machine->owner);
    *place = texture;
}

void hold_renderbuffer(const struct machine *machine, struct renderbuffer **place,
                       struct renderbuffer *renderbuffer)
{
    struct renderbuffer *old = *place;
    *place = renderbuffer;
    if (renderbuffer)
        renderbuffer->holders++;
    if (!old || --old->holders)
        return;
    release_storage(machine->owner, &old->level.storage);
    free(old);
}

void hold_attachment(const struct machine *machine, struct attachment *place,
                     struct attachment attachment)
{
    hold_texture(machine, &place->texture, attachment.texture);
    hold_renderbuffer(machine, &place->renderbuffer, attachment.renderbuffer);
    *place = attachment;
}

void hold_framebuffer(const struct machine *machine, struct framebuffer **place,
                      struct framebuffer *framebuffer)
{
    struct framebuffer *old = *place;
    *place = framebuffer;
    if (framebuffer)
        framebuffer->holders++;
    if (!old || --old->holders)
        return;
    for (unsigned i = 0; i < ATTACHMENT_COUNT; i++)
        hold_attachment(machine, &old->attachment[i], (struct attachment){0});
    free(old);
}

void level_define(const struct machine *machine, struct level *level, struct level definition)
{
    if (level->format != definition.format || level->width != definition.width ||
        level->height != definition.height || level->depth != definition.depth ||
        level->samples != definition.samples)
        release_storage(machine->owner, &level->storage);
    definition.storage = level->storage;
    *level = definition;
}

bool level_fits(const struct level *level, unsigned count)
{
    unsigned bits = 0;
    for (enum format_channel channel = 0; channel < CHANNEL_COUNT; channel++)
        bits += level->format->bits[channel];
    double texels = (double)level->width * level->height * level->depth * MAX(level->samples, 1);
    return texels * count * MAX(bits, 32) / 8 <= (double)CALL_MAX_PAYLOAD;
}

static void objects_free(const struct machine *machine, struct objects *objects)
{
    FOR_EACH_VALUE (struct framebuffer, framebuffer, &objects->framebuffers)
        hold_framebuffer(machine, &framebuffer, NULL);
    FOR_EACH_VALUE (struct renderbuffer, renderbuffer, &objects->renderbuffers)
        hold_renderbuffer(machine, &renderbuffer, NULL);
    FOR_EACH_VALUE (struct texture, texture, &objects->textures)
        texture_release(texture, machine->owner);
    for (enum texture_target target = 0; target < TARGET_COUNT; target++)
        hold_texture(machine, &objects->default_textures[target], NULL);
    map_destroy(&objects->framebuffers, NULL);
    map_destroy(&objects->renderbuffers, NULL);
    map_destroy(&objects->textures, NULL);
    map_destroy(&objects->lists, list_free);
    free(objects);
}

static struct objects *objects_new(const struct machine *machine)
{
    struct objects *objects = calloc(1, sizeof *objects);
    for (enum texture_target target = 0; objects && target < TARGET_COUNT; target++) {
        objects->default_textures[target] = texture_new(0, target);
        if (!objects->default_textures[target]) {
            objects_free(machine, objects);
            return NULL;
        }
    }
    return objects;
}

bool objects_join(struct machine *machine, const struct machine *share)
{
    machine->objects = share ? share->objects : objects_new(machine);
    if (!machine->objects)
        return false;
    machine->objects->users++;
    for (unsigned unit = 0; unit < IMAGE_UNITS; unit++)
        for (enum texture_target target = 0; target < TARGET_COUNT; target++)
            hold_texture(machine, &machine->bound[unit][target],
                         machine->objects->default_textures[target]);
    return true;
}

void objects_leave(struct machine *machine)
{
    for (enum texture_target target = 0; target < TARGET_COUNT; target++) {
        hold_texture(machine, &machine->proxies[target], NULL);
        for (unsigned unit = 0; unit < IMAGE_UNITS; unit++)
            hold_texture(machine, &machine->bound[unit][target], NULL);
    }
    hold_framebuffer(machine, &machine->draw_framebuffer, NULL);
    hold_framebuffer(machine, &machine->read_framebuffer, NULL);
    hold_renderbuffer(machine, &machine->renderbuffer, NULL);
    if (--machine->objects->users == 0)
        objects_free(machine, machine->objects);
}
