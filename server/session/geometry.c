/* Draw messages, and the buffers that they refer to. No engine sees a draw before every one of its
 * runs and indices is known to lie inside its arrays. */
#include <string.h>

#include "server/session/context.h"

static void geometry_destroy(void *object)
{
    struct geometry *geometry = object;
    for (unsigned i = 0; i <= draw_array_count(&geometry->draw); i++)
        counted_release(geometry->blobs[i]);
}

/* The arrays, the blobs and a copy of the runs lie behind the struct. */
static struct geometry *geometry_new(uint64_t slots, const void *runs, size_t run_count)
{
    size_t count = (size_t)__builtin_popcountll(slots);
    struct geometry *geometry =
        counted_new(sizeof *geometry + count * sizeof(struct array) +
                        (count + 1) * sizeof(struct blob *) + run_count * sizeof(struct run),
                    geometry_destroy);
    if (!geometry)
        return NULL;
    struct array *arrays = (struct array *)(geometry + 1);
    geometry->blobs = (struct blob **)(arrays + count);
    geometry->draw = (struct draw){
        .runs = memcpy(geometry->blobs + count + 1, runs, run_count * sizeof(struct run)),
        .run_count = (uint32_t)run_count,
        .slots = slots,
        .arrays = arrays,
    };
    for (size_t i = 0; i < run_count; i++)
        geometry->places += geometry->draw.runs[i].count;
    return geometry;
}

/* A copy of data that belongs to this geometry alone, and counts toward its size. */
static struct blob *own_data(struct geometry *geometry, const void *data, size_t size)
{
    struct blob *blob = blob_new(size);
    if (blob && size)
        memcpy(blob->data, data, size);
    geometry->counted.size += size;
    return blob;
}

struct geometry *geometry_of_gather(const struct gather *gather)
{
    struct array arrays[SLOT_COUNT];
    struct draw draw = gather_draw(gather, arrays);
    struct geometry *geometry = geometry_new(draw.slots, draw.runs, draw.run_count);
    if (!geometry)
        return NULL;
    struct blob *blob =
        own_data(geometry, gather->vertices.data, (size_t)gather->count * arrays[0].stride);
    geometry->blobs[0] = blob;
    if (!blob) {
        counted_release(geometry);
        return NULL;
    }
    geometry->draw.vertex_count = draw.vertex_count;
    for (unsigned i = 0; i < draw_array_count(&draw); i++) {
        arrays[i].data = blob->data + (arrays[i].data - gather->vertices.data);
        arrays[i].version = blob->version;
        ((struct array *)geometry->draw.arrays)[i] = arrays[i];
    }
    return geometry;
}

/* Fills in an array, holds its storage, and lowers `capacity` to the elements that it has. False if
 * the message describes no array. */
static bool resolve(struct session *session, const Wire__Array *wire, struct blob *own,
                    struct array *array, struct blob **holder, uint64_t *capacity)
{
    struct blob *blob = wire->buffer ? map_get(&session->buffers, wire->buffer) : own;
    enum value_type type = value_type_of(wire->type);
    size_t element = type == TYPE_NONE ? 0 : wire->size * value_size(type);
    if (!blob || !element || wire->size > 4 || wire->stride > INT32_MAX ||
        wire->stride % value_size(type) || wire->offset % value_size(type))
        return false;
    counted_retain(blob);
    *holder = blob;

    size_t offset = MIN(wire->offset, blob->size);
    size_t rest = blob->size - offset;
    size_t stride = wire->stride ? wire->stride : element;
    *array =
        (struct array){blob->data + offset, blob->version, (uint32_t)stride, (uint8_t)wire->slot,
                       (uint8_t)wire->size, (uint8_t)type, wire->normalized};
    uint64_t elements = rest < element ? 0 : (rest - element) / stride + 1;
    *capacity = MIN(*capacity, elements);
    return true;
}

/* Sets the vertex count. False if a run or an index reaches past what there is. */
static bool measure(struct session *session, struct draw *draw, uint64_t vertices, uint64_t indices)
{
    uint64_t needed = 0;
    for (const struct run *run = draw->runs; run < draw->runs + draw->run_count; run++) {
        uint64_t end = (uint64_t)run->first + run->count;
        if (end > (draw->indices.data ? indices : vertices))
            return false;
        if (run->count && draw->indices.data)
            end = (uint64_t)indices_range(&session->ranges, &draw->indices, run->first, run->count)
                      .greatest +
                  1;
        if (run->count)
            needed = MAX(needed, end);
    }
    draw->vertex_count = (uint32_t)needed;
    return needed <= vertices;
}

