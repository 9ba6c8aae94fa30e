#include "server/native/shadow/casters.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "proto/base/bytes.h"

enum {
    MAX_LISTED = 1 << 22,
    SPINS = 1 << 14, /* Before a thread that waits for a caster starts to yield. */
};

static bool only_casts(const struct operation *operation, int32_t flip)
{
    const struct render_state *render = operation->render;
    for (uint32_t i = 0; !operation->mesh && i < operation->draw.run_count; i++)
        if (run_arity(&operation->draw.runs[i]) != 3)
            return false;
    return render->filled && render->hides_behind && render->depth_flip == flip &&
           !render->stencil_test && !render->discards;
}

static bool add_meshlets(struct bytes *all, const struct operation *operation)
{
    const struct mesh *mesh = operation->mesh;
    struct transform transform;
    struct view_volume view;
    transform_init(&transform, operation->render, operation->modelview);
    view_volume_init(&view, operation->render, &transform, mesh->reach);
    for (uint32_t i = 0; i < mesh->count; i++) {
        const struct meshlet *meshlet = &mesh->meshlets[i];
        struct caster caster = {.count = meshlet->count,
                                .start = {.operation = operation, .run = i}};
        if (view_volume_misses(&view, &meshlet->bounds) ||
            (view_volume_box(&view, operation->render, &meshlet->bounds, &caster.box) &&
             box_is_empty(caster.box)))
            continue;
        if (!bytes_append(all, &caster, sizeof caster))
            return false;
    }
    return true;
}

static bool add_runs(struct bytes *all, const struct operation *operation)
{
    struct cursor cursor = {.operation = operation};
    for (uint64_t left = operation->primitive_count; left;) {
        struct caster caster = {.start = cursor};
        left -= caster.count = cursor_skip(&cursor, (uint32_t)MIN(left, MESHLET_TRIANGLES));
        if (!bytes_append(all, &caster, sizeof caster))
            return false;
    }
    return true;
}

/* A caster whose box is not known yet gets an empty one. */
static bool list_casters(struct casters *casters, const struct operation *operation)
{
    struct bytes all = {0};
    bool suits = true;
    for (; operation && suits; operation = operation->next) {
        if (operation->primitive) {
            suits = false;
        } else if (operation->render->writes_depth) {
            casters->flip = all.size ? casters->flip : operation->render->depth_flip;
            suits = only_casts(operation, casters->flip) &&
                    (operation->mesh ? add_meshlets : add_runs)(&all, operation);
        }
    }
    casters->all = (struct caster *)all.data;
    casters->count = (uint32_t)(all.size / sizeof *casters->all);
    return suits;
}

