/* Gets a pass's textures ready to be sampled: as texels, or a shadow map as its casters. */
#include "server/native/pass/pass.h"
#include "server/native/state/pixel_lights.h"
#include "server/native/storage/texels.h"

/* Setting up a caster's triangle costs about as much as drawing so many texels, and so does a
 * lookup among casters. */
enum {
    TRIANGLE_COST = 4,
    LOOKUP_COST = 4,
};

static bool is_shadow_lookup(const struct texture_binding *binding)
{
    GLenum func = binding->sampler.compare_func;
    return binding_compares(binding) && binding->target == TARGET_2D && binding->level_count == 1 &&
           (func == GL_LESS || func == GL_LEQUAL || func == GL_GREATER || func == GL_GEQUAL);
}

/* Either way gives the same bytes, so this is only a guess at which is quicker. */
static bool is_better_undrawn(const struct pass *reader, const struct texture_binding *binding)
{
    const struct image *image = binding->base;
    uint64_t lookups = (uint64_t)box_area(reader->written[BUFFER_COLOR]) *
                       (binding->sampler.mag_filter == GL_LINEAR ? 4 : 1);
    return image->writer->queue.primitive_count * TRIANGLE_COST + lookups * LOOKUP_COST <=
           (uint64_t)box_area(image_box(image));
}

static struct casters *find_casters(const struct pass *reader,
                                    const struct texture_binding *binding)
{
    struct native *native = reader->native;
    const struct image *image = binding->base;
    struct pass *writer = image->writer;
    if (!writer || writer == reader || !is_shadow_lookup(binding))
        return NULL;
    if (!writer->casters && image->uniform && image->info.samples == 1 &&
        is_better_undrawn(reader, binding)) {
        const struct caster_resources resources = {native->pool, &native->page_pool,
                                                   native->kernels, native->caster_chunks,
                                                   &native->failed};
        writer->casters = casters_new(&resources, image, writer->queue.first);
        writer->closed = true;
    }
    return writer->casters;
}

static void bound_row(void *user, size_t index, unsigned thread)
{
    (void)thread;
    const struct texture_binding *map = user;
    size_t rows = (size_t)shadow_cells_along(map->size[0]);
    map->base->kernels->bound_shadows(map, (unsigned)(index / rows), (int32_t)(index % rows));
}

/* They only save time, and so are left out for a small picture, or if memory is short. */
static void bound_shadows(struct pass *pass, struct texture_binding *map)
{
    size_t along = (size_t)shadow_cells_along(map->size[0]);
    size_t rows = along * (size_t)(map->size[1] / map->size[0]);
    if ((size_t)box_area(pass->written[BUFFER_COLOR]) < rows * along)
        return;
    struct {
        struct counted counted;
        struct shadow_bounds cells[];
    } *memory = counted_new(sizeof *memory + rows * along * sizeof memory->cells[0], NULL);
    if (memory && pass_hold(pass, memory, 0)) {
        map->bounds = memory->cells;
        pool_run(pass->native->pool, rows, bound_row, map);
    }
    counted_release(memory);
}

/* A pass that samples its own attachment has a single draw, which sees the pixels from before it.
 */
static bool prepare_texture(struct pass *pass, struct texture_binding *binding)
{
    binding->casters = find_casters(pass, binding);
    if (binding->casters)
        return true;
    FOR_EACH_LEVEL (face, level, binding->view) {
        struct image *image = binding->view->image[face][level];
        if (image->writer != pass)
            image_settle(image);
        if (!texels_update(image))
            return false;
        binding->texels[face * FACE_STRIDE + level] =
            image->decoded ? image->decoded : image->texels;
    }
    if (binding->casts_shadows)
        bound_shadows(pass, binding);
    return true;
}

/* Getting the texels of one texture may end the casters of another. */
bool pass_prepare_textures(struct pass *pass)
{
    while (!pass->bindings_ready) {
        pass->bindings_ready = true;
        for (struct texture_binding *binding = pass->bindings; binding; binding = binding->next) {
            if (!binding->ready && !prepare_texture(pass, binding))
                return pass->bindings_ready = false;
            binding->ready = true;
        }
    }
    return true;
}

void pass_forget_casters(struct pass *pass)
{
    if (!pass->casters)
        return;
    FOR_EACH_BIT (slot, pass->target.depth_stencil->readers) {
        struct pass *reader = pass->native->passes[slot];
        for (struct texture_binding *binding = reader->bindings; binding; binding = binding->next) {
            if (binding->casters == pass->casters) {
                binding->casters = NULL;
                binding->ready = reader->bindings_ready = false;
            }
        }
    }
    casters_free(pass->casters);
}
