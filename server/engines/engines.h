/* The two engines, and the choice between them for each command.
 *
 * Colour may cross between the engines, but two rasterisers disagree in the last bits of depth. So
 * once Mesa has drawn against a depth buffer, all that tests it goes to Mesa until it is cleared,
 * and Mesa first redraws the depths that the native pipeline has put there, from a journal. The
 * choice depends only on the commands since the buffers were cleared, which is why a range of
 * frames gives the same bytes as a whole run.
 *
 * No function here returns a failure. One that cannot do its work notes why, and whoever is about
 * to call an answer whole asks engines_failure first. */
#pragma once

#include "server/memory/shortage.h"
#include "server/mesa/programs.h"
#include "server/native/native.h"

struct resource;
struct journal;

enum engine {
    ENGINE_NATIVE,
    ENGINE_MESA,
    ENGINE_AUTO,
};

enum failure {
    FAILURE_NONE,
    FAILURE_MEMORY,
    FAILURE_UNSUPPORTED, /* A command needs Mesa, and Mesa is not allowed or does not work. */
};

/* What has been drawn since the owner last emptied this. */
struct tally {
    uint64_t draws[2]; /* By engine. */
    uint64_t vertices[2];
    const char *fallback; /* The first thing that sent a command to Mesa, or NULL. */
};

/* Lighting at every pixel. Its shadow maps are looked up at each draw. */
struct lighting_choice {
    struct pixel_lighting native;
    GLuint map_names[LIGHT_COUNT];
};

struct command;

struct draw_watcher {
    /* It comes just before a command is drawn. `setup` is NULL if that is in Mesa. */
    void (*see)(struct draw_watcher *watcher, const struct command *command,
                const struct native_setup *setup);
};

/* Set the first two members, and leave the rest zero. */
struct engines {
    struct native *native;
    enum engine choice;

    struct mesa mesa;
    struct query *counting;    /* Held, or NULL: the query for which Mesa is counting samples. */
    struct journal *journaled; /* The one that got the last entry, or NULL. */
    /* The parts of the state that have changed since each of these last got them. */
    uint32_t native_parts;
    uint32_t journal_parts;
    struct bytes rows; /* Pixels on their way from one engine to the other. */

    struct draw_watcher *watcher;     /* The owner's, or NULL. */
    struct lighting_choice *lighting; /* The owner's, or NULL to light vertices. */
    const char *lit_by_vertex;        /* What first sent a draw to Mesa in spite of it, or NULL. */

    uint64_t frames; /* The owner counts them. */
    struct tally tally;
    enum failure failure;
    char failure_text[320];
};

/* Where a command draws. */
struct target {
    struct resource *color[MAX_DRAW_BUFFERS]; /* For each draw buffer. Any may be NULL. */
    uint32_t layer[MAX_DRAW_BUFFERS];
    unsigned color_count;
    struct resource *depth_stencil; /* Or NULL. */
    bool depth, stencil;            /* Which parts of it are attached. */
    struct box box;                 /* The area that all attachments have. */
    bool window;
};

/* Something to draw, and all that it is drawn with. */
struct command {
    const struct machine *machine;
    const struct target *target;
    struct program *program; /* Or NULL. */
    struct query *query;     /* The active occlusion query, or NULL. */

    const struct draw *draw; /* Either this, with the counted object that keeps it alive... */
    void *holder;
    struct pixel_rectangle *pixels; /* ...or this. */
    const float *fine_colors;       /* If not NULL, the same pixels as floats, for Mesa. */
};

/* No resource may be left. */
void engines_destroy(struct engines *engines);

/* Gives back scratch memory. */
void engines_trim(struct engines *engines);

/* Tells of parts of the state that differ from those of the last command. */
static inline void engines_note_changes(struct engines *engines, uint32_t parts)
{
    engines->native_parts |= parts;
    engines->journal_parts |= parts;
    engines->mesa.stale_parts |= parts;
}

/* Returns the GL error, which only a shader can cause. */
GLenum engines_draw(struct engines *engines, const struct command *command);

/* glClear, for a command that has neither a draw nor pixels. */
void engines_clear(struct engines *engines, const struct command *command, GLbitfield buffers);

/* Puts Mesa's context in use, loading Mesa if need be. `reason` is what needs it. */
bool engines_use_mesa(struct engines *engines, const char *reason);

/* Whether the choice of engine lets Mesa draw because of `reason`. If not, it notes a failure. */
bool engines_allow_mesa(struct engines *engines, const char *reason);

/* Notes that Mesa, which `reason` needs, cannot be used. */
void engines_refuse_mesa(struct engines *engines, const char *reason, const char *fault);

/* Notes a failure if Mesa has raised an error in work of the engines' own. */
bool engines_check_mesa(struct engines *engines);

/* Only the first is kept. */
void engines_fail(struct engines *engines, enum failure failure, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Passes on whether there was memory for `what`, and notes a failure if not. */
static inline bool engines_afford(struct engines *engines, bool afforded, const char *what)
{
    if (!afforded)
        engines_fail(engines, FAILURE_MEMORY, OUT_OF_MEMORY_FOR, what);
    return afforded;
}

/* Whether any work has been lost. If so, `failure_text` says why. */
enum failure engines_failure(struct engines *engines);

/* The pixels that a command may touch under the scissor test. */
static inline struct box scissored(const struct gl_state *state, struct box box)
{
    const GLint *scissor = state->viewport.scissor;
    return state->enabled[CAP_SCISSOR_TEST]
               ? box_within(box, scissor[0], scissor[1], scissor[2], scissor[3])
               : box;
}