static struct chunk *own_chunk(const struct casters *casters)
{
    struct chunk **chunk = &casters->chunks[pool_thread()];
    if (!*chunk) {
        void *memory =
            mmap(NULL, sizeof **chunk, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        *chunk = memory == MAP_FAILED ? NULL : memory;
    }
    return *chunk;
}

static bool make_clusters(struct casters *casters, struct caster *caster)
{
    struct chunk *chunk = own_chunk(casters);
    if (!chunk)
        return false;
    struct cursor cursor = caster->start;
    chunk_start(chunk, cursor.operation);
    for (uint32_t left = caster->count; left; left -= chunk->count)
        if (chunk_load(chunk, casters->kernels, &cursor, left) &&
            !casters->kernels->make_clusters(chunk, &casters->scratches[pool_thread()],
                                             &caster->clusters))
            return false;
    return true;
}

void caster_set_up(struct casters *casters, struct caster *caster)
{
    enum caster_state waiting = CASTER_WAITING;
    if (atomic_compare_exchange_strong(&caster->state, &waiting, CASTER_BUSY)) {
        if (!make_clusters(casters, caster))
            *casters->failed = true;
        caster->state = CASTER_READY;
    }
    for (unsigned tries = 0; caster->state != CASTER_READY; tries++)
        if (tries > SPINS)
            sched_yield();
}

static void find_box(void *user, size_t index, unsigned thread)
{
    (void)thread;
    struct casters *casters = user;
    struct caster *caster = &casters->all[casters->listed[index]];
    caster_set_up(casters, caster);
    for (const struct cluster *cluster = caster->clusters; cluster; cluster = cluster->next)
        caster->box =
            box_join(caster->box, (struct box){cluster->low[0], cluster->low[1],
                                               cluster->high[0] + 1, cluster->high[1] + 1});
}

static bool find_boxes(struct casters *casters, struct pool *pool)
{
    casters->listed = malloc((casters->count + 1) * sizeof *casters->listed);
    if (!casters->listed)
        return false;
    size_t count = 0;
    for (uint32_t i = 0; i < casters->count; i++)
        if (box_is_empty(casters->all[i].box))
            casters->listed[count++] = i;
    pool_run(pool, count, find_box, casters);
    free(casters->listed);
    casters->listed = NULL;
    for (uint32_t i = 0; i < casters->count; i++)
        casters->box = box_join(casters->box, casters->all[i].box);
    return true;
}

/* Counts each caster in its cells, or lists it there once the counts have become their ends. */
static void visit_cells(struct casters *casters)
{
    const struct box all = casters->box;
    const unsigned bits = casters->cell_bits;
    for (uint32_t i = 0; i < casters->count; i++) {
        struct box box = casters->all[i].box;
        if (box_is_empty(box))
            continue;
        for (int32_t y = (box.bottom - all.bottom) >> bits; y <= (box.top - 1 - all.bottom) >> bits;
             y++) {
            for (int32_t x = (box.left - all.left) >> bits; x <= (box.right - 1 - all.left) >> bits;
                 x++) {
                uint32_t *start = &casters->starts[y * GRID_SIDE + x];
                if (casters->listed)
                    casters->listed[--*start] = i;
                else
                    ++*start;
            }
        }
    }
}

static bool make_grid(struct casters *casters)
{
    struct box box = casters->box;
    while (MAX(box.right - box.left, box.top - box.bottom) > GRID_SIDE << casters->cell_bits)
        casters->cell_bits++;
    visit_cells(casters);
    size_t total = 0;
    for (size_t i = 0; i < COUNT_OF(casters->starts); i++)
        casters->starts[i] = (uint32_t)(total += casters->starts[i]);
    casters->listed = total <= MAX_LISTED ? malloc((total + 1) * sizeof *casters->listed) : NULL;
    if (casters->listed)
        visit_cells(casters);
    return casters->listed;
}

struct casters *casters_new(const struct caster_resources *resources, const struct image *image,
                            const struct operation *first)
{
    unsigned threads = pool_threads(resources->pool);
    struct casters *casters =
        aligned_alloc(CACHE_LINE, sizeof *casters + threads * sizeof(struct scratch));
    if (!casters)
        return NULL;
    *casters = (struct casters){.kernels = resources->kernels,
                                .chunks = resources->chunks,
                                .failed = resources->failed,
                                .floating = image->info.format == IMAGE_DEPTH32F_STENCIL8,
                                .threads = threads};
    for (unsigned thread = 0; thread < threads; thread++)
        casters->scratches[thread] = (struct scratch){.page_pool = resources->page_pool};
    if (!list_casters(casters, first) || !find_boxes(casters, resources->pool) ||
        !make_grid(casters)) {
        casters_free(casters);
        return NULL;
    }
    casters->clear_key = (int32_t)image->tiles[0].main.value ^ casters->flip;
    return casters;
}

void casters_free(struct casters *casters)
{
    if (!casters)
        return;
    for (unsigned thread = 0; thread < casters->threads; thread++)
        scratch_release(&casters->scratches[thread]);
    free(casters->all);
    free(casters->listed);
    free(casters);
}
