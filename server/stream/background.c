#include "server/stream/background.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    QUALITY_LEAST = 20,
    QUALITY_FIRST = 75,
    QUALITY_MOST = 90,
    QUALITY_PER_DOUBLING = 15, /* About what doubles a JPEG's size. */
};

struct background {
    struct pool *pool;     /* Owned. */
    struct sender *sender; /* Owned. */
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct shipment shipment;
    size_t budget;
    bool busy;
    bool stopping;
};

/* The last picture foretells whether this one fits without loss, and the quality if it does not.
 * One that belies it turns lossy on the way. */
static void send_within_budget(struct sender *sender, struct shipment *shipment, size_t budget)
{
    struct replica *replica = shipment->replica;
    double tiles = (double)replica_count(replica, FIDELITY_STALE);
    bool fits = tiles * replica->lossless_tile_size <= (double)budget;
    shipment->exact_size = fits ? budget + budget / 2 : 0;
    shipment->quality = replica->quality ? replica->quality : QUALITY_FIRST;
    struct shipment_sizes sizes = sender_send(sender, shipment);
    if (!sizes.sent)
        return;
    replica->lossless_tile_size = (double)sizes.lossless / tiles;
    if (!fits || sizes.sent < sizes.lossless) {
        double doublings = log2((double)budget / (double)sizes.sent);
        int quality = shipment->quality + (int)(QUALITY_PER_DOUBLING * doublings);
        replica->quality = CLAMP(quality, QUALITY_LEAST, QUALITY_MOST);
    }
}

static void *background_main(void *argument)
{
    struct background *background = argument;
    pthread_mutex_lock(&background->lock);
    for (;;) {
        while (!background->busy && !background->stopping)
            pthread_cond_wait(&background->changed, &background->lock);
        if (!background->busy)
            break;
        pthread_mutex_unlock(&background->lock);
        if (background->budget)
            send_within_budget(background->sender, &background->shipment, background->budget);
        else
            sender_send(background->sender, &background->shipment);
        pthread_mutex_lock(&background->lock);
        background->busy = false;
        pthread_cond_signal(&background->changed);
    }
    pthread_mutex_unlock(&background->lock);
    return NULL;
}

static void release(struct background *background)
{
    sender_free(background->sender);
    pool_free(background->pool);
    free(background);
}

struct background *background_new(unsigned threads, const struct outlet *outlet)
{
    struct background *background = malloc(sizeof *background);
    if (!background)
        return NULL;
    *background = (struct background){.pool = pool_new(threads),
                                      .lock = PTHREAD_MUTEX_INITIALIZER,
                                      .changed = PTHREAD_COND_INITIALIZER};
    if (background->pool)
        background->sender = sender_new(background->pool, outlet);
    if (background->sender &&
        pthread_create(&background->thread, NULL, background_main, background) == 0)
        return background;
    release(background);
    return NULL;
}

void background_free(struct background *background)
{
    if (!background)
        return;
    pthread_mutex_lock(&background->lock);
    background->stopping = true;
    pthread_cond_signal(&background->changed);
    pthread_mutex_unlock(&background->lock);
    pthread_join(background->thread, NULL);
    release(background);
}

void background_start(struct background *background, const struct shipment *shipment, size_t budget)
{
    pthread_mutex_lock(&background->lock);
    background->shipment = *shipment;
    background->budget = budget;
    background->busy = true;
    pthread_cond_signal(&background->changed);
    pthread_mutex_unlock(&background->lock);
}

void background_finish(struct background *background)
{
    pthread_mutex_lock(&background->lock);
    while (background->busy)
        pthread_cond_wait(&background->changed, &background->lock);
    pthread_mutex_unlock(&background->lock);
}

bool background_is_busy(struct background *background)
{
    pthread_mutex_lock(&background->lock);
    bool busy = background->busy;
    pthread_mutex_unlock(&background->lock);
    return busy;
}
