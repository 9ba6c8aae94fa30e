/* The Mesa engine's contexts. Mesa's own are made only when one is first used, so a program that is
 * drawn natively throughout never waits for them. */
#pragma once

#include "proto/base/bytes.h"
#include "proto/base/map.h"
#include "proto/state/machine.h"

/* The engine's own names. */
enum {
    NAME_FRAMEBUFFERS = FIRST_RESERVED_NAME,     /* Two for each context, as a group shares them. */
    NAME_SCRATCH_TEXTURES = FIRST_RESERVED_NAME, /* One for each unit and each of two targets. */
    NAME_TARGET_TEXTURES = NAME_SCRATCH_TEXTURES + 2 * TEXTURE_UNITS,
};

/* One of a context's two framebuffer objects, and what it has been given. */
struct attached {
    GLuint framebuffer;
    uint64_t storage; /* As in struct mesa_target. */
    GLenum buffer;    /* The draw or read buffer, or ATTACHMENT_UNKNOWN. */
};

#define ATTACHMENT_UNKNOWN (~0U)

struct mesa_context {
    struct mesa_group *group; /* Held. */
    void *handle;             /* Owned: the platform's, or NULL before the first use. */

    struct gl_state applied; /* What Mesa has of the state. */
    bool attributes_unknown; /* Its current attributes and materials may be others than those. */
    bool corrected;          /* Its lights and materials carry the corrections of sync.c. */
    uint64_t arrays;         /* The slots whose arrays are enabled. */
    struct attached draw;
    struct attached read;

    /* State of Mesa's that decides where a draw must go. */
    bool has_program;
    bool in_query;
    GLenum render_mode;

    struct bytes feedback;
    struct bytes selection;
};

/* Contexts that share objects. */
struct mesa_group {
    unsigned holders;
    /* A context that no client call ever reaches, for work that needs Mesa's first state. */
    struct mesa_context servant;
    struct map programs;      /* Mesa's name for each of the client's shaders and programs... */
    struct map program_names; /* ...and the other way round. */
    struct map textures;      /* Owns what textures.c knows of each. */
    struct map framebuffers; /* Each context that has been used, by its first framebuffer's name. */
    struct map targets;      /* Each struct mesa_target that has storage here, by its first name. */
    uint64_t offscreen_draws; /* Counts what is drawn into the client's framebuffer objects. */
    uint64_t sampler_resets;  /* Counts the times that any texture's parameters may have changed. */
};

/* Says how many threads Mesa is to draw with. It must come before Mesa starts. */
void mesa_configure(unsigned threads);

/* Loads Mesa's driver, unless that has been done. False if it does not work. */
bool mesa_start(void);

/* `share` may be NULL. NULL if memory ran out. */
struct mesa_context *mesa_context_new(const struct mesa_context *share);
void mesa_context_free(struct mesa_context *context);

void mesa_group_release(struct mesa_group *group);

/* Makes a context the one that `gl` acts on. False if Mesa could not. */
bool mesa_use(struct mesa_context *context);

/* The same for any context of a group: the one in use if that will do. */
bool mesa_use_group(struct mesa_group *group);

/* Brings the context in use up to `state`, of which only `parts` can differ from what it has. */
void mesa_sync(struct mesa_context *context, const struct gl_state *state, uint32_t parts);

/* Gives the context in use one attribute of a vertex, past mesa_sync. It is an attribute_sink. */
void mesa_attribute(void *context, enum slot slot, const float value[4]);

/* Draws with the context in use, and returns the GL error. */
GLenum mesa_draw(struct mesa_context *context, const struct draw *draw);
