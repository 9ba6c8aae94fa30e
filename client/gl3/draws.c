/* Draws from arrays. Indices are read here only to find what to send of the program's own memory.
 */
#include <string.h>

#include "client/gl/draw_message.h"
#include "client/gl/vertices.h"
#include "client/gl3/context.h"
#include "proto/calls/uniforms.h"

/* The enabled arrays that may be read. Programs leave others enabled that they have freed. */
static uint64_t places_read(const fl_context *context)
{
    const uint64_t generics = BIT(ARRAY_GENERIC0 + 1) - BIT(SLOT_GENERIC);
    uint64_t enabled = enabled_places(&context->client.arrays) & ~BIT(SLOT_INDEX);
    const Wire__Description *program = programs_description(context, context->program.name);
    if (!program || !program->succeeded || context->program.doubtful || context->mirror.list.open)
        return enabled;
    uint64_t read = ~generics | (context->api == API_COMPATIBILITY ? BIT(ARRAY_GENERIC0) : 0);
    for (size_t i = 0; i < program->n_attributes; i++) {
        const Wire__Variable *attribute = program->attributes[i];
        const struct uniform_type *type = uniform_type_of(attribute->type);
        size_t count = attribute->n_locations * (type ? type->columns : GENERIC_ATTRIBUTES);
        for (size_t j = 0; j < count && attribute->locations[0] >= 0 &&
                           attribute->locations[0] + j < GENERIC_ATTRIBUTES;
             j++)
            read |= BIT(generic_place((GLuint)(attribute->locations[0] + j)));
    }
    return enabled & read;
}

static GLenum check(const fl_context *context, const struct array_draw *draw)
{
    const struct vertex_arrays *arrays = &context->client.arrays;
    if (draw->count < 0 || draw->instances < 0 || (!draw->indexed && draw->first < 0))
        return GL_INVALID_VALUE;
    if (!gl3_is_draw_mode(context->api, draw->mode) ||
        (draw->indexed && !is_index_type(value_type_of(draw->index_type))))
        return GL_INVALID_ENUM;
    bool mapped = draw->indexed && arrays->index_buffer && arrays->index_buffer->mapping.access;
    FOR_EACH_BIT (place, arrays->enabled)
        mapped |= arrays->array[place].buffer && arrays->array[place].buffer->mapping.access;
    return mapped || (context->api == API_CORE && !arrays->object) ? GL_INVALID_OPERATION
                                                                   : GL_NO_ERROR;
}

/* False if the indices are not all there. */
static bool add_indices(struct draw_message *message, const struct array_draw *draw)
{
    fl_context *context = message->context;
    const struct gl3_context *gl3 = context->gl3;
    struct buffer *buffer = context->client.arrays.index_buffer;
    size_t width = value_size(value_type_of(draw->index_type));
    size_t offset = (uintptr_t)draw->indices;
    if (buffer ? offset > buffer->size || (size_t)draw->count * width > buffer->size - offset
               : !offset)
        return false;
    Wire__Array *wire = draw_message_add(message, true);
    wire->size = 1;
    wire->type = draw->index_type;
    if (buffer) {
        wire->buffer = buffer_send(context, buffer, width);
        wire->offset = offset;
    } else {
        draw_message_place(message, wire, draw->indices, (size_t)draw->count, width);
    }
    message->draw.base_vertex = draw->first;
    message->draw.restart = gl3->restart || gl3->fixed_restart;
    message->draw.restart_index =
        gl3->fixed_restart ? (uint32_t)(BIT(8 * width) - 1) : gl3->restart_index;
    return true;
}

/* False if the draw reads no vertex that an array can have. */
static bool find_vertices(const struct draw_message *message, const struct array_draw *draw,
                          struct index_range *range)
{
    fl_context *context = message->context;
    struct buffer *buffer = context->client.arrays.index_buffer;
    *range = (struct index_range){0, (uint32_t)draw->count - 1};
    if (draw->indexed) {
        enum value_type type = value_type_of(draw->index_type);
        struct array indices = {buffer ? buffer_contents(context, buffer) + (uintptr_t)draw->indices
                                       : draw->indices,
                                .stride = (uint32_t)value_size(type), .size = 1, .type = type};
        if (!gl3_index_range(&context->front_end->ranges, &indices, 0, (uint32_t)draw->count,
                             message->draw.restart ? &message->draw.restart_index : NULL, range))
            return false;
    }
    int64_t least = (int64_t)range->least + draw->first;
    int64_t greatest = (int64_t)range->greatest + draw->first;
    *range = (struct index_range){(uint32_t)least, (uint32_t)greatest};
    return least >= 0 && greatest < INT32_MAX;
}

/* Sends some elements of the program's memory side by side. */
static void place_elements(struct draw_message *message, Wire__Array *wire,
                           const struct client_array *array, struct index_range range)
{
    size_t size = gl3_element_size((GLuint)array->size, array->type);
    size_t stride = array->stride ? (size_t)array->stride : size;
    size_t count = (size_t)range.greatest - range.least + 1;
    const uint8_t *elements = array->pointer + range.least * stride;
    if (stride != size) {
        uint8_t *packed = context_scratch(message->context, count * size);
        for (size_t i = 0; packed && i < count; i++)
            memcpy(packed + i * size, elements + i * stride, size);
        elements = packed;
    }
    wire->first = range.least;
    draw_message_place(message, wire, elements, count, size);
}

