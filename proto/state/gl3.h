/* What both ends need for contexts after OpenGL 2.1. Mesa owns their state. The machine keeps only
 * lighting and what that rests on: matrices, current attributes, lists and the attribute stack. */
#pragma once

#include <gl3.h>

#include "proto/state/machine.h"

enum {
    FEEDBACK_BINDINGS = 4
};

/* As machine_apply. With OUTCOME_SHARED the call is valid, and is to be given to Mesa too. */
GLenum gl3_apply(struct machine *machine, enum api api, const struct call *call);

/* The bytes in one element of an array, or 0 if OpenGL has no such array. `size` may be GL_BGRA. */
size_t gl3_element_size(GLuint size, GLenum type);

/* The range of `count` indices from place `first` on, leaving out any of value `restart`, which may
 * be NULL. False if that leaves none. */
bool gl3_index_range(struct range_cache *cache, const struct array *indices, uint32_t first,
                     uint32_t count, const uint32_t *restart, struct index_range *range);

static inline bool gl3_is_draw_mode(enum api api, GLenum mode)
{
    bool adjacency = mode >= GL_LINES_ADJACENCY && mode <= GL_TRIANGLE_STRIP_ADJACENCY;
    return mode <= (api == API_COMPATIBILITY ? GL_POLYGON : GL_TRIANGLE_FAN) ||
           (adjacency && api != API_ES);
}

/* Writes a name or a count as the first value of a query's last argument. */
static inline void answer_whole_number(const struct call *call, GLuint value)
{
    unsigned last = call_info(call)->param_count - 1U;
    enum value_type type = call_info(call)->params[last].type;
    value_store(type, call->args[last].out, 0, type == TYPE_INT ? (double)(GLint)value : value,
                false);
}
