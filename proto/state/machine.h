/* The GL state machine of one context. The session runs it to know what to draw, and the client
 * runs it as a mirror, to answer queries without waiting.
 *
 * It validates and carries out the calls that touch struct gl_state, and it owns display lists,
 * the matrix and attribute stacks, and the descriptions of objects. Every other call it hands back.
 */
#pragma once

#include "proto/base/map.h"
#include "proto/calls/call.h"
#include "proto/state/state.h"

enum {
    MATRIX_STACK_DEPTH = 32,
    ATTRIBUTE_STACK_DEPTH = 16,
    NAME_STACK_DEPTH = 64,
    PIXEL_MAPS = 10,
    NO_PRIMITIVE = GL_POLYGON + 1,
};

/* What machine_apply gives besides GL_NO_ERROR and GL's errors. */
enum {
    OUTCOME_FOREIGN = 1, /* The call is Mesa's to check and to run. */
    OUTCOME_SHARED = 2,  /* It is valid and has run here, and the engines must act on it too. */
};

static inline bool outcome_is_error(GLenum outcome)
{
    return outcome >= GL_INVALID_ENUM;
}

/* What contexts that share objects have in common. */
struct objects {
    unsigned users;
    struct map lists;    /* Owns each struct list. */
    struct map textures; /* These three hold each object, by its name. */
    struct map renderbuffers;
    struct map framebuffers;
    struct texture *default_textures[TARGET_COUNT]; /* Held. They are shared, as in Mesa. */
};

/* What the surface that a context draws on has. */
struct visual {
    bool double_buffered;
    bool depth;
    bool stencil;
    bool accum;
    bool opaque;
    uint8_t samples; /* 0 or 4. */
};

/* The maps of glPixelMap, by name - GL_PIXEL_MAP_I_TO_I. */
struct pixel_maps {
    struct pixel_map {
        unsigned size;
        float values[MAX_PIXEL_MAP_SIZE];
    } map[PIXEL_MAPS];
};

struct machine;

/* How a machine's owner runs commands, whether they come at once or from a list. */
struct machine_owner {
    /* It passes the call to machine_apply, and sees to whatever is left. */
    void (*run)(struct machine *machine, const struct call *call);
    void (*draw)(struct machine *machine, void *geometry);
    /* These count the lists that hold a geometry, and `release` also takes the storage of objects.
     * A mirror keeps none of that, and has neither. */
    void (*retain)(void *geometry);
    void (*release)(void *geometry);
};

struct matrix_stack {
    unsigned depth; /* The matrix in use is in the state, and is not counted. */
    float saved[MATRIX_STACK_DEPTH - 1][16];
};

struct list_progress {
    struct list *open; /* Owned: the list being compiled, or NULL. */
    GLuint name;
    GLenum mode;
    unsigned depth;
    unsigned max_depth;
    uint64_t work; /* Done for the outermost glCallList. */
};

struct render_mode {
    GLenum mode;
    GLsizei selection_size; /* Of the program's buffers, in values. */
    GLsizei feedback_size;
    GLenum feedback_type;
    unsigned name_count;
    GLuint names[NAME_STACK_DEPTH];
};

struct machine {
    struct gl_state state;
    uint32_t changed; /* enum state_part. The machine sets bits, and its owner clears them. */
    GLenum error;     /* The first since glGetError. */
    GLenum primitive; /* The mode of an open glBegin, or NO_PRIMITIVE. */
    uint32_t result;  /* The return value of the last call that has one. */
    /* Why the context cannot go on, or NULL: memory ran out, or lists ran away. */
    const char *breakdown;

    bool later_extensions; /* Those of LATER_EXTENSION_NAMES are offered. A mirror may clear it. */
    bool has_program;      /* One may be in use: only Mesa knows. The owner sets it. */