static bool add_arrays(struct draw_message *message, const struct array_draw *draw)
{
    fl_context *context = message->context;
    struct index_range vertices;
    bool found = false;
    FOR_EACH_BIT (place, places_read(context)) {
        const struct client_array *array = &context->client.arrays.array[place];
        if (!array->buffer && !array->pointer)
            continue;
        Wire__Array *wire = draw_message_add(message, false);
        wire->slot = slot_of_place(place);
        wire->size = (uint32_t)array->size;
        wire->type = array->type;
        wire->normalized = array->normalized;
        wire->integer = array->integer;
        wire->divisor = array->divisor;
        if (array->buffer) {
            wire->stride = (uint32_t)array->stride;
            wire->buffer =
                buffer_send(context, array->buffer,
                            wire->stride ? wire->stride : gl3_element_size(wire->size, wire->type));
            wire->offset = (uintptr_t)array->pointer;
        } else if (array->divisor) {
            place_elements(
                message, wire, array,
                (struct index_range){0, ((uint32_t)draw->instances - 1) / array->divisor});
        } else {
            found = found || find_vertices(message, draw, &vertices);
            if (!found)
                return false;
            place_elements(message, wire, array, vertices);
        }
    }
    return true;
}

/* A draw of nothing is still sent, since the state can make it an error. */
GLenum gl3_draw(fl_context *context, const struct array_draw *draw)
{
    GLenum error = check(context, draw);
    if (error)
        return error;
    struct run run = {draw->mode, draw->indexed ? 0 : (uint32_t)draw->first, (uint32_t)draw->count};
    struct draw_message message;
    draw_message_init(&message, context, &run, 1);
    message.draw.more_instances = (uint32_t)draw->instances - 1;
    if (!draw->count || !draw->instances || (draw->indexed && !add_indices(&message, draw)) ||
        !add_arrays(&message, draw)) {
        run = (struct run){.mode = draw->mode};
        draw_message_init(&message, context, &run, 1);
    }
    context->gl3->draw_mode = draw->mode;
    draw_message_send(&message);
    context->gl3->draw_mode = UNKNOWN_MODE;
    return GL_NO_ERROR;
}

static void enter_and_draw(enum opcode opcode, struct array_draw draw)
{
    fl_context *context = vertices_refuse_draw() ? NULL : context_enter_for(opcode);
    if (context)
        context_leave(context, gl3_draw(context, &draw));
}

void flDrawArraysInstanced(GLenum mode, GLint first, GLsizei count, GLsizei instancecount)
{
    enter_and_draw(OP_DrawArraysInstanced,
                   (struct array_draw){mode, first, count, .instances = instancecount});
}

void flDrawElementsInstanced(GLenum mode, GLsizei count, GLenum type, const void *indices,
                             GLsizei instancecount)
{
    enter_and_draw(OP_DrawElementsInstanced,
                   (struct array_draw){mode, 0, count, instancecount, true, type, indices});
}

void flDrawElementsInstancedBaseVertex(GLenum mode, GLsizei count, GLenum type, const void *indices,
                                       GLsizei instancecount, GLint basevertex)
{
    enter_and_draw(
        OP_DrawElementsInstancedBaseVertex,
        (struct array_draw){mode, basevertex, count, instancecount, true, type, indices});
}

void flDrawElementsBaseVertex(GLenum mode, GLsizei count, GLenum type, const void *indices,
                              GLint basevertex)
{
    flDrawElementsInstancedBaseVertex(mode, count, type, indices, 1, basevertex);
}

void flDrawRangeElementsBaseVertex(GLenum mode, GLuint start, GLuint end, GLsizei count,
                                   GLenum type, const void *indices, GLint basevertex)
{
    flDrawElementsBaseVertex(mode, end < start ? -1 : count, type, indices, basevertex);
}

void flMultiDrawElementsBaseVertex(GLenum mode, const GLsizei *count, GLenum type,
                                   const void *const *indices, GLsizei drawcount,
                                   const GLint *basevertex)
{
    bool valid = drawcount >= 0;
    for (GLsizei i = 0; i < drawcount; i++)
        valid &= count[i] >= 0;
    if (!valid || !drawcount)
        flDrawElementsBaseVertex(mode, valid ? 0 : -1, type, NULL, 0);
    for (GLsizei i = 0; valid && i < drawcount; i++)
        flDrawElementsBaseVertex(mode, count[i], type, indices[i], basevertex ? basevertex[i] : 0);
}

void flPrimitiveRestartIndex(GLuint index)
{
    fl_context *context = context_enter_for(OP_PrimitiveRestartIndex);
    if (context) {
        context->gl3->restart_index = index;
        context_leave(context, GL_NO_ERROR);
    }
}
