/* glDrawArrays, glDrawElements and their kin: which arrays a draw reads, and whether it can. */
#include "client/gl/buffers.h"
#include "client/gl/draws.h"
#include "client/gl/vertices.h"
#include "proto/state/gl3.h"

/* Programs leave arrays enabled that they have freed, and get away with it while nothing reads
 * them. These are the places that the state leaves unread. */
static uint64_t unread_places(const fl_context *context)
{
    const struct gl_state *state = &context->mirror.state;
    if (context->mirror.list.open || context->mirror.has_program ||
        context->mirror.render.mode != GL_RENDER)
        return BIT(SLOT_INDEX);
    uint64_t unread = BIT(SLOT_INDEX) | (BIT(SLOT_MATERIAL) - BIT(SLOT_GENERIC));
    bool generates = false;
    for (unsigned i = 0; i < TEXTURE_UNITS; i++) {
        const struct texture_unit *unit = &state->unit[i];
        bool textures = false;
        for (unsigned target = 0; target < TARGET_COUNT; target++)
            textures |= unit->enabled[target];
        unread |= textures ? 0 : BIT(SLOT_TEXCOORD + i);
        generates |=
            textures && (unit->gen[0].enabled || unit->gen[1].enabled || unit->gen[2].enabled);
    }
    return unread | (state->enabled[CAP_LIGHTING] || generates ? 0 : BIT(SLOT_NORMAL));
}

/* Finds an array in memory. False if it does not have element `last`. */
static bool locate(const struct client_array *array, unsigned place, size_t last,
                   struct source *source)
{
    enum value_type type = value_type_of(array->type);
    size_t element = (size_t)array->size * value_size(type);
    size_t stride = array->stride ? (size_t)array->stride : element;
    struct buffer *buffer = array->buffer;
    size_t offset = (uintptr_t)array->pointer;
    if (type == TYPE_NONE || array->size > 4)
        return false;
    if (buffer ? offset > buffer->size || last * stride + element > buffer->size - offset
               : !array->pointer)
        return false;
    *source = (struct source){
        .array = {buffer ? buffer->data + offset : array->pointer, buffer ? buffer->version : 0,
                  (uint32_t)stride, (uint8_t)slot_of_place(place), (uint8_t)array->size,
                  (uint8_t)type, array->normalized},
        .buffer = buffer,
    };
    return true;
}

static GLenum draw(fl_context *context, struct run run, struct index_range range,
                   const struct source *indices)
{
    const float *constant = context->mirror.state.current[SLOT_POSITION];
    const struct source no_position = {
        .array = {(const uint8_t *)constant, .size = 4, .type = TYPE_FLOAT}};
    struct source sources[SLOT_COUNT];
    size_t count = 0;
    bool has_position = false;
    FOR_EACH_BIT (place, enabled_places(&context->client.arrays) & ~unread_places(context)) {
        const struct client_array *array = &context->client.arrays.array[place];
        bool is_position = slot_of_place(place) == SLOT_POSITION;
        bool found = locate(array, (unsigned)place, range.greatest, &sources[count]);
        /* Any other array that is too short is left out, as a shader may never read it. */
        if (array->buffer && (array->buffer->mapping.access || (is_position && !found)))
            return GL_INVALID_OPERATION;
        count += found;
        has_position |= found && is_position;
    }
    if (!has_position)
        sources[count++] = no_position;
    /* Only a shader needs no position, but even a draw of nothing is an error in some places. */
    if (has_position || context->mirror.has_program)
        draws_send(context, run, range, sources, count, indices);
    else
        draws_send(context, (struct run){0}, (struct index_range){0}, &no_position, 1, NULL);
    return GL_NO_ERROR;
}

static GLenum draw_arrays(fl_context *context, GLenum mode, GLint first, GLsizei count)
{
    if (context->hooks)
        return context->hooks->draw(context,
                                    &(struct array_draw){mode, first, count, .instances = 1});
    if (count == 0)
        return GL_NO_ERROR;
    struct run run = {mode, (uint32_t)first, (uint32_t)count};
    if (run.first + run.count > INT32_MAX)
        return GL_INVALID_OPERATION;
    return draw(context, run, (struct index_range){run.first, run.first + run.count - 1}, NULL);
}

