#include "client/gl/extents.h"

static unsigned map_position(GLenum target)
{
    return target >= GL_MAP2_COLOR_4 ? EVALUATOR_MAPS + target - GL_MAP2_COLOR_4
                                     : target - GL_MAP1_COLOR_4;
}

static void note_map(struct extents *extents, GLenum target, GLint u_order, GLint v_order)
{
    if (!evaluator_components(target))
        return;
    GLint *order = extents->map_order[map_position(target)];
    order[0] = MAX(order[0], u_order);
    order[1] = MAX(order[1], v_order);
}

bool extents_allow_map(const struct extents *extents, GLenum target, const GLint order[2])
{
    if (!evaluator_components(target))
        return true;
    const GLint *most = extents->map_order[map_position(target)];
    return (GLuint)order[0] <= (GLuint)MAX(most[0], 1) &&
           (GLuint)order[1] <= (GLuint)MAX(most[1], 1);
}

void extents_note(struct extents *extents, const struct call *call)
{
    const union arg *args = call->args;
    if (call->opcode == OP_Map1d || call->opcode == OP_Map1f)
        note_map(extents, args[0].u, args[4].i, 1);
    if (call->opcode == OP_Map2d || call->opcode == OP_Map2f)
        note_map(extents, args[0].u, args[4].i, args[8].i);
}
