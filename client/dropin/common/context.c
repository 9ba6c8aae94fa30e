#include "client/dropin/common/context.h"

#include <stdlib.h>

#include "client/dropin/common/process.h"
#include "client/gl/front_end.h"
#include "client/gl3/front_end.h"
#include "client/library/frames.h"
#include "proto/base/reentry.h"

static _Thread_local struct binding current;

/* This thread has swapped a window, and has not called glFinish since. */
static _Thread_local bool swapped;

/* The same for showing a front buffer without waiting for it. */
static _Thread_local bool front_on_its_way;

/* Its destructor frees the context of a thread that ends, for other threads to bind. */
static pthread_key_t thread_end;

void *dropin_context_new(size_t size, enum door door, struct version version, struct context *share)
{
    enum api api = version_api(version, share && share->api != API_GL21);
    fl_session *session = !api || is_reentered() ? NULL : dropin_session();
    struct context *context = session ? calloc(1, size) : NULL;
    if (!context)
        return NULL;
    context->gl =
        gl3_context_new(session, share ? share->gl : NULL, api, version.forward_compatible);
    if (!context->gl) {
        free(context);
        dropin_complain(session);
        return NULL;
    }
    context->door = door;
    context->api = api;
    context->session = session;
    context->references = 1;
    return context;
}

void dropin_context_release(struct context *context)
{
    if (!context || is_reentered() || --context->references > 0)
        return;
    fl_context_free(context->gl);
    free(context);
}

struct binding dropin_current(enum door door)
{
    return current.context && current.context->door == door ? current : (struct binding){0};
}

/* Sends what is batched. True if that included drawing to the front buffer, now being shown. */
static bool flush_and_show(void)
{
    flFlush();
    struct drawable *draw = current.draw;
    if (!draw || !draw->kind->show || !front_end_drew_front())
        return false;
    draw->kind->show(draw, false);
    front_on_its_way |= !draw->kind->show_waits;
    draw->measured = false;
    dropin_check(current.context->session);
    return true;
}

static bool take_claim(thread_claim *claim)
{
    struct binding *holder = NULL;
    return atomic_compare_exchange_strong(claim, &holder, &current) || holder == &current;
}

static void drop_claim(thread_claim *claim)
{
    struct binding *holder = &current;
    atomic_compare_exchange_strong(claim, &holder, NULL);
}

static bool take_claims(struct binding next)
{
    if (next.context->door == DOOR_OSMESA) {
        next.context->claim = &current;
        front_end_take_over(next.context->gl);
        return true;
    }
    return take_claim(&next.context->claim) &&
           (next.context->door != DOOR_EGL || !next.draw ||
            (take_claim(&next.draw->claim) && take_claim(&next.read->claim)));
}

/* Drops the claims on those parts of a binding that are not current here. */
static void drop_claims(struct binding binding)
{
    if (binding.context && binding.context != current.context)
        drop_claim(&binding.context->claim);
    struct drawable *drawables[] = {binding.draw, binding.read};
    for (size_t i = 0; i < COUNT_OF(drawables); i++)
        if (drawables[i] && drawables[i] != current.draw && drawables[i] != current.read)
            drop_claim(&drawables[i]->claim);
}

static void replace_binding(struct binding next)
{
    if (next.context) {
        next.context->references++;
        pthread_setspecific(thread_end, &current);
    }
    if (next.draw)
        next.draw->references++;
    if (next.read)
        next.read->references++;
    struct binding old = current;
    current = next;
    drop_claims(old);
    dropin_context_release(old.context);
    dropin_drawable_release(old.draw);
    dropin_drawable_release(old.read);
}

static bool make_current(struct context *context, struct drawable *draw, struct drawable *read)
{
    fl_session *session = context->session;
    if (draw && !drawable_prepare(draw, session))
        return false;
    if (read && read != draw && !drawable_prepare(read, session))
        return false;
    if (fl_make_current(context->gl, draw ? draw->surface : NULL, read ? read->surface : NULL) ==
        FL_OK)
        return true;
    dropin_complain(session);
    return false;
}

/* A context that another thread has taken over may be in use there, and one from before a fork is
 * the parent's. Neither is even flushed. */
