/* Draws and the buffers that they read. */
#include "proto/state/gl3.h"
#include "tests/fuzz/invent.h"
#include "tests/fuzz/trial.h"

enum {
    MAX_ARRAYS = 4,
    MAX_RUNS = 3,
    MAX_VERTICES = 40,
    MAX_INDICES = 120,
    MAX_DENSE_INDICES = 3500, /* Enough for more than one meshlet. */
};

/* Gives bytes to a buffer, as a fresh one. */
static void add_upload(struct bytes *out, uint32_t buffer, const struct bytes *data)
{
    Wire__Upload upload = WIRE__UPLOAD__INIT;
    upload.buffer = buffer;
    upload.fresh = true;
    upload.size = data->size;
    upload.data = (ProtobufCBinaryData){data->size, data->data};
    if (one_in(6)) {
        upload.fresh = one_in(2);
        upload.size += roll(100000);
        upload.offset = roll_whole();
    }
    uint32_t spans[] = {roll(8), (uint32_t)data->size};
    if (one_in(8)) {
        upload.copy_of = roll(4);
        upload.spans = spans;
        upload.n_spans = roll(3);
        upload.element_size = one_in(2) ? roll(20) : 0;
    }
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_UPLOAD;
    command.upload = &upload;
    script_add_command(out, &command);
}

void invent_upload(struct bytes *out)
{
    struct bytes data = {0};
    size_t count = roll(64);
    roll_array(TYPE_FLOAT, bytes_extend(&data, count * sizeof(float)), count);
    add_upload(out, 1 + roll(3), &data);
    bytes_destroy(&data);
}

/* Makes room in `data` for an array's values, at a place that suits any type. */
static void *place(Wire__Array *array, struct bytes *data, size_t count)
{
    size_t size = (count * value_size(value_type_of(array->type)) + 7) / 8;
    array->offset = data->size;
    void *room = bytes_extend(data, size * 8);
    roll_array(TYPE_UBYTE, room, size * 8);
    return room;
}

static void invent_array(Wire__Array *array, struct bytes *data, uint32_t vertices)
{
    array->size = array->slot == SLOT_NORMAL ? 3 : ONE_OF(1, 2, 3, 3, 3, 4, 4);
    array->type = one_in(4) ? value_type_name(roll(TYPE_DOUBLE + 1)) : GL_FLOAT;
    array->normalized = !one_in(4);
    enum value_type type = value_type_of(array->type);
    size_t step = array->size + one_in(4);
    array->stride = step == array->size ? 0 : (uint32_t)(step * value_size(type));
    roll_array(type, place(array, data, step * vertices), step * vertices);
}

static void invent_indices(Wire__Array *indices, struct bytes *data, uint32_t count, uint32_t limit)
{
    indices->size = 1;
    indices->type = ONE_OF(GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT);
    size_t width = value_size(value_type_of(indices->type));
    uint8_t *bytes = place(indices, data, count);
    for (size_t i = 0; i < count * width; i++)
        bytes[i] = i % width ? 0 : (uint8_t)roll(limit);
}

static size_t invent_runs(uint32_t *runs, uint32_t length)
{
    size_t count = one_in(4) ? 1 + roll(MAX_RUNS) : 1;
    for (size_t i = 0; i < count; i++) {
        uint32_t first = one_in(4) ? roll(length) : 0;
        runs[3 * i] = one_in(3) ? GL_TRIANGLES : roll(GL_POLYGON + 1);
        runs[3 * i + 1] = first;
        runs[3 * i + 2] = length - first;
    }
    return 3 * count;
}

static uint64_t invent_slots(void)
{
    uint64_t slots = BIT(SLOT_POSITION);
    for (uint32_t more = roll(MAX_ARRAYS); more > 0; more--) {
        slots |= BIT(one_in(3) ? roll(trial_api == API_GL21 ? SLOT_COUNT : SLOT_MATERIAL)
                               : ONE_OF(SLOT_NORMAL, SLOT_NORMAL, SLOT_COLOR, SLOT_TEXCOORD));
    }
    return slots;
}

static void add_gl3_fields(Wire__Draw *draw)
{
    for (size_t i = 0; i < draw->n_arrays; i++) {
        Wire__Array *array = draw->arrays[i];
        array->divisor = (array->slot == SLOT_POSITION || array->slot >= SLOT_GENERIC) && one_in(3)
                             ? roll(4)
                             : 0;
        array->first = one_in(4) ? roll(5) : 0;
        array->integer = one_in(8);
        if (one_in(8))
            array->type = ONE_OF(GL_HALF_FLOAT, GL_FIXED, GL_INT_2_10_10_10_REV);
    }
    draw->more_instances = one_in(2) ? roll(50) : 0;
    draw->base_vertex = draw->indices && one_in(2) ? (int32_t)roll(12) - 4 : 0;
    draw->restart = one_in(3);
    draw->restart_index = one_in(2) ? roll(6) : 0xff;
}

void invent_draw(struct bytes *out)
{
    Wire__Array arrays[MAX_ARRAYS];
    Wire__Array *listed[MAX_ARRAYS];
    Wire__Array indices = WIRE__ARRAY__INIT;
    uint32_t runs[3 * MAX_RUNS];
    Wire__Draw draw = WIRE__DRAW__INIT;
    draw.arrays = listed;
    draw.runs = runs;

    struct bytes data = {0};
    uint32_t buffer = one_in(3) ? 1 + roll(3) : 0;
    uint32_t length = 1 + roll(one_in(5) ? MAX_VERTICES : 6);
    FOR_EACH_BIT (slot, invent_slots()) {
        Wire__Array *array = listed[draw.n_arrays] = &arrays[draw.n_arrays];
        draw.n_arrays++;
        wire__array__init(array);
        array->slot = (uint32_t)slot;
        array->buffer = buffer;
        invent_array(array, &data, length);
    }
    if (one_in(3)) {
        uint32_t vertices = length;
        length = 1 + roll(one_in(20) ? MAX_DENSE_INDICES : MAX_INDICES);
        invent_indices(&indices, &data, length, vertices);
        indices.buffer = buffer;
        draw.indices = &indices;
    }
    draw.n_runs = invent_runs(runs, length);
    if (trial_api != API_GL21)
        add_gl3_fields(&draw);
    if (buffer)
        add_upload(out, buffer, &data);
    else
        draw.data = (ProtobufCBinaryData){data.size, data.data};

    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_DRAW;
    command.draw = &draw;
    script_add_command(out, &command);
    bytes_destroy(&data);
}
