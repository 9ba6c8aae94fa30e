/* Draws. Mesa reads arrays straight from the session's buffers and knows no end to them, so each
 * array is first made to hold every element that the indices, the base vertex and the instances
 * reach. */
#include <string.h>

#include "server/gl3/context.h"

enum {
    MAX_STRIDE = INT16_MAX, /* Mesa keeps no more bits. */
    GENERIC0 = SLOT_MATERIAL,
};

/* An array that is too short goes on as zeros, as on llvmpipe, up to this size. Beyond it, it is
 * left out. */
#define MAX_PADDED_SIZE (16 * MIB)

struct source {
    Wire__Array wire;
    struct blob *blob; /* Held. */
    size_t element_size;
    size_t stride;
    uintptr_t origin; /* Where element 0 would lie, or 0 if the array is left out. */
    size_t end;       /* Of the last element that is reached, from the origin. */
};

struct gl3_draw {
    struct counted counted;
    struct run *runs;
    size_t run_count;
    GLsizei instances;
    GLint base_vertex;
    bool restart;
    GLuint restart_index;
    bool empty;
    struct index_range range; /* Of the indices, or else of the vertices. */
    struct source indices;    /* Without a blob if there are none. */
    size_t array_count;
    struct source arrays[];
};

static void draw_destroy(void *object)
{
    struct gl3_draw *draw = object;
    counted_release(draw->indices.blob);
    for (size_t i = 0; i < draw->array_count; i++)
        counted_release(draw->arrays[i].blob);
}

static bool resolve(struct gl3 *gl3, const Wire__Array *wire, struct blob *own,
                    struct source *source)
{
    *source = (struct source){*wire, wire->buffer ? map_get(gl3->buffers, wire->buffer) : own,
                              .element_size = gl3_element_size(wire->size, wire->type)};
    source->stride = wire->stride ? wire->stride : source->element_size;
    if (source->blob)
        counted_retain(source->blob);
    return source->blob && source->element_size;
}

/* False if the draw is to draw nothing. */
static bool find_range(struct gl3 *gl3, struct gl3_draw *draw)
{
    const struct source *source = &draw->indices;
    const struct blob *blob = source->blob;
    if (blob && (source->wire.offset > blob->size || source->wire.offset % source->element_size))
        return false;
    uint64_t places = blob ? (blob->size - source->wire.offset) / source->element_size : INT32_MAX;
    draw->range = (struct index_range){UINT32_MAX, 0};
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        struct index_range range = {run->first, run->first + run->count - 1};
        if ((uint64_t)run->first + run->count > MIN(places, INT32_MAX))
            return false;
        bool reaches = run->count > 0;
        if (blob) {
            struct array indices = {blob->data + source->wire.offset, blob->version,
                                    (uint32_t)source->stride, .size = 1,
                                    .type = value_type_of(source->wire.type)};
            reaches = gl3_index_range(gl3->ranges, &indices, run->first, run->count,
                                      draw->restart ? &draw->restart_index : NULL, &range);
        }
        if (reaches)
            draw->range = (struct index_range){MIN(draw->range.least, range.least),
                                               MAX(draw->range.greatest, range.greatest)};
    }
    return draw->range.least <= draw->range.greatest;
}

static void place(struct gl3 *gl3, const struct gl3_draw *draw, struct source *source)
{
    const Wire__Array *wire = &source->wire;
    int64_t least = wire->divisor ? 0 : (int64_t)draw->range.least + draw->base_vertex;
    int64_t greatest = wire->divisor ? ((uint32_t)draw->instances - 1) / wire->divisor
                                     : (int64_t)draw->range.greatest + draw->base_vertex;
    /* Mesa works out addresses in 32 bits. */
    if (least < wire->first || source->stride > MAX_STRIDE ||
        (uint64_t)(greatest + 1) * source->stride > INT32_MAX)
        return;
    size_t offset = MIN(wire->offset, source->blob->size);
    size_t rest = source->blob->size - offset;
    size_t needed = (size_t)(greatest - wire->first) * source->stride + source->element_size;
    if (needed > rest) {
        struct blob *padded = needed <= MAX_PADDED_SIZE ? blob_new(needed) : NULL;
        if (needed > MAX_PADDED_SIZE || !engines_afford(gl3->engines, padded, "a draw"))
            return;
        memcpy(padded->data, source->blob->data + offset, rest);
        counted_release(source->blob);
        source->blob = padded;
        offset = 0;
    }
    source->origin = (uintptr_t)source->blob->data + offset - wire->first * source->stride;
    source->end = (size_t)greatest * source->stride + source->element_size;
}