static void leave_foreign_context(void)
{
    if (!current.context)
        return;
    const struct binding *holder = current.context->claim;
    if ((holder && holder != &current) || session_is_inherited(current.context->session)) {
        front_end_drop_current();
        replace_binding((struct binding){0});
    }
}

enum bind_result dropin_bind(struct context *context, struct drawable *draw, struct drawable *read)
{
    struct binding next = {context, draw, read};
    if (is_reentered())
        return BIND_DONE;
    leave_foreign_context();
    if (!take_claims(next)) {
        drop_claims(next);
        return BIND_ELSEWHERE;
    }
    if (context != current.context || draw != current.draw)
        flush_and_show();
    if (!make_current(context, draw, read)) {
        drop_claims(next);
        return BIND_NO_ROOM;
    }
    replace_binding(next);
    return BIND_DONE;
}

/* It shows nothing, because an OSMesa buffer may be gone by the time that its thread ends. */
static void let_go(void *unused)
{
    (void)unused;
    leave_foreign_context();
    fl_make_current(NULL, NULL, NULL);
    replace_binding((struct binding){0});
}

void dropin_unbind(enum door door)
{
    if (!dropin_current(door).context || is_reentered())
        return;
    leave_foreign_context();
    flush_and_show();
    let_go(NULL);
}

__attribute__((constructor)) static void watch_for_thread_ends(void)
{
    pthread_key_create(&thread_end, let_go);
}

/* A new size blanks a surface, so a window's size is followed only where a frame begins: at a
 * viewport that does not fit, at the first clear, or else right after the swap. */
static void follow_size(void)
{
    if (current.context && current.draw && current.draw->kind->measure && !is_reentered())
        drawable_prepare(current.draw, current.context->session);
}

void dropin_glViewport(GLint x, GLint y, GLsizei width, GLsizei height)
{
    if (current.draw && (width != current.draw->width || height != current.draw->height))
        follow_size();
    flViewport(x, y, width, height);
}

void dropin_glClear(GLbitfield mask)
{
    if (current.context)
        dropin_check(current.context->session);
    if (current.draw && !atomic_exchange(&current.draw->measured, true))
        follow_size();
    flClear(mask);
}

void dropin_check_read_back(void)
{
    if (current.context && is_reentered())
        dropin_quit_reentered();
    if (current.context)
        dropin_check(current.context->session);
}

/* Whether a call that flushes has anything to do. */
static bool can_flush(void)
{
    if (current.draw && current.draw->kind->show_waits && is_reentered())
        dropin_quit_reentered();
    return current.context && !is_reentered();
}

void dropin_swap(struct drawable *drawable)
{
    if (!drawable->surface || is_reentered())
        return;
    bool has_back_buffer = drawable->flags & FL_DOUBLE_BUFFER;
    if (!drawable->kind->show) {
        frames_discard(drawable->surface, has_back_buffer);
    } else if (has_back_buffer) {
        drawable_keep_interval(drawable);
        drawable->kind->show(drawable, true);
        front_end_drew();
        swapped = true;
    } else {
        dropin_glFlush();
    }
    if (!atomic_exchange(&drawable->measured, false) && drawable == current.draw)
        follow_size();
    dropin_check(drawable->session);
}

void dropin_glFlush(void)
{
    if (!can_flush())
        return;
    flush_and_show();
    dropin_check(current.context->session);
}

void dropin_wait_until_shown(void)
{
    if (!can_flush())
        return;
    flush_and_show();
    fl_wait(current.context->session);
    dropin_check(current.context->session);
}

/* Nothing can see a back buffer, a pbuffer or a framebuffer object but later commands, and those
 * run in order. So there is only a frame to wait for: of a front buffer, or straight after a swap.
 */
void dropin_glFinish(void)
{
    if (!can_flush())
        return;
    bool shown = flush_and_show();
    if (front_on_its_way || (swapped && !shown && !front_end_drew()))
        fl_wait(current.context->session);
    else if (!shown)
        front_end_pace();
    front_on_its_way = false;
    swapped = false;
    dropin_check(current.context->session);
}
