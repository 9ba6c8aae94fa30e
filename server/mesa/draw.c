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

/* From arrays, Mesa starts the pattern anew on the line that closes a loop. */
static bool has_stippled_loop(const struct mesa_context *context, const struct draw *draw)
{
    for (size_t i = 0; context->applied.enabled[CAP_LINE_STIPPLE] && i < draw->run_count; i++)
        if (draw->runs[i].mode == GL_LINE_LOOP)
            return true;
    return false;
}

GLenum mesa_draw(struct mesa_context *context, const struct draw *draw)
{
    bool as_arrays = !has_stippled_loop(context, draw);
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
            draw_spell_out(draw, run->first, run->count, mesa_attribute, context);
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
