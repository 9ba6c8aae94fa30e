/* Vertex arrays, and the rest of the state that glPushClientAttrib saves. */
#pragma once

#include <farlight.h>

#include "proto/calls/call.h"
#include "proto/state/draw.h"

struct client_state;

/* An array's place is its slot. Generic attribute 0 has one more, since it is not the vertex array,
 * though it stands in for it. */
enum {
    ARRAY_GENERIC0 = SLOT_MATERIAL,
    ARRAY_COUNT,
};

struct client_array {
    const uint8_t *pointer; /* With a buffer, an offset. */
    struct buffer *buffer;  /* Held. */
    GLint size;
    GLenum type;
    GLsizei stride; /* As it was given. */
    bool normalized;
    bool integer;
    GLuint divisor;
};

struct vertex_arrays {
    GLuint object;    /* The name of the vertex array object that these are of. */
    uint64_t enabled; /* A bit for each place. */
    struct client_array array[ARRAY_COUNT];
    unsigned active_unit;
    struct buffer *array_buffer; /* Both held. */
    struct buffer *index_buffer;
};

static inline unsigned generic_place(GLuint index)
{
    return index ? SLOT_GENERIC + index - 1 : ARRAY_GENERIC0;
}

static inline enum slot slot_of_place(unsigned place)
{
    return place == ARRAY_GENERIC0 ? SLOT_POSITION : place;
}

/* The places of the enabled arrays, with generic attribute 0 in the vertex array's stead. */
static inline uint64_t enabled_places(const struct vertex_arrays *arrays)
{
    uint64_t enabled = arrays->enabled;
    return enabled & BIT(ARRAY_GENERIC0) ? enabled & ~BIT(SLOT_POSITION) : enabled;
}

/* The place of the array that glEnableClientState knows by this name, or ARRAY_COUNT. */
unsigned array_place_named(const struct vertex_arrays *arrays, GLenum name);

/* Does the work of the gl*Pointer call of this opcode. It enters this thread's context itself. */
void array_describe_generic(enum opcode opcode, GLuint index, struct client_array array);

/* Answers glGetVertexAttrib in the same way. */
void array_get_generic(GLuint index, GLenum pname, enum value_type type, void *out);

void client_state_init(struct client_state *state);

/* Lets go of every buffer that a context's state and its stack hold. */
void client_state_destroy(fl_context *context);

/* Unbinds a buffer that is being deleted from the context's state. */
void client_state_unbind(fl_context *context, const struct buffer *buffer);

/* Answers glGet or glIsEnabled if it asks about this state. */
bool client_state_answer(fl_context *context, const struct call *call);
