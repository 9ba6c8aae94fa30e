/* Draws on Mesa. Buffers are the session's, and Mesa reads them in place as client arrays. */
#include "proto/state/gather.h"
#include "server/mesa/context.h"
#include "server/mesa/functions.h"

/* Mesa reads signed fractions by the rule of OpenGL 4.2, which gives other places and colours. */
static bool needs_floats(const struct mesa *mesa, const struct array *array)
{
    return (mesa->corrected || array->slot == SLOT_POSITION) && array->normalized &&
           (array->type == TYPE_BYTE || array->type == TYPE_SHORT);
}

/* In most of GL's arrays, the slot says whether integers stand for fractions. */
static bool suits_its_slot(const struct array *array)
{
    enum slot slot = array->slot;
    if (slot == SLOT_EDGE_FLAG)
        return array->type == TYPE_UBYTE;
    return array->type >= TYPE_FLOAT || slot == SLOT_POSITION || slot >= SLOT_GENERIC ||
           array->normalized == (slot < SLOT_FOG);
}

/* Points Mesa at all the arrays and returns their bits, or returns 0. */
static uint64_t point_at_all(struct mesa *mesa, const struct draw *draw)
{
    const size_t size = draw->vertex_count * sizeof(float[4]);
    size_t total = 0;
    for (unsigned i = 0; i < draw_array_count(draw); i++)
        total += needs_floats(mesa, &draw->arrays[i]) ? size : 0;
    if (!bytes_reserve(&mesa->converted, total))
        return 0;
    uint8_t *floats = mesa->converted.data;
    uint64_t bits = 0;
    for (unsigned i = 0; i < draw_array_count(draw); i++) {
        struct array array = draw->arrays[i];
        if (needs_floats(mesa, &array)) {
            for (size_t vertex = 0; vertex < draw->vertex_count; vertex++)
                array_fetch(&array, vertex, (float *)floats + 4 * vertex);
            array = (struct array){floats, .stride = sizeof(float[4]), .slot = array.slot,
                                   .size = array.size, .type = TYPE_FLOAT};
            floats += size;
        }
        const struct mesa_array given = {
            .data = array.data,
            .size = (size_t)(draw->vertex_count - 1) * array.stride +
                    array.size * value_size(array.type),
            .slot = array.slot,
            .components = array.size,
            .type = value_type_name(array.type),
            .stride = (GLsizei)array.stride,
            .normalized = array.normalized,
        };
        uint64_t bit = suits_its_slot(&array) ? mesa_point_at(&mesa->arrays, &given) : 0;
        if (!bit || gl.GetError())
            return 0;
        bits |= bit;
    }
    return bits;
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
    uint64_t arrays = divided ? 0 : point_at_all(mesa, draw);
    mesa_enable_arrays(&mesa->arrays, arrays);

    const struct array *indices = &draw->indices;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        if (!arrays) {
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
