/* What the native pipeline has drawn into a depth buffer since it was cleared, so that Mesa can put
 * its own depths in the same places. A journal that cannot tell the whole story is dropped, and the
 * depths then cross as they are. */
#pragma once

#include "server/engines/resource.h"

/* The value that a buffer has in a box. */
struct fill {
    struct box box;
    double value;
};

struct journal {
    struct engines *engines;
    const struct machine_owner *owner; /* Of the textures in the entries. */
    struct fill depth;                 /* What it starts with. */
    struct fill stencil;
    struct bytes entries;
    struct box reach;  /* Where the entries draw. */
    bool drawn;        /* One of them is no clear. */
    bool uses_stencil; /* One of them tests or clears it. */
    bool dropped;

    struct fill stencil_now;  /* A box in which nothing has changed stencil since a clear. */
    struct box stencil_known; /* Where a replay has the right stencil values by now. */
    size_t disowned_before;   /* What counted_disowned_size gave at the start. */
    uint64_t first_frame;
};

/* The changed parts of the state follow the textures. */
struct journal_entry {
    uint32_t size;
    uint32_t parts;
    GLbitfield cleared;
    bool colored; /* The fragments' colours matter, so the state is whole. */
    bool depth, stencil;
    uint8_t units;           /* A bit for each unit with a texture. */
    void *holder;            /* Held, or NULL for a clear. */
    const struct draw *draw; /* NULL if the holder is a struct pixel_rectangle. */
    struct sampled {
        struct texture *texture; /* Held. */
        uint64_t version;
    } textures[];
};

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares the name. */
#define FOR_EACH_ENTRY(entry, journal)                                                             \
    for (const struct journal_entry *entry =                                                       \
             (const struct journal_entry *)(journal)->entries.data;                                \
         (journal)->entries.size &&                                                                \
         (const uint8_t *)(entry) < (journal)->entries.data + (journal)->entries.size;             \
         (entry) = (const struct journal_entry *)((const uint8_t *)(entry) + (entry)->size))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Takes NULL too. */
void journal_free(struct journal *journal);

/* Adds a native command that writes `buffers` of its target's depth and stencil. */
void journal_add(const struct command *command, struct texture *const textures[TEXTURE_UNITS],
                 struct box reach, GLbitfield buffers);

/* Notes a clear of those buffers, in whichever engine. */
void journal_add_clear(const struct command *command, struct box box, GLbitfield buffers);

/* Notes a change to the resource that no entry can tell of. */
void journal_note_write(struct resource *resource, GLbitfield buffers);

/* Brings Mesa's copy up to date, with depths of Mesa's own making. Mesa's context must be in use,
 * and has other state and attachments afterwards. It is in replay.c. */
void journal_replay(struct resource *resource);
