/* Draws on Mesa. Buffers are the session's, and Mesa reads them in place as client arrays. */
#include "proto/state/gather.h"
#include "server/mesa/context.h"
#include "server/mesa/functions.h"

static void switch_array(enum slot slot, bool on)
{
    static const GLenum names[] = {
        GL_VERTEX_ARRAY,    GL_NORMAL_ARRAY,    GL_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY,
        GL_FOG_COORD_ARRAY, GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY, GL_TEXTURE_COORD_ARRAY,
    };
    if (slot == SLOT_POSITION || slot >= SLOT_GENERIC) {
        GLuint index = slot == SLOT_POSITION ? 0 : slot - SLOT_GENERIC + 1;
        (on ? gl.EnableVertexAttribArray : gl.DisableVertexAttribArray)(index);
        return;
    }
    if (slot >= SLOT_TEXCOORD)
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - SLOT_TEXCOORD);
    (on ? gl.EnableClientState : gl.DisableClientState)(names[MIN(slot, SLOT_TEXCOORD)]);
}

/* Points Mesa at an array. False if GL has no array of that kind. */
static bool point_at(const struct array *array)
{
    GLenum type = value_type_name(array->type);
    GLsizei stride = (GLsizei)array->stride;
    bool fractions = array->normalized || array->type >= TYPE_FLOAT;
    bool numbers = !array->normalized || array->type >= TYPE_FLOAT;
    enum slot slot = array->slot;
    if (slot == SLOT_POSITION || (slot >= SLOT_GENERIC && slot < SLOT_MATERIAL)) {
        gl.VertexAttribPointer(slot == SLOT_POSITION ? 0 : slot - SLOT_GENERIC + 1, array->size,
                               type, array->normalized, stride, array->data);
    } else if (slot == SLOT_NORMAL && fractions && array->size == 3) {
        gl.NormalPointer(type, stride, array->data);
    } else if (slot == SLOT_COLOR && fractions) {
        gl.ColorPointer(array->size, type, stride, array->data);
    } else if (slot == SLOT_SECONDARY_COLOR && fractions) {
        gl.SecondaryColorPointer(array->size, type, stride, array->data);
    } else if (slot == SLOT_FOG) {
        gl.FogCoordPointer(type, stride, array->data);
    } else if (slot == SLOT_EDGE_FLAG && array->type == TYPE_UBYTE) {
        gl.EdgeFlagPointer(stride, array->data);
    } else if (slot >= SLOT_TEXCOORD && slot < SLOT_GENERIC && numbers) {
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - SLOT_TEXCOORD);
        gl.TexCoordPointer(array->size, type, stride, array->data);
    } else {
        return false;
    }
    return gl.GetError() == GL_NO_ERROR;
}

static bool lighting_uses_positions(const struct gl_state *state)
{
    bool uses = state->lighting.local_viewer;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        uses |= state->enabled[CAP_LIGHT0 + i] && state->light[i].position[3] != 0;
    return uses && state->enabled[CAP_LIGHTING];
}

static bool can_divide(const float position[4])
{
    return position[3] > 0 && position[3] != 1;
}

/* Mesa lights a vertex as if its w were 1. Dividing by w first mends that, but it changes the
 * perspective within a face, which a texture would show. */
static bool needs_dividing(const struct mesa_context *context, const struct draw *draw)
{
    const struct array *positions = draw_array(draw, SLOT_POSITION);
    if (positions->size < 4 || !context->corrected || !lighting_uses_positions(&context->applied))
        return false;
    for (unsigned i = 0; i < TEXTURE_UNITS * TARGET_COUNT; i++)
        if (context->applied.unit[i / TARGET_COUNT].enabled[i % TARGET_COUNT])
            return false;
    for (uint32_t vertex = 0; vertex < draw->vertex_count; vertex++) {
        float position[4];
        array_fetch(positions, vertex, position);
        if (can_divide(position))
            return true;
    }
    return false;
}

static void send_divided(void *context, enum slot slot, const float value[4])
{
    float w = slot == SLOT_POSITION && can_divide(value) ? value[3] : 1;
    mesa_attribute(context, slot,
                   (float[4]){value[0] / w, value[1] / w, value[2] / w, value[3] / w});
}

GLenum mesa_draw(struct mesa_context *context, const struct draw *draw)
{
    bool divided = needs_dividing(context, draw);
    bool as_arrays = !divided;
    for (unsigned i = 0; as_arrays && i < draw_array_count(draw); i++)
        as_arrays = point_at(&draw->arrays[i]);
    uint64_t arrays = as_arrays ? draw->slots : 0;
    FOR_EACH_BIT (slot, arrays ^ context->arrays)
        switch_array(slot, arrays & BIT(slot));
    context->arrays = arrays;

    const struct array *indices = &draw->indices;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        if (!as_arrays) {
            gl.Begin(run->mode);
            draw_spell_out(draw, run->first, run->count, divided ? send_divided : mesa_attribute,
                           context);
            gl.End();
        } else if (indices->data) {
            gl.DrawRangeElements(run->mode, 0, draw->vertex_count - 1, (GLsizei)run->count,
                                 value_type_name(indices->type),
                                 indices->data + (size_t)run->first * indices->stride);
        } else {
            gl.DrawArrays(run->mode, (GLint)run->first, (GLsizei)run->count);
        }
    }
    return gl.GetError();
}
