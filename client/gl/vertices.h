/* Immediate mode. Primitives are gathered, without the session's lock, until some other call comes,
 * and then leave as one draw. A call that only the server can make sense of in the middle of a
 * primitive spills it: that primitive goes on as single calls. */
#pragma once

#include "client/gl/context.h"

/* The general case of vertex_attribute. */
void vertices_set(enum slot slot, unsigned components, float x, float y, float z, float w);

/* Sets an attribute in this thread's context, or makes a vertex. It may be given a bad slot. */
static inline void vertex_attribute(enum slot slot, unsigned components, float x, float y, float z,
                                    float w)
{
    fl_context *context = current_context;
    if (!context)
        return;
    struct gather *gather = &context->gather;
    const float value[4] = {x, y, z, w};
    if (gather->width[slot] != components || (slot == SLOT_POSITION && !gather->room)) {
        vertices_set(slot, components, x, y, z, w);
    } else if (slot == SLOT_POSITION) {
        gather_push(gather, components, value);
    } else {
        float *next = gather->vertex + gather->offset[slot];
        for (unsigned i = 0; i < components; i++)
            next[i] = value[i];
    }
}

/* Takes a glMaterial call that belongs to an open primitive, and otherwise returns false. It takes
 * the session's lock itself. */
bool vertices_take_material(const struct call *call);

/* True if this thread cannot draw now, for want of a context or because a primitive is open. It
 * takes the session's lock itself, to raise the error. */
bool vertices_refuse_draw(void);

/* Sends all that has been gathered. */
void vertices_flush(fl_context *context);

/* Follows what a call that has gone into the open list does to the attributes. */
void vertices_note_listed(fl_context *context, const struct call *call);
