/* Only Mesa runs a vertex shader. It records one draw at a time, and keeps nothing in between. */
#include <stdlib.h>

#include "server/feedback/feedback.h"
#include "server/mesa/functions.h"

/* The record of a hit with no names, which is the count and two depths, and room to spare. */
#define HIT_ROOM 4

/* One value more than the program has room for tells that its buffer overflows. */
static GLsizei room_for_mesa(const struct feedback *feedback, const struct machine *machine)
{
    if (machine->render.mode == GL_SELECT)
        return HIT_ROOM;
    return feedback->room - (GLsizei)(feedback->values.size / sizeof(GLfloat)) + 1;
}

bool feedback_enter_mesa(struct feedback *feedback, struct machine *machine)
{
    GLsizei room = room_for_mesa(feedback, machine);
    feedback->from_mesa = calloc((size_t)room, sizeof(GLuint));
    if (!feedback->from_mesa) {
        machine->breakdown = "out of memory for selection or feedback";
        return false;
    }
    if (machine->render.mode == GL_SELECT)
        gl.SelectBuffer(room, feedback->from_mesa);
    else
        gl.FeedbackBuffer(room, machine->render.feedback_type, feedback->from_mesa);
    gl.RenderMode(machine->render.mode);
    return true;
}

void feedback_leave_mesa(struct feedback *feedback, struct machine *machine)
{
    const GLuint *values = feedback->from_mesa;
    GLint count = gl.RenderMode(GL_RENDER);
    if (machine->render.mode == GL_FEEDBACK)
        feedback_add(feedback, machine, values,
                     (size_t)(count < 0 ? room_for_mesa(feedback, machine) : count));
    if (machine->render.mode == GL_SELECT && count > 0) {
        /* A depth of 1 overflows in Mesa, and comes as 0. */
        feedback_hit(feedback, machine, (float)((double)values[1] / UINT32_MAX));
        feedback_hit(feedback, machine,
                     values[2] < values[1] ? 1 : (float)((double)values[2] / UINT32_MAX));
    }
    free(feedback->from_mesa);
    feedback->from_mesa = NULL;
}
