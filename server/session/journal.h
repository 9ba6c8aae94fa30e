/* The commands that a surface has got since it was last wholly cleared, each with the state that
 * it is drawn under. Either engine can play it. All zeros is an empty one. */
#pragma once

#include "server/mesa/textures.h"
#include "server/session/parts.h"

struct bitmap {
    int32_t x, y;
    uint32_t width, height;
    float depth;
    float color[4];
    const uint8_t *bits;
};

struct canvas_fill {
    float color[4];
    double depth;
    uint8_t stencil;
};

struct placed_bitmap {
    struct counted counted;
    struct bitmap bitmap;
    uint8_t bits[];
};

struct command {
    enum {
        COMMAND_CLEAR,
        COMMAND_DRAW,
        COMMAND_BITMAP,
    } kind;
    GLbitfield buffers; /* Of a clear. */
    union {
        struct geometry *geometry;
        struct placed_bitmap *bitmap;
        void *object;
    };
    struct snapshot *textures[TEXTURE_UNITS];
};

struct journal {
    struct bytes entries;   /* Each holds its command's object and textures. */
    size_t places;          /* The vertices of all its draws. */
    size_t disowned_before; /* What counted_disowned_size gave at the first entry. */
};

/* A place in a journal, with the state as it is there. */
struct journal_cursor {
    size_t at;
    struct gl_state state;
};

/* Empties the journal, and keeps its memory unless that is much. */
void journal_reset(struct journal *journal);
void journal_destroy(struct journal *journal);

/* `parts` are those that may differ from the last entry's state. False if memory ran out. */
bool journal_add(struct journal *journal, const struct command *command,
                 const struct gl_state *state, uint32_t parts);

/* The bytes that would be free without the journal. */
size_t journal_weight(const struct journal *journal);

/* Gives the next command and the parts of the cursor's state that it changed. False at the end. */
bool journal_next(const struct journal *journal, struct journal_cursor *cursor,
                  struct command *command, uint32_t *parts);

/* A setup with no target yet. */
struct native_setup command_setup(struct native *native, const struct command *command,
                                  const struct gl_state *state, uint32_t parts);
