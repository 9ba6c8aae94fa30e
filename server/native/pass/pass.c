#include "server/native/pass/pass.h"

#include <stdlib.h>
#include <string.h>

static struct pass *pass_new(struct native *native, unsigned slot)
{
    unsigned threads = pool_threads(native->pool);
    struct pass *pass = aligned_alloc(CACHE_LINE, sizeof *pass + threads * sizeof(struct scratch));
    if (!pass)
        return NULL;
    *pass = (struct pass){
        .queue = {.scratch.page_pool = &native->page_pool, .meshes = &native->meshes},
        .native = native,
        .slot = slot,
    };
    for (unsigned thread = 0; thread < threads; thread++)
        pass->scratches[thread] = (struct scratch){.page_pool = &native->page_pool};
    return pass;
}

void pass_free(struct pass *pass)
{
    if (!pass)
        return;
    bytes_destroy(&pass->held);
    free(pass->bins);
    free(pass);
}

static bool is_orphan(const struct image *image)
{
    return !image || image->counted.holders == 1;
}

void passes_drop_orphans(struct native *native)
{
    FOR_EACH_BIT (slot, native->waiting) {
        struct pass *pass = native->passes[slot];
        if (is_orphan(pass->target.color) && is_orphan(pass->target.depth_stencil) &&
            !pass->counts_samples)
            pass_drop(pass);
    }
}

static unsigned free_slot(struct native *native)
{
    passes_drop_orphans(native);
    if (native->waiting == BIT(MAX_PASSES) - 1) {
        struct pass *oldest = native->passes[0];
        for (unsigned slot = 1; slot < MAX_PASSES; slot++)
            if (native->passes[slot]->number < oldest->number)
                oldest = native->passes[slot];
        pass_finish(oldest);
    }
    return (unsigned)__builtin_ctz(~native->waiting);
}

static void attach(struct pass *pass, struct image *image)
{
    if (!image)
        return;
    counted_retain(image);
    image->writer = pass;
}

static void detach(struct image *image)
{
    if (image)
        image->writer = NULL;
    counted_release(image);
}

struct pass *pass_open(struct native *native, const struct render_target *target)
{
    unsigned slot = free_slot(native);
    if (!native->passes[slot])
        native->passes[slot] = pass_new(native, slot);
    struct pass *pass = native->passes[slot];
    if (!native_afford(native, pass))
        return NULL;
    struct box tiles =
        tiles_under((struct box){0, 0, (int32_t)target->width, (int32_t)target->height});
    pass->columns = (uint32_t)tiles.right;
    pass->rows = (uint32_t)tiles.top;
    pass->number = ++native->pass_count;
    pass->target = *target;
    pass->disowned_before = counted_disowned_size();
    attach(pass, target->color);
    attach(pass, target->depth_stencil);
    native->waiting |= BIT(slot);
    return pass;
}

bool pass_hold(struct pass *pass, void *object, size_t size)
{
    if (!bytes_append(&pass->held, &object, sizeof object))
        return false;
    counted_retain(object);
    pass->held_size += size;
    return true;
}

void pass_drop(struct pass *pass)
{
    struct native *native = pass->native;
    if (native->round.pass == pass) {
        native->round.next_job = native->round.job_count;
        round_end(native);
    }
    for (size_t i = 0; pass->uses_bins && i < (size_t)pass->columns * pass->rows; i++)
        bin_empty(&pass->bins[i]);
    for (unsigned thread = 0; thread < pool_threads(native->pool); thread++)
        scratch_release(&pass->scratches[thread]);
    for (const struct texture_binding *binding = pass->bindings; binding; binding = binding->next)
        FOR_EACH_LEVEL (face, level, binding->view)
            binding->view->image[face][level]->readers &= ~BIT(pass->slot);
    pass_forget_casters(pass);
    queue_release(&pass->queue);
    detach(pass->target.color);
    detach(pass->target.depth_stencil);
    void *const *held = (void *const *)pass->held.data;
    for (size_t i = 0; i < pass->held.size / sizeof *held; i++)
        counted_release(held[i]);

    native->waiting &= ~BIT(pass->slot);
    if (native->current == pass)
        native->current = NULL;
    *pass = (struct pass){.queue = pass->queue,
                          .native = native,
                          .slot = pass->slot,
                          .held = {pass->held.data, 0, pass->held.capacity},
                          .bins = pass->bins,
                          .bin_capacity = pass->bin_capacity};
}
