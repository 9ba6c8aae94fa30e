/* Draws on Mesa. Buffers are the session's, and Mesa reads them in place as client arrays. */
#include "proto/state/gather.h"
#include "server/mesa/context.h"
#include "server/mesa/functions.h"

void mesa_switch_array(enum slot slot, bool on)
{
    static const GLenum names[] = {
        GL_VERTEX_ARRAY,    GL_NORMAL_ARRAY,    GL_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY,
        GL_FOG_COORD_ARRAY, GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY, GL_TEXTURE_COORD_ARRAY,
    };
    if (slot >= SLOT_GENERIC) {
        (on ? gl.EnableVertexAttribArray : gl.DisableVertexAttribArray)(slot - SLOT_GENERIC + 1);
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
    if (slot == SLOT_POSITION) {
        gl.VertexPointer(array->size, type, stride, array->data);
    } else if (slot >= SLOT_GENERIC && slot < SLOT_MATERIAL) {
        gl.VertexAttribPointer(slot - SLOT_GENERIC + 1, array->size, type, array->normalized,
                               stride, array->data);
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

/* Positions must fit glVertexPointer, as Mesa 25 and 26 crash on them as generic attribute 0. And
 * Mesa reads signed fractions by the rule of OpenGL 4.2, which lights and colours differently. */
static bool needs_floats(const struct mesa *mesa, const struct array *array)
{
    bool is_signed = array->type == TYPE_BYTE || array->type == TYPE_SHORT;
    if (array->slot != SLOT_POSITION)
        return mesa->corrected && is_signed && array->normalized;
    return array->size < 2 ||
           (array->type < TYPE_FLOAT &&
            (array->normalized || (array->type != TYPE_SHORT && array->type != TYPE_INT)));
}

/* Points Mesa at all the arrays, or returns false. */
static bool point_at_all(struct mesa *mesa, const struct draw *draw)
{
    const size_t size = draw->vertex_count * sizeof(float[4]);
    size_t total = 0;
    for (unsigned i = 0; i < draw_array_count(draw); i++)
        total += needs_floats(mesa, &draw->arrays[i]) ? size : 0;
    if (!bytes_reserve(&mesa->converted, total))
        return false;
    uint8_t *floats = mesa->converted.data;
    for (unsigned i = 0; i < draw_array_count(draw); i++) {
        struct array array = draw->arrays[i];
        if (needs_floats(mesa, &array)) {
            for (size_t vertex = 0; vertex < draw->vertex_count; vertex++)
                array_fetch(&array, vertex, (float *)floats + 4 * vertex);
            array = (struct array){floats, .stride = sizeof(float[4]), .slot = array.slot,
                                   .size = MAX(array.size, 2), .type = TYPE_FLOAT};
            floats += size;
        }
        if (!point_at(&array))
            return false;
    }
    return true;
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
static bool needs_dividing(const struct mesa *mesa, const struct draw *draw)
{
    const struct array *positions = draw_array(draw, SLOT_POSITION);
    if (positions->size < 4 || !mesa->corrected || !lighting_uses_positions(&mesa->applied))
        return false;
    for (unsigned i = 0; i < TEXTURE_UNITS * TARGET_COUNT; i++)
        if (mesa->applied.unit[i / TARGET_COUNT].enabled[i % TARGET_COUNT])
            return false;
    for (uint32_t vertex = 0; vertex < draw->vertex_count; vertex++) {
        float position[4];
        array_fetch(positions, vertex, position);
        if (can_divide(position))
            return true;
    }
    return false;
}

static void send_divided(void *mesa, enum slot slot, const float value[4])
{
    float w = slot == SLOT_POSITION && can_divide(value) ? value[3] : 1;
    mesa_attribute(mesa, slot, (float[4]){value[0] / w, value[1] / w, value[2] / w, value[3] / w});
}

GLenum mesa_draw(struct mesa *mesa, const struct draw *draw)
{
    bool divided = needs_dividing(mesa, draw);
    bool as_arrays = !divided && point_at_all(mesa, draw);
    uint64_t arrays = as_arrays ? draw->slots : 0;
    FOR_EACH_BIT (slot, arrays ^ mesa->arrays)
        mesa_switch_array(slot, arrays & BIT(slot));
    mesa->arrays = arrays;

    const struct array *indices = &draw->indices;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        if (!as_arrays) {
            gl.Begin(run->mode);
            draw_spell_out(draw, run->first, run->count, divided ? send_divided : mesa_attribute,
                           mesa);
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