static GLenum draw_elements(fl_context *context, GLenum mode, GLsizei count, GLenum type,
                            const void *pointer)
{
    struct client_array array = {pointer, context->client.arrays.index_buffer, 1, .type = type};
    struct source indices;
    if (context->hooks)
        return context->hooks->draw(context,
                                    &(struct array_draw){mode, 0, count, 1, true, type, pointer});
    if (count == 0)
        return GL_NO_ERROR;
    if (!locate(&array, 0, (size_t)count - 1, &indices) ||
        (array.buffer && array.buffer->mapping.access))
        return GL_INVALID_OPERATION;
    struct index_range range =
        indices_range(&context->front_end->ranges, &indices.array, 0, (uint32_t)count);
    if (range.greatest >= INT32_MAX)
        return GL_INVALID_OPERATION;
    return draw(context, (struct run){mode, 0, (uint32_t)count}, range, &indices);
}

/* Checks what every draw has. `firsts` may be NULL. */
static GLenum check(const fl_context *context, GLenum mode, const GLint *firsts,
                    const GLsizei *counts, GLsizei draws)
{
    for (GLsizei i = 0; i < draws; i++)
        if (counts[i] < 0 || (firsts && firsts[i] < 0))
            return GL_INVALID_VALUE;
    bool known = context->hooks ? gl3_is_draw_mode(context->api, mode) : mode <= GL_POLYGON;
    return draws < 0 ? GL_INVALID_VALUE : known ? GL_NO_ERROR : GL_INVALID_ENUM;
}

void flMultiDrawArrays(GLenum mode, const GLint *first, const GLsizei *count, GLsizei drawcount)
{
    if (vertices_refuse_draw())
        return;
    fl_context *context = context_enter();
    GLenum error = check(context, mode, first, count, drawcount);
    for (GLsizei i = 0; !error && i < drawcount; i++)
        error = draw_arrays(context, mode, first[i], count[i]);
    context_leave(context, error);
}

void flMultiDrawElements(GLenum mode, const GLsizei *count, GLenum type, const void *const *indices,
                         GLsizei drawcount)
{
    if (vertices_refuse_draw())
        return;
    fl_context *context = context_enter();
    GLenum error = check(context, mode, NULL, count, drawcount);
    if (!error && !is_index_type(value_type_of(type)))
        error = GL_INVALID_ENUM;
    for (GLsizei i = 0; !error && i < drawcount; i++)
        error = draw_elements(context, mode, count[i], type, indices[i]);
    context_leave(context, error);
}

void flDrawArrays(GLenum mode, GLint first, GLsizei count)
{
    flMultiDrawArrays(mode, &first, &count, 1);
}

void flDrawElements(GLenum mode, GLsizei count, GLenum type, const void *indices)
{
    flMultiDrawElements(mode, &count, type, &indices, 1);
}

/* Programs get the range wrong, so it is worked out from the indices. */
void flDrawRangeElements(GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                         const void *indices)
{
    flDrawElements(mode, end < start ? -1 : count, type, indices);
}

static void emit_element(fl_context *context, unsigned place, size_t index)
{
    struct source source;
    float value[4];
    struct buffer *buffer = context->client.arrays.array[place].buffer;
    if (buffer && buffer->stale && context_enter()) {
        buffer_contents(context, buffer);
        context_leave(context, GL_NO_ERROR);
    }
    if (locate(&context->client.arrays.array[place], place, index, &source)) {
        array_fetch(&source.array, index, value);
        vertex_attribute(source.array.slot, source.array.size, value[0], value[1], value[2],
                         value[3]);
    }
}

void flArrayElement(GLint i)
{
    const uint64_t positions = BIT(SLOT_POSITION) | BIT(ARRAY_GENERIC0);
    fl_context *context = current_context;
    if (!context)
        return;
    if (i < 0) {
        context_leave(context_enter(), GL_INVALID_VALUE);
        return;
    }
    FOR_EACH_BIT (place, enabled_places(&context->client.arrays) & ~positions)
        emit_element(context, (unsigned)place, (size_t)i);
    FOR_EACH_BIT (place, enabled_places(&context->client.arrays) & positions)
        emit_element(context, (unsigned)place, (size_t)i);
}
