/* The drawables that GLX knows, by X identifier. Those of a Display go when it is closed. */
#pragma once

#include "client/dropin/glx/glx.h"

enum entry_type {
    ENTRY_PLAIN_WINDOW, /* An X window that was used without glXCreateWindow. */
    ENTRY_WINDOW,
    ENTRY_PIXMAP,
    ENTRY_PBUFFER
};

struct entry {
    Display *display;
    XID id;
    enum entry_type type;
    const struct glx_config *config;
    struct drawable *drawable; /* A reference. All but a pbuffer's is a struct window. */
    unsigned long event_mask;
    bool largest;   /* What a pbuffer was asked for with, */
    bool preserved; /* and likewise. */
};

/* Takes the entry's reference, even if it fails for lack of memory. */
bool registry_add(const struct entry *entry);

/* Copies an entry, with a new reference to its drawable. False if there is none. */
bool registry_get(Display *display, XID id, struct entry *entry);

/* Stores a change to an entry's type, configuration or event mask. */
void registry_update(const struct entry *entry);

/* False if there is no entry of that type. */
bool registry_remove(Display *display, XID id, enum entry_type type);

/* Nothing tells GLX when an X window is destroyed. This frees the surfaces of those that are. */
void registry_sweep(Display *display);