static bool is_well_formed(enum api api, const Wire__Draw *wire)
{
    uint64_t slots = 0;
    for (size_t i = 0; i < wire->n_arrays; i++) {
        const Wire__Array *array = wire->arrays[i];
        bool generic = array->slot == SLOT_POSITION || array->slot >= SLOT_GENERIC;
        if (array->slot >= SLOT_MATERIAL || (slots & BIT(array->slot)) ||
            (!generic && (array->divisor || api != API_COMPATIBILITY)))
            return false;
        slots |= BIT(array->slot);
    }
    for (size_t i = 0; i < wire->n_runs; i += 3)
        if (!gl3_is_draw_mode(api, wire->runs[i]))
            return false;
    const Wire__Array *indices = wire->indices;
    if (indices
            ? indices->size != 1 || indices->stride || !is_index_type(value_type_of(indices->type))
            : wire->base_vertex != 0)
        return false;
    return wire->n_runs && wire->n_runs % 3 == 0 && wire->more_instances < INT32_MAX;
}

static bool fill(struct gl3 *gl3, struct gl3_draw *draw, const Wire__Draw *wire)
{
    struct blob *own = wire->data.len ? blob_new(wire->data.len) : NULL;
    bool valid = engines_afford(gl3->engines, own || !wire->data.len, "a draw");
    if (own)
        memcpy(own->data, wire->data.data, own->size);
    for (size_t i = 0; valid && i < wire->n_arrays; i++)
        valid = resolve(gl3, wire->arrays[i], own, &draw->arrays[i]);
    valid = valid && (!wire->indices || resolve(gl3, wire->indices, own, &draw->indices));
    counted_release(own);
    draw->empty = !valid || !find_range(gl3, draw);
    for (size_t i = 0; !draw->empty && i < draw->array_count; i++)
        place(gl3, draw, &draw->arrays[i]);
    return valid;
}

struct gl3_draw *gl3_draw_new(struct gl3 *gl3, enum api api, const Wire__Draw *wire)
{
    if (!is_well_formed(api, wire))
        return NULL;
    size_t runs_size = wire->n_runs * sizeof *wire->runs;
    struct gl3_draw *draw =
        counted_new(sizeof *draw + wire->n_arrays * sizeof *draw->arrays + runs_size, draw_destroy);
    if (!engines_afford(gl3->engines, draw, "a draw"))
        return NULL;
    draw->array_count = wire->n_arrays;
    draw->runs = memcpy(draw->arrays + wire->n_arrays, wire->runs, runs_size);
    draw->run_count = wire->n_runs / 3;
    draw->instances = (GLsizei)wire->more_instances + 1;
    draw->base_vertex = wire->base_vertex;
    draw->restart = wire->restart;
    draw->restart_index = wire->restart_index;
    if (fill(gl3, draw, wire))
        return draw;
    counted_release(draw);
    return NULL;
}

static GLuint generic_index(unsigned slot)
{
    return slot == GENERIC0 ? 0 : slot - SLOT_GENERIC + 1;
}

static const void *address_in(const struct source *source, size_t offset)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the origin may lie before the blob
    return (const void *)(source->origin + offset);
}

/* Copies an array into a new buffer of Mesa's, and leaves that bound. The elements before its first
 * take room too. */
static GLuint upload(const struct source *source)
{
    size_t start = source->wire.first * source->stride;
    GLuint buffer = 0;
    gl.GenBuffers(1, &buffer);
    gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    gl.BufferData(GL_ARRAY_BUFFER, (GLsizeiptr)source->end, NULL, GL_STREAM_DRAW);
    gl.BufferSubData(GL_ARRAY_BUFFER, (GLintptr)start, (GLsizeiptr)(source->end - start),
                     address_in(source, start));
    return buffer;
}

/* Returns the slot that it has pointed at the array. Without a vertex shader, Mesa 25 crashes on a
 * position that is generic attribute 0 in our memory. So where a draw may lack one, a position goes
 * by glVertexPointer if that can take it, and else by a new `buffer`. */
