/* The program's buffer, and the calls that write to it or hand it over. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/feedback/feedback.h"

void feedback_destroy(struct feedback *feedback)
{
    bytes_destroy(&feedback->values);
    bytes_destroy(&feedback->finished);
    free(feedback->from_mesa);
}

void feedback_add(struct feedback *feedback, struct machine *machine, const void *values,
                  size_t count)
{
    size_t room = (size_t)feedback->room - feedback->values.size / sizeof(GLuint);
    feedback->overflowed |= count > room;
    if (count && room &&
        !bytes_append(&feedback->values, values, MIN(count, room) * sizeof(GLuint)))
        machine->breakdown = "out of memory for selection or feedback";
}

void feedback_add_vertex(struct feedback *feedback, struct machine *machine, const float window[4],
                         const float color[4], const float texcoord[4])
{
    GLenum type = machine->render.feedback_type;
    feedback_add(feedback, machine, window,
                 type == GL_2D                 ? 2
                 : type == GL_4D_COLOR_TEXTURE ? 4
                                               : 3);
    feedback_add(feedback, machine, color, type >= GL_3D_COLOR ? 4 : 0);
    feedback_add(feedback, machine, texcoord, type >= GL_3D_COLOR_TEXTURE ? 4 : 0);
}

void feedback_hit(struct feedback *feedback, const struct machine *machine, float depth)
{
    if (!feedback->hit.pending) {
        feedback->hit.pending = true;
        feedback->hit.depth[0] = feedback->hit.depth[1] = depth;
        feedback->hit.name_count = machine->render.name_count;
        memcpy(feedback->hit.names, machine->render.names, sizeof feedback->hit.names);
    }
    feedback->hit.depth[0] = fminf(feedback->hit.depth[0], depth);
    feedback->hit.depth[1] = fmaxf(feedback->hit.depth[1], depth);
}

static void write_hit(struct feedback *feedback, struct machine *machine)
{
    if (!feedback->hit.pending)
        return;
    GLuint head[3] = {feedback->hit.name_count};
    for (unsigned i = 0; i < 2; i++)
        head[1 + i] = (GLuint)round(fmin(fmax(feedback->hit.depth[i], 0), 1) * UINT32_MAX);
    feedback_add(feedback, machine, head, COUNT_OF(head));
    feedback_add(feedback, machine, feedback->hit.names, feedback->hit.name_count);
    feedback->hit_count += !feedback->overflowed;
    feedback->hit.pending = false;
}

static void change_mode(struct feedback *feedback, struct machine *machine)
{
    const struct render_mode *render = &machine->render;
    write_hit(feedback, machine);
    GLint count = feedback->hit_count ? feedback->hit_count
                                      : (GLint)(feedback->values.size / sizeof(GLfloat));
    machine->result = (uint32_t)(feedback->overflowed ? -1 : count);
    bytes_destroy(&feedback->finished);
    *feedback = (struct feedback){.finished = feedback->values};
    if (render->mode != GL_RENDER)
        feedback->room = render->mode == GL_SELECT ? render->selection_size : render->feedback_size;
}

static void add_pixels(struct feedback *feedback, struct machine *machine, GLenum token)
{
    struct raster_position raster = machine->state.raster;
    if (machine->render.mode != GL_FEEDBACK || !raster.valid)
        return;
    if (token == GL_BITMAP_TOKEN)
        memcpy(raster.window, machine->bitmap_origin, sizeof machine->bitmap_origin);
    feedback_add(feedback, machine, &(float){(float)token}, 1);
    feedback_add_vertex(feedback, machine, raster.window, raster.color, raster.texcoord[0]);
}

bool feedback_take_call(struct feedback *feedback, struct machine *machine, const struct call *call)
{
    const struct raster_position *raster = &machine->state.raster;
    if (call->opcode == OP_RenderMode) {
        change_mode(feedback, machine);
        return true;
    }
    if (machine->render.mode == GL_RENDER)
        return false;
    if (call_sets_raster_position(call) && machine->render.mode == GL_SELECT && raster->valid)
        feedback_hit(feedback, machine, raster->window[2]);
    switch (call->opcode) {
    case OP_InitNames:
    case OP_LoadName:
    case OP_PushName:
    case OP_PopName:
        write_hit(feedback, machine);
        return true;
    case OP_PassThrough:
        feedback_add(feedback, machine, (float[]){GL_PASS_THROUGH_TOKEN, call->args[0].f}, 2);
        return true;
    case OP_Bitmap:
        add_pixels(feedback, machine, GL_BITMAP_TOKEN);
        return true;
    case OP_DrawPixels:
        add_pixels(feedback, machine, GL_DRAW_PIXEL_TOKEN);
        return true;
    case OP_CopyPixels:
        add_pixels(feedback, machine, GL_COPY_PIXEL_TOKEN);
        return true;
    default:
        return call->opcode == OP_Clear || call->opcode == OP_Accum;
    }
}
