#include "server/native/native.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "server/native/pass/pass.h"

const char *native_tier(void)
{
    return kernels_choose()->tier;
}

struct native *native_new(struct pool *pool)
{
    struct native *native = calloc(1, sizeof *native + 2 * pool_threads(pool) * sizeof(void *));
    if (!native)
        return NULL;
    native->pool = native->meshes.pool = pool;
    native->caster_chunks = (struct chunk **)(native->workspaces + pool_threads(pool));
    native->kernels = kernels_choose();
    pthread_mutex_init(&native->page_pool.lock, NULL);
    return native;
}

/* It is mapped, because only the pages that get used should cost anything. */
struct workspace *native_workspace(struct native *native, unsigned thread)
{
    if (!native->workspaces[thread]) {
        void *memory = mmap(NULL, sizeof(struct workspace), PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        native->workspaces[thread] = memory == MAP_FAILED ? NULL : memory;
    }
    return native->workspaces[thread];
}

bool native_failed(const struct native *native)
{
    return native->failed;
}

void native_trim(struct native *native)
{
    round_end(native);
    passes_drop_orphans(native);
    for (unsigned slot = 0; slot < MAX_PASSES; slot++) {
        if (!(native->waiting & BIT(slot))) {
            pass_free(native->passes[slot]);
            native->passes[slot] = NULL;
        }
    }
    page_pool_empty(&native->page_pool);
    history_destroy(&native->history);
    mesh_cache_empty(&native->meshes);
    for (unsigned thread = 0; thread < pool_threads(native->pool); thread++) {
        if (native->workspaces[thread])
            munmap(native->workspaces[thread], sizeof(struct workspace));
        native->workspaces[thread] = NULL;
        if (native->caster_chunks[thread])
            munmap(native->caster_chunks[thread], sizeof(struct chunk));
        native->caster_chunks[thread] = NULL;
    }
}

void native_free(struct native *native)
{
    if (!native)
        return;
    FOR_EACH_BIT (slot, native->waiting)
        pass_drop(native->passes[slot]);
    native_trim(native);
    pthread_mutex_destroy(&native->page_pool.lock);
    free(native);
}
