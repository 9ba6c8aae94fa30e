#include "client/dropin/glx/registry.h"

#include <X11/Xlibint.h>
#include <stdlib.h>
#include <string.h>

#include "client/dropin/x11/window.h"
#include "proto/base/map.h"

struct node {
    struct node *next;
    struct entry entry;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct node *nodes;
static struct map watched_displays;

/* A window is measured through its own Display. A pbuffer serves any Display of its server. */
static bool is_named(const struct entry *entry, Display *display, XID id)
{
    return entry->id == id && (entry->display == display || (entry->type == ENTRY_PBUFFER &&
                                                             strcmp(DisplayString(entry->display),
                                                                    DisplayString(display)) == 0));
}

static struct node *find(Display *display, XID id)
{
    struct node *node = nodes;
    while (node && !is_named(&node->entry, display, id))
        node = node->next;
    return node;
}

typedef bool entry_test(const struct entry *entry, const struct entry *pattern);

/* Drawables are released outside the lock, since that waits for their frames. */
static bool remove_each(entry_test *test, const struct entry *pattern)
{
    struct node *removed = NULL;
    pthread_mutex_lock(&lock);
    for (struct node **link = &nodes; *link;) {
        struct node *node = *link;
        if (test(&node->entry, pattern)) {
            *link = node->next;
            node->next = removed;
            removed = node;
        } else {
            link = &node->next;
        }
    }
    pthread_mutex_unlock(&lock);

    bool any = removed != NULL;
    while (removed) {
        struct node *node = removed;
        removed = node->next;
        if (node->entry.type != ENTRY_PBUFFER)
            ((struct window *)node->entry.drawable)->display = NULL;
        dropin_drawable_release(node->entry.drawable);
        free(node);
    }
    return any;
}

static bool is_on_display(const struct entry *entry, const struct entry *pattern)
{
    return entry->display == pattern->display;
}

static int on_close_display(Display *display, XExtCodes *codes)
{
    (void)codes;
    if (display == glx_current_display())
        dropin_unbind(DOOR_GLX);
    remove_each(is_on_display, &(struct entry){.display = display});
    pthread_mutex_lock(&lock);
    map_take(&watched_displays, (uintptr_t)display);
    pthread_mutex_unlock(&lock);
    return 0;
}

static bool watch(Display *display)
{
    if (map_get(&watched_displays, (uintptr_t)display))
        return true;
    const XExtCodes *codes = XAddExtension(display);
    if (codes)
        XESetCloseDisplay(display, codes->extension, on_close_display);
    return codes && map_put(&watched_displays, (uintptr_t)display, display);
}

bool registry_add(const struct entry *entry)
{
    struct node *node = malloc(sizeof *node);
    pthread_mutex_lock(&lock);
    bool added = node && watch(entry->display);
    if (added) {
        *node = (struct node){nodes, *entry};
        nodes = node;
    }
    pthread_mutex_unlock(&lock);
    if (!added) {
        free(node);
        dropin_drawable_release(entry->drawable);
    }
    return added;
}

bool registry_get(Display *display, XID id, struct entry *entry)
{
    pthread_mutex_lock(&lock);
    const struct node *node = find(display, id);
    if (node) {
        *entry = node->entry;
        entry->drawable->references++;
    }
    pthread_mutex_unlock(&lock);
    return node != NULL;
}

void registry_update(const struct entry *entry)
{
    pthread_mutex_lock(&lock);
    struct node *node = find(entry->display, entry->id);
    if (node && node->entry.drawable == entry->drawable)
        node->entry = *entry;
    pthread_mutex_unlock(&lock);
}

static bool is_same(const struct entry *entry, const struct entry *pattern)
{
    return entry->type == pattern->type && is_named(entry, pattern->display, pattern->id);
}

bool registry_remove(Display *display, XID id, enum entry_type type)
{
    return remove_each(is_same, &(struct entry){.display = display, .id = id, .type = type});
}

static bool is_lost_window(const struct entry *entry, const struct entry *pattern)
{
    return is_on_display(entry, pattern) &&
           (entry->type == ENTRY_PLAIN_WINDOW || entry->type == ENTRY_WINDOW) &&
           !window_exists((struct window *)entry->drawable);
}

void registry_sweep(Display *display)
{
    remove_each(is_lost_window, &(struct entry){.display = display});
}
