/* Selection and feedback: the records that stand in for drawing while the mode is not GL_RENDER. */
#pragma once

#include "proto/base/bytes.h"
#include "proto/state/machine.h"

/* All zeros is an empty one. When memory runs out, the functions here break the machine down. */
struct feedback {
    struct bytes values;   /* Those that fit the program's buffer. */
    struct bytes finished; /* What the last glRenderMode gave the program. */
    bool overflowed;
    GLint hit_count;
    struct {
        bool pending; /* It is written when the names next change. */
        float depth[2];
        unsigned name_count;
        GLuint names[NAME_STACK_DEPTH];
    } hit;
    void *from_mesa; /* Owned while Mesa records. */
    GLsizei room;    /* In values, or 0 in GL_RENDER. */
};

void feedback_destroy(struct feedback *feedback);

/* Acts on a call of OUTCOME_SHARED if it is one of selection or feedback, or one that must not draw
 * in this mode. False if it is still to be run. */
bool feedback_take_call(struct feedback *feedback, struct machine *machine,
                        const struct call *call);

/* Records a fixed-function draw. */
void feedback_draw(struct feedback *feedback, struct machine *machine, const struct draw *draw);

/* Records what the Mesa context in use draws between these two. The first may fail. */
bool feedback_enter_mesa(struct feedback *feedback, struct machine *machine);
void feedback_leave_mesa(struct feedback *feedback, struct machine *machine);

/* Records values of feedback, or a hit at a depth from 0 to 1. */
void feedback_add(struct feedback *feedback, struct machine *machine, const void *values,
                  size_t count);
void feedback_hit(struct feedback *feedback, const struct machine *machine, float depth);

/* Records a vertex in the form that glFeedbackBuffer chose. */
void feedback_add_vertex(struct feedback *feedback, struct machine *machine, const float window[4],
                         const float color[4], const float texcoord[4]);