static unsigned point_at(struct gl3_context *context, const struct source *source, GLuint *buffer)
{
    const Wire__Array *wire = &source->wire;
    const void *pointer = address_in(source, 0);
    GLint size = (GLint)wire->size;
    GLsizei stride = (GLsizei)source->stride;
    bool plain = !wire->divisor && !wire->integer && size >= 2 && size <= 4 &&
                 (wire->type == GL_FLOAT || wire->type == GL_DOUBLE ||
                  (!wire->normalized && (wire->type == GL_SHORT || wire->type == GL_INT)));
    bool compatible = context->api == API_COMPATIBILITY;
    unsigned slot = wire->slot == SLOT_POSITION && !(compatible && plain) ? GENERIC0 : wire->slot;
    if (slot >= SLOT_GENERIC) {
        GLuint index = generic_index(slot);
        if (slot == GENERIC0 && compatible && wire->first * source->stride <= MAX_PADDED_SIZE) {
            *buffer = upload(source);
            pointer = NULL;
        }
        if (wire->integer)
            gl.VertexAttribIPointer(index, size, wire->type, stride, pointer);
        else
            gl.VertexAttribPointer(index, size, wire->type, (GLboolean)wire->normalized, stride,
                                   pointer);
        if (!pointer)
            gl.BindBuffer(GL_ARRAY_BUFFER, 0);
        if (context->divisors[index] != wire->divisor)
            gl.VertexAttribDivisor(index, context->divisors[index] = wire->divisor);
    } else if (slot >= SLOT_TEXCOORD) {
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - SLOT_TEXCOORD);
        gl.TexCoordPointer(size, wire->type, stride, pointer);
    } else if (slot == SLOT_POSITION) {
        gl.VertexPointer(size, wire->type, stride, pointer);
    } else if (slot == SLOT_COLOR || slot == SLOT_SECONDARY_COLOR) {
        (slot == SLOT_COLOR ? gl.ColorPointer : gl.SecondaryColorPointer)(size, wire->type, stride,
                                                                          pointer);
    } else if (slot == SLOT_NORMAL && size == 3) {
        gl.NormalPointer(wire->type, stride, pointer);
    } else if (slot == SLOT_FOG && size == 1) {
        gl.FogCoordPointer(wire->type, stride, pointer);
    } else if (slot == SLOT_EDGE_FLAG) {
        /* The flag is a byte. That of a float is the one with its exponent, which 1.0 has set. */
        gl.EdgeFlagPointer(stride, (const uint8_t *)pointer + (wire->type == GL_FLOAT ? 3 : 0));
    } else {
        return SLOT_COUNT;
    }
    return slot;
}

static void enable_arrays(struct gl3_context *context, uint64_t slots)
{
    FOR_EACH_BIT (slot, slots ^ context->arrays) {
        if (slot == GENERIC0)
            (slots & BIT(slot) ? gl.EnableVertexAttribArray : gl.DisableVertexAttribArray)(0);
        else
            mesa_switch_array(slot, slots & BIT(slot));
    }
    context->arrays = slots;
}

static void draw_run(const struct gl3_draw *draw, const struct run *run)
{
    const struct source *indices = &draw->indices;
    GLsizei count = (GLsizei)run->count;
    if (!indices->blob) {
        gl.DrawArraysInstanced(run->mode, (GLint)run->first, count, draw->instances);
        return;
    }
    const uint8_t *first =
        indices->blob->data + indices->wire.offset + run->first * indices->stride;
    if (draw->instances == 1)
        gl.DrawRangeElementsBaseVertex(run->mode, draw->range.least, draw->range.greatest, count,
                                       indices->wire.type, first, draw->base_vertex);
    else
        gl.DrawElementsInstancedBaseVertex(run->mode, count, indices->wire.type, first,
                                           draw->instances, draw->base_vertex);
}

static GLenum draw_runs(struct gl3_context *context, const struct gl3_draw *draw, GLuint *buffer)
{
    uint64_t slots = 0;
    bool empty = draw->empty || (!context->has_program && context->api != API_COMPATIBILITY);
    for (size_t i = 0; !empty && i < draw->array_count; i++)
        if (draw->arrays[i].origin)
            slots |= BIT(point_at(context, &draw->arrays[i], buffer)) & ~BIT(SLOT_COUNT);
    /* An array that Mesa has refused would be read where the last one was. */
    GLenum error = gl.GetError();
    enable_arrays(context, error ? 0 : slots);
    if (error || empty) {
        gl.DrawArrays(draw->runs->mode, 0, 0);
        GLenum later = gl.GetError();
        return error ? error : later;
    }
    (draw->restart && draw->indices.blob ? gl.Enable : gl.Disable)(GL_PRIMITIVE_RESTART);
    gl.PrimitiveRestartIndex(draw->restart_index);
    struct tally *tally = &context->group->gl3->engines->tally;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        draw_run(draw, run);
        tally->vertices[ENGINE_MESA] += (uint64_t)run->count * (uint64_t)draw->instances;
    }
    return gl.GetError();
}

GLenum gl3_draw(struct gl3_context *context, const struct gl3_draw *draw)
{
    if (!context_prepare_draw(context))
        return GL_NO_ERROR;
    GLuint buffer = 0;
    GLenum error = draw_runs(context, draw, &buffer);
    if (buffer)
        gl.DeleteBuffers(1, &buffer);
    return error;
}
