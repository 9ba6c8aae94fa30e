#include "client/dropin/common/drawable.h"

#include <errno.h>
#include <stdlib.h>

#include "client/dropin/common/config.h"
#include "client/dropin/common/process.h"
#include "client/library/frames.h"
#include "proto/base/reentry.h"

enum {
    MICROS_AN_INTERVAL = 1000000 / 60
};

void *dropin_drawable_new(size_t size, const struct drawable_kind *kind, unsigned flags)
{
    struct drawable *drawable = calloc(1, size);
    if (!drawable)
        return NULL;
    drawable->kind = kind;
    drawable->flags = flags;
    drawable->references = 1;
    pthread_mutex_init(&drawable->lock, NULL);
    return drawable;
}

struct drawable *dropin_pbuffer_new(unsigned flags, int width, int height, bool largest)
{
    static const struct drawable_kind unseen = {0};
    if (MIN(width, height) < 0 || (MAX(width, height) > CONFIG_MAX_SIDE && !largest))
        return NULL;
    struct drawable *pbuffer = dropin_drawable_new(sizeof *pbuffer, &unseen, flags);
    if (pbuffer) {
        pbuffer->width = MIN(width, CONFIG_MAX_SIDE);
        pbuffer->height = MIN(height, CONFIG_MAX_SIDE);
    }
    return pbuffer;
}

void dropin_drawable_release(struct drawable *drawable)
{
    if (!drawable || is_reentered() || --drawable->references > 0)
        return;
    fl_surface_free(drawable->surface);
    if (drawable->kind->destroy)
        drawable->kind->destroy(drawable);
    pthread_mutex_destroy(&drawable->lock);
    free(drawable);
}

void dropin_drawable_size(struct drawable *drawable, int *width, int *height)
{
    if (drawable->kind->measure && !is_reentered() &&
        drawable->kind->measure(drawable, width, height))
        return;
    *width = drawable->width;
    *height = drawable->height;
}

bool dropin_drawable_read(struct drawable *drawable, const struct pixel_target *target)
{
    return frames_read(drawable->surface, false, target) == FL_OK;
}

bool dropin_drawable_stream(struct drawable *drawable, bool swap, fl_frame_callback *callback,
                            void *user)
{
    return frames_show(drawable->surface, swap, callback, user) == FL_OK;
}

/* Toolkits ask for an interval of 1 by themselves, and llvmpipe does not wait for it. The variable
 * is Mesa's. */
static int least_kept_interval(void)
{
    const char *mode = getenv("vblank_mode");
    return mode && (mode[0] == '2' || mode[0] == '3') ? 1 : 2;
}

void drawable_keep_interval(struct drawable *drawable)
{
    int interval = drawable->interval;
    uint64_t period =
        interval < least_kept_interval() ? 0 : (uint64_t)interval * MICROS_AN_INTERVAL;
    uint64_t due = MAX(drawable->next_swap, now_micros());
    drawable->next_swap = due + period;
    struct timespec until = time_of(due);
    while (period && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
        continue;
}

/* A pbuffer may be empty, and a surface may not. One from before a fork is left to the parent. */
static bool fit_surface(struct drawable *drawable, fl_session *session, int width, int height)
{
    if (drawable->session != session) {
        drawable->surface = fl_surface_new(session, MAX(width, 1), MAX(height, 1), drawable->flags);
        drawable->session = drawable->surface ? session : NULL;
        return drawable->surface != NULL;
    }
    return (width == drawable->width && height == drawable->height) ||
           fl_surface_resize(drawable->surface, width, height) == FL_OK;
}

bool drawable_prepare(struct drawable *drawable, fl_session *session)
{
    int width = 0;
    int height = 0;
    dropin_drawable_size(drawable, &width, &height);
    pthread_mutex_lock(&drawable->lock);
    bool fits = fit_surface(drawable, session, width, height);
    if (fits) {
        drawable->width = width;
        drawable->height = height;
    }
    pthread_mutex_unlock(&drawable->lock);
    if (!fits)
        dropin_complain(session);
    return fits;
}