/* Returns the GL error of a draw that reaches outside its data. */
static GLenum fill(struct session *session, const Wire__Draw *wire, struct geometry *geometry)
{
    struct draw *draw = &geometry->draw;
    struct blob *own = wire->data.len ? own_data(geometry, wire->data.data, wire->data.len) : NULL;
    uint64_t vertices = INT32_MAX;
    uint64_t indices = INT32_MAX;
    bool valid = session_afford(session, own || !wire->data.len, "a draw");
    for (size_t i = 0; valid && i < wire->n_arrays; i++) {
        struct array *array = (struct array *)draw_array(draw, wire->arrays[i]->slot);
        valid = resolve(session, wire->arrays[i], own, array,
                        &geometry->blobs[array - draw->arrays], &vertices);
    }
    if (valid && wire->indices) {
        const struct array *made = &draw->indices;
        valid = resolve(session, wire->indices, own, &draw->indices,
                        &geometry->blobs[wire->n_arrays], &indices) &&
                is_index_type(made->type) && made->size == 1 &&
                made->stride == value_size(made->type);
    }
    counted_release(own);
    if (!valid)
        session_malformed(session,
                          "a Draw has an array with a wrong size, type, alignment or buffer");
    return valid && measure(session, draw, vertices, indices) ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

/* Mesa cuts indexed quads along the other diagonal, and it indexes all that go into a display list.
 * Programs were tuned to how that looks, so the same is done here, for both engines. */
static void index_quads(struct session *session, struct geometry *geometry)
{
    struct draw *draw = &geometry->draw;
    bool quads = false;
    for (size_t i = 0; i < draw->run_count; i++)
        quads |= draw->runs[i].mode == GL_QUADS;
    if (!quads || draw->indices.data || !draw->vertex_count)
        return;
    size_t size = draw->vertex_count * sizeof(uint32_t);
    if (!session->counting || session->counting->size < size) {
        counted_release(session->counting);
        session->counting = blob_new(2 * size);
        if (!session_afford(session, session->counting, "a draw"))
            return;
        for (size_t i = 0; i < 2 * (size_t)draw->vertex_count; i++)
            ((uint32_t *)session->counting->data)[i] = (uint32_t)i;
    }
    struct blob *blob = session->counting;
    counted_retain(blob);
    geometry->blobs[draw_array_count(draw)] = blob;
    draw->indices =
        (struct array){blob->data, blob->version, sizeof(uint32_t), .size = 1, .type = TYPE_UINT};
}

/* The slots of a draw's arrays, or 0 if they or its runs are not well formed. */
static uint64_t slots_of(const Wire__Draw *wire)
{
    uint64_t slots = 0;
    for (size_t i = 0; i < wire->n_arrays; i++) {
        uint32_t slot = wire->arrays[i]->slot;
        if (slot >= SLOT_COUNT || (slots & BIT(slot)))
            return 0;
        slots |= BIT(slot);
    }
    for (size_t i = 0; i < wire->n_runs; i += 3)
        if (wire->runs[i] > GL_POLYGON)
            return 0;
    return wire->n_runs && wire->n_runs % 3 == 0 && (slots & BIT(SLOT_POSITION)) ? slots : 0;
}

void run_draw(struct session *session, const Wire__Draw *wire)
{
    struct machine *machine = &session->current->machine;
    uint64_t slots = slots_of(wire);
    if (!slots) {
        session_malformed(session,
                          "a Draw needs whole runs of known modes, a position, and no slot twice");
        return;
    }
    struct geometry *geometry = geometry_new(slots, wire->runs, wire->n_runs / 3);
    if (!session_afford(session, geometry, "a draw"))
        return;
    GLenum error = fill(session, wire, geometry);
    if (error) {
        machine_raise(machine, error);
    } else {
        if (machine->list.open)
            index_quads(session, geometry);
        machine_submit_draw(machine, geometry);
    }
    /* A list that takes the geometry is its new owner. */
    (machine->list.open ? counted_release : counted_disown)(geometry);
}
