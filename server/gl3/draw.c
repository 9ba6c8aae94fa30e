/* Draws. Mesa reads arrays straight from the session's buffers and knows no end to them, so each
 * array is first made to hold every element that the indices, the base vertex and the instances
 * reach. */
#include <string.h>

#include "server/gl3/context.h"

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
    if (least < wire->first || source->stride > MESA_MAX_STRIDE ||
        draw->range.greatest > INT32_MAX || (uint64_t)(greatest + 1) * source->stride > INT32_MAX)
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

/* The array as Mesa is to see it, if vertex `start` is to count as 0. */
static struct mesa_array array_of(const struct source *source, uint32_t start)
{
    const Wire__Array *wire = &source->wire;
    size_t skipped = wire->divisor ? 0 : start * source->stride;
    return (struct mesa_array){
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the origin may lie before the blob
        .data = (const void *)(source->origin + skipped),
        .size = source->end - skipped,
        .slot = wire->slot,
        .components = (GLint)wire->size,
        .type = wire->type,
        .stride = (GLsizei)source->stride,
        .divisor = wire->divisor,
        .normalized = wire->normalized,
        .integer = wire->integer,
    };
}

/* An array that is copied must have its element 0, so the vertices then count from the least. */
static uint32_t find_start(const struct gl3_draw *draw)
{
    const uint32_t least = draw->range.least + (uint32_t)draw->base_vertex;
    for (const struct source *source = draw->arrays;
         least && source < draw->arrays + draw->array_count; source++) {
        const struct mesa_array array = array_of(source, 0);
        if (source->origin && !array.divisor && mesa_copies_array(&array))
            return least;
    }
    return 0;
}

static void draw_run(const struct gl3_draw *draw, const struct run *run, uint32_t start)
{
    const struct source *indices = &draw->indices;
    GLsizei count = (GLsizei)run->count;
    if (!indices->blob) {
        gl.DrawArraysInstanced(run->mode, count ? (GLint)(run->first - start) : 0, count,
                               draw->instances);
        return;
    }
    const uint8_t *first =
        indices->blob->data + indices->wire.offset + run->first * indices->stride;
    GLint base = draw->base_vertex - (GLint)start;
    if (draw->instances == 1)
        gl.DrawRangeElementsBaseVertex(run->mode, draw->range.least, draw->range.greatest, count,
                                       indices->wire.type, first, base);
    else
        gl.DrawElementsInstancedBaseVertex(run->mode, count, indices->wire.type, first,
                                           draw->instances, base);
}

GLenum gl3_draw(struct gl3_context *context, const struct gl3_draw *draw)
{
    if (!context_prepare_program(context))
        return GL_INVALID_OPERATION;
    if (!context_prepare_draw(context))
        return GL_NO_ERROR;
    uint64_t arrays = 0;
    bool empty = draw->empty || (!context->program && context->api != API_COMPATIBILITY);
    const uint32_t start = empty ? 0 : find_start(draw);
    for (size_t i = 0; !empty && i < draw->array_count; i++) {
        const struct mesa_array array = array_of(&draw->arrays[i], start);
        if (draw->arrays[i].origin)
            arrays |= mesa_point_at(&context->arrays, &array);
    }
    /* An array that Mesa has refused would be read where the last one was. */
    GLenum error = gl.GetError();
    mesa_enable_arrays(&context->arrays, error ? 0 : arrays);
    if (error || empty) {
        gl.DrawArrays(draw->runs->mode, 0, 0);
        GLenum later = gl.GetError();
        return error ? error : later;
    }
    (draw->restart && draw->indices.blob ? gl.Enable : gl.Disable)(GL_PRIMITIVE_RESTART);
    gl.PrimitiveRestartIndex(draw->restart_index);
    struct tally *tally = &context->group->gl3->engines->tally;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        draw_run(draw, run, start);
        tally->vertices[ENGINE_MESA] += (uint64_t)run->count * (uint64_t)draw->instances;
    }
    return gl.GetError();
}