    struct visual visual;
    struct visual read_visual;
    bool had_surface;
    struct framebuffer *draw_framebuffer; /* Held, or NULL for the surface. */
    struct framebuffer *read_framebuffer;
    struct renderbuffer *renderbuffer; /* Held, or NULL. */
    struct pixel_maps *pixel_maps;     /* Owned. NULL while all have their first values. */
    float bitmap_origin[2];            /* The raster position before the last glBitmap moved it. */
    struct texture *bound[IMAGE_UNITS][TARGET_COUNT]; /* Held, and never NULL. */
    unsigned units_used;                   /* Those from here on have only default textures. */
    struct texture *proxies[TARGET_COUNT]; /* Held, or NULL until one is tried. */
    GLint locked_arrays[2];                /* The arguments of glLockArraysEXT. */
    struct evaluator *evaluators[2 * EVALUATOR_MAPS]; /* Owned, or NULL for the first values. */
    struct render_mode render;
    struct matrix_stack modelview_stack;
    struct matrix_stack projection_stack;
    struct matrix_stack texture_stacks[TEXTURE_UNITS];
    struct saved_attributes *attributes[ATTRIBUTE_STACK_DEPTH]; /* Owned. */
    unsigned attribute_depth;
    struct list_progress list;
    struct objects *objects;
    const struct machine_owner *owner;
};

/* `share` may be NULL. False if memory ran out. */
bool machine_init(struct machine *machine, const struct machine_owner *owner,
                  const struct machine *share, unsigned max_list_depth);
void machine_destroy(struct machine *machine);

/* Tells the machine of the surface that it now draws on. */
void machine_set_surface(struct machine *machine, const struct visual *visual, GLint width,
                         GLint height);

void machine_set_read_surface(struct machine *machine, const struct visual *visual);

/* NULL if `name` is that of no map. */
const struct pixel_map *machine_pixel_map(const struct machine *machine, GLenum name);

/* Finds the bytes that a call writes to an output of SIZE_OF_OBJECT. It gives the call's error, or
 * OUTCOME_FOREIGN if the machine does not describe the object. */
GLenum machine_output_size(const struct machine *machine, const struct call *call, size_t *size);

/* Compiles a command into the open list, has the owner run it, or both. `sizes` is from
 * call_input_sizes, which found no fault. */
void machine_submit(struct machine *machine, const struct call *call, const size_t *sizes);
void machine_submit_draw(struct machine *machine, void *geometry);

/* Carries out a call as far as the machine can, and returns the outcome. After an error, which
 * the caller raises, the state and the call's outputs are untouched. */
GLenum machine_apply(struct machine *machine, const struct call *call);

static inline void machine_raise(struct machine *machine, GLenum error)
{
    if (!machine->error)
        machine->error = error;
}

/* For a call that was refused memory. The other end has run it, so the context cannot go on. */
static inline GLenum machine_ran_out(struct machine *machine)
{
    machine->breakdown = "ran out of memory for the state of a context";
    return GL_OUT_OF_MEMORY;
}

static inline bool machine_in_primitive(const struct machine *machine)
{
    return machine->primitive != NO_PRIMITIVE;
}

/* The error for a call whose arguments deserve `error`: being inside a primitive comes first. */
static inline GLenum machine_refusal(const struct machine *machine, const struct call *call,
                                     GLenum error)
{
    bool misplaced = machine_in_primitive(machine) && !(call_info(call)->flags & CALL_IN_PRIMITIVE);
    return misplaced ? GL_INVALID_OPERATION : error;
}

static inline unsigned machine_active_unit(const struct machine *machine)
{
    return machine->state.selectors.active_texture - GL_TEXTURE0;
}

static inline bool call_sets_raster_position(const struct call *call)
{
    return call->opcode >= OP_RasterPos2d && call->opcode <= OP_RasterPos4sv;
}

/* What a call that sets an attribute or a material sets. */
struct attribute_change {
    uint64_t slots;
    unsigned components;
    float value[4];
};

static inline bool call_sets_material(const struct call *call)
{
    return call->opcode >= OP_Materialf && call->opcode <= OP_Materialiv;
}

/* Reads such a call, or returns its GL error. GL_COLOR_INDEXES sets no slot. */
GLenum attribute_change_of(struct attribute_change *change, const struct call *call);

/* The call that gives a slot a value. It points into `args` and at `value`. */
struct call attribute_call(enum slot slot, const float value[4], union arg args[3]);
