#include "server/mesa/arrays.h"

#include "server/mesa/functions.h"

/* The bit of a position that goes as generic attribute 0. */
enum {
    GENERIC0 = SLOT_MATERIAL
};

static bool fits_vertex_pointer(const struct mesa_array *array)
{
    return !array->divisor && !array->integer && array->components >= 2 && array->components <= 4 &&
           (array->type == GL_FLOAT || array->type == GL_DOUBLE ||
            (!array->normalized && (array->type == GL_SHORT || array->type == GL_INT)));
}

/* gl_Vertex and gl_VertexID count as attributes too. */
static bool shader_reads_attributes(void)
{
    GLint program = 0, count = 0;
    gl.GetIntegerv(GL_CURRENT_PROGRAM, &program);
    if (program)
        gl.GetProgramiv((GLuint)program, GL_ACTIVE_ATTRIBUTES, &count);
    return count > 0;
}

/* Without a vertex shader, Mesa 25 and 26 crash on a generic attribute 0 that is in no buffer. */
bool mesa_copies_array(const struct mesa_array *array)
{
    return array->slot == SLOT_POSITION && !fits_vertex_pointer(array) &&
           !shader_reads_attributes();
}

static void point_at_generic(struct mesa_arrays *arrays, const struct mesa_array *array)
{
    GLuint index = array->slot == SLOT_POSITION ? 0 : array->slot - SLOT_GENERIC + 1;
    bool copied = mesa_copies_array(array);
    const void *data = copied ? NULL : array->data;
    if (copied) {
        if (!arrays->buffer)
            gl.GenBuffers(1, &arrays->buffer);
        gl.BindBuffer(GL_ARRAY_BUFFER, arrays->buffer);
        gl.BufferData(GL_ARRAY_BUFFER, (GLsizeiptr)array->size, array->data, GL_STREAM_DRAW);
    }
    if (array->integer)
        gl.VertexAttribIPointer(index, array->components, array->type, array->stride, data);
    else
        gl.VertexAttribPointer(index, array->components, array->type, array->normalized,
                               array->stride, data);
    if (copied)
        gl.BindBuffer(GL_ARRAY_BUFFER, 0);
    if (arrays->divisors[index] != array->divisor)
        gl.VertexAttribDivisor(index, arrays->divisors[index] = array->divisor);
}

uint64_t mesa_point_at(struct mesa_arrays *arrays, const struct mesa_array *array)
{
    const enum slot slot = array->slot;
    const GLint size = array->components;
    const GLenum type = array->type;
    const GLsizei stride = array->stride;
    const uint8_t *data = array->data;
    if (slot >= SLOT_MATERIAL || stride > MESA_MAX_STRIDE)
        return 0;
    if (slot == SLOT_POSITION && fits_vertex_pointer(array)) {
        gl.VertexPointer(size, type, stride, data);
    } else if (slot == SLOT_POSITION || slot >= SLOT_GENERIC) {
        point_at_generic(arrays, array);
        return BIT(slot == SLOT_POSITION ? GENERIC0 : (unsigned)slot);
    } else if (slot >= SLOT_TEXCOORD) {
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - SLOT_TEXCOORD);
        gl.TexCoordPointer(size, type, stride, data);
    } else if (slot == SLOT_COLOR) {
        gl.ColorPointer(size, type, stride, data);
    } else if (slot == SLOT_SECONDARY_COLOR) {
        gl.SecondaryColorPointer(size, type, stride, data);
    } else if (slot == SLOT_NORMAL && size == 3) {
        gl.NormalPointer(type, stride, data);
    } else if (slot == SLOT_FOG && size == 1) {
        gl.FogCoordPointer(type, stride, data);
    } else if (slot == SLOT_EDGE_FLAG) {
        /* The flag is a byte. That of a float is the one with its exponent, which 1.0 has set. */
        gl.EdgeFlagPointer(stride, data + (type == GL_FLOAT ? 3 : 0));
    } else {
        return 0;
    }
    return BIT(slot);
}

static void switch_array(unsigned slot, bool on)
{
    static const GLenum names[] = {
        GL_VERTEX_ARRAY,    GL_NORMAL_ARRAY,    GL_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY,
        GL_FOG_COORD_ARRAY, GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY, GL_TEXTURE_COORD_ARRAY,
    };
    if (slot >= SLOT_GENERIC) {
        GLuint index = slot == GENERIC0 ? 0 : slot - SLOT_GENERIC + 1;
        (on ? gl.EnableVertexAttribArray : gl.DisableVertexAttribArray)(index);
        return;
    }
    if (slot >= SLOT_TEXCOORD)
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - SLOT_TEXCOORD);
    (on ? gl.EnableClientState : gl.DisableClientState)(names[MIN(slot, SLOT_TEXCOORD)]);
}

void mesa_enable_arrays(struct mesa_arrays *arrays, uint64_t bits)
{
    FOR_EACH_BIT (slot, bits ^ arrays->enabled)
        switch_array(slot, bits & BIT(slot));
    arrays->enabled = bits;
}
