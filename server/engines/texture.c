#include "server/engines/texture.h"

static struct texture_store *store_of(struct engines *engines, struct texture *texture)
{
    if (!texture->storage)
        texture->storage = texture_store_new(engines, texture);
    return texture->storage;
}

static bool has_pixels(const struct level *level)
{
    return level->format && level->width > 0 && level->height > 0 && level->depth > 0;
}

struct resource *texture_resource(struct engines *engines, struct texture *texture, unsigned face,
                                  unsigned level)
{
    struct level *described = &texture->level[face][level];
    if (described->storage || !has_pixels(described) || !store_of(engines, texture))
        return described->storage;
    struct resource *resource = resource_new(engines, described, texture->storage, false);
    if (resource) {
        resource->face = face;
        resource->level = level;
    }
    described->storage = resource;
    return resource;
}

struct resource *attachment_resource(struct engines *engines, const struct attachment *attachment)
{
    struct level *level = attachment_level(attachment);
    if (!level || level->storage)
        return level ? level->storage : NULL;
    if (attachment->texture)
        return texture_resource(engines, attachment->texture, (unsigned)attachment->face,
                                (unsigned)attachment->level);
    if (has_pixels(level))
        level->storage = resource_new(engines, level, NULL, false);
    return level->storage;
}

static void view_destroy(void *object)
{
    struct texture_view *view = object;
    for (unsigned face = 0; face < CUBE_FACES; face++)
        for (unsigned level = 0; level < view->level_count; level++)
            counted_release(view->image[face][level]);
}

/* NULL if the texture is incomplete, or if memory ran out. */
static struct texture_view *view_new(struct engines *engines, struct texture *texture)
{
    unsigned count = texture_level_count(texture);
    struct texture_view *view = count ? counted_new(sizeof *view, view_destroy) : NULL;
    if (!count || !engines_afford(engines, view, "a texture"))
        return NULL;
    view->target = texture->target;
    view->sampler = texture->sampler;
    view->level_count = count;
    for (unsigned i = 0; i < texture_face_count(texture) * count; i++) {
        const struct resource *resource = texture_resource(
            engines, texture, i / count, (unsigned)texture->sampler.base_level + i % count);
        if (!resource) {
            counted_release(view);
            return NULL;
        }
        counted_retain(resource->image);
        view->image[i / count][i % count] = resource->image;
    }
    return view;
}

bool texture_is_complete(struct engines *engines, struct texture *texture)
{
    struct texture_store *store = texture ? store_of(engines, texture) : NULL;
    if (store && store->view_revision != texture->revision + 1) {
        counted_release(store->view);
        store->view = view_new(engines, texture);
        store->view_revision = texture->revision + 1;
    }
    return store && store->view;
}

/* As on llvmpipe, an incomplete texture gives way to one of lower precedence. */
struct texture *unit_texture(struct engines *engines, const struct machine *machine, unsigned unit)
{
    for (enum texture_target target = TARGET_COUNT; target-- > 0;)
        if (machine->state.unit[unit].enabled[target] &&
            texture_is_complete(engines, machine->bound[unit][target]))
            return machine->bound[unit][target];
    return NULL;
}

struct texture_view *texture_pull(struct texture *texture)
{
    struct texture_store *store = texture->storage;
    unsigned count = store->newer[ENGINE_MESA] ? texture_face_count(texture) * TEXTURE_LEVELS : 0;
    for (unsigned i = 0; i < count; i++) {
        struct resource *resource = texture->level[i / TEXTURE_LEVELS][i % TEXTURE_LEVELS].storage;
        if (resource)
            resource_pull(resource);
    }
    store->newer[ENGINE_MESA] = false;
    return store->view;
}

void texture_define(struct engines *engines, struct texture *texture, bool with_pixels)
{
    struct texture_store *store = store_of(engines, texture);
    if (!store || (store->mesa_revision == texture->revision + 1 &&
                   !(with_pixels && store->newer[ENGINE_NATIVE])))
        return;
    if (!store->in_mesa.name)
        mesa_texture_init(&store->in_mesa, texture->target);
    /* Mesa is confused by levels that do not follow from the base, and cannot give them back. */
    const unsigned base = (unsigned)texture->sampler.base_level;
    const bool has_mipmaps = texture_has_mipmaps(texture);
    const unsigned last = has_mipmaps ? texture_last_mipmap(texture) : base;
    const unsigned count = texture_face_count(texture) * TEXTURE_LEVELS;
    if (store->mesa_revision != texture->revision + 1) {
        for (unsigned i = 0; !has_mipmaps && i < count; i++) {
            struct resource *resource =
                texture->level[i / TEXTURE_LEVELS][i % TEXTURE_LEVELS].storage;
            if (resource && resource->level > base)
                resource_pull(resource);
        }
        /* Mesa lays its storage out by the filter that it finds at the first level. */
        mesa_texture_set_sampler(&store->in_mesa, &texture->sampler);
        store->mesa_revision = texture->revision + 1;
        store->newer[ENGINE_NATIVE] = true;
    }
    for (unsigned face = 0; face < texture_face_count(texture); face++) {
        for (unsigned level = base; level <= last && level < TEXTURE_LEVELS; level++) {
            struct resource *resource = texture_resource(engines, texture, face, level);
            if (resource)
                (with_pixels ? resource_push : resource_define)(resource);
        }
    }
    store->newer[ENGINE_NATIVE] &= !with_pixels;
    engines_check_mesa(engines);
}

void texture_bind(struct engines *engines, unsigned unit, enum texture_target target,
                  struct texture *texture)
{
    GLuint name = 0;
    if (texture_is_complete(engines, texture)) {
        texture_define(engines, texture, true);
        name = ((const struct texture_store *)texture->storage)->in_mesa.name;
    }
    mesa_texture_bind(&engines->mesa, unit, target, name);
}
