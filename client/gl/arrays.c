/* The calls that describe and enable vertex arrays. */
#include "client/gl/arrays.h"

#include "client/gl/buffers.h"
#include "client/gl/calls.h"
#include "proto/state/gl3.h"

#define REALS (BIT(TYPE_FLOAT) | BIT(TYPE_DOUBLE))
#define COORDINATES (REALS | BIT(TYPE_SHORT) | BIT(TYPE_INT))
#define ANY_NUMBER (BIT(TYPE_DOUBLE + 1) - 1)

/* What GL allows of each kind of array, in order of slot. The last is for generic attributes. */
static const struct array_kind {
    GLenum name;
    uint8_t least_size;
    uint8_t most_size;
    uint8_t types;
} kinds[] = {
    {GL_VERTEX_ARRAY, 2, 4, COORDINATES},
    {GL_NORMAL_ARRAY, 3, 3, COORDINATES | BIT(TYPE_BYTE)},
    {GL_COLOR_ARRAY, 3, 4, ANY_NUMBER},
    {GL_SECONDARY_COLOR_ARRAY, 3, 3, ANY_NUMBER},
    {GL_FOG_COORD_ARRAY, 1, 1, REALS},
    {GL_EDGE_FLAG_ARRAY, 1, 1, BIT(TYPE_UBYTE)},
    {GL_INDEX_ARRAY, 1, 1, COORDINATES | BIT(TYPE_UBYTE)},
    {GL_TEXTURE_COORD_ARRAY, 1, 4, COORDINATES},
    {GL_NONE, 1, 4, ANY_NUMBER},
};

static const struct array_kind *kind_of(unsigned place)
{
    return &kinds[place >= SLOT_GENERIC ? SLOT_TEXCOORD + 1 : MIN(place, SLOT_TEXCOORD)];
}

unsigned array_place_named(const struct vertex_arrays *arrays, GLenum name)
{
    for (unsigned place = 0; place <= SLOT_TEXCOORD; place++)
        if (kinds[place].name == name)
            return place == SLOT_TEXCOORD ? place + arrays->active_unit : place;
    return ARRAY_COUNT;
}

static bool takes_fractions(unsigned place)
{
    return place >= SLOT_NORMAL && place <= SLOT_SECONDARY_COLOR;
}

void client_state_init(struct client_state *state)
{
    *state = (struct client_state){.pack.alignment = 4, .unpack.alignment = 4};
    for (unsigned place = 0; place < ARRAY_COUNT; place++)
        state->arrays.array[place] = (struct client_array){
            .size = kind_of(place)->most_size,
            .type = place == SLOT_EDGE_FLAG ? GL_UNSIGNED_BYTE : GL_FLOAT,
            .normalized = takes_fractions(place),
        };
}

/* The types and the order of components that came after OpenGL 2.1. */
static GLenum check_later_format(enum api api, unsigned place, struct client_array array)
{
    const struct array_kind *kind = kind_of(place);
    bool generic = place >= SLOT_GENERIC;
    bool bgra = array.size == GL_BGRA;
    bool packed =
        array.type == GL_INT_2_10_10_10_REV || array.type == GL_UNSIGNED_INT_2_10_10_10_REV;
    bool is_color = place == SLOT_COLOR || place == SLOT_SECONDARY_COLOR;
    bool type_fits =
        (kind->types & BIT(value_type_of(array.type))) ||
        (array.type == GL_HALF_FLOAT && place != SLOT_EDGE_FLAG && place != SLOT_INDEX) ||
        (packed && kind->most_size >= 3) || (array.type == GL_FIXED && generic);
    if (!type_fits || !(enum_apis(array.type) & api) ||
        (array.integer && value_type_of(array.type) > TYPE_UINT))
        return GL_INVALID_ENUM;
    if (bgra ? api == API_ES || array.integer || !(generic || is_color)
             : array.size < kind->least_size || array.size > kind->most_size)
        return GL_INVALID_VALUE;
    bool fits = bgra ? gl3_element_size(GL_BGRA, array.type) && (array.normalized || is_color)
                     : !packed || array.size == 4 || place == SLOT_NORMAL;
    return fits ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum check(const fl_context *context, unsigned place, struct client_array array)
{
    const struct array_kind *kind = kind_of(place);
    const struct vertex_arrays *arrays = &context->client.arrays;
    if (array.stride < 0)
        return GL_INVALID_VALUE;
    if (arrays->object ? array.pointer && !arrays->array_buffer : context->api == API_CORE)
        return GL_INVALID_OPERATION;
    if (context->api != API_GL21)
        return check_later_format(context->api, place, array);
    if (array.size < kind->least_size || array.size > kind->most_size)
        return GL_INVALID_VALUE;
    return kind->types & BIT(value_type_of(array.type)) ? GL_NO_ERROR : GL_INVALID_ENUM;
}

static GLenum describe(fl_context *context, unsigned place, struct client_array array)
{
    struct vertex_arrays *arrays = &context->client.arrays;
    GLenum error = check(context, place, array);
    if (error)
        return error;
    array.divisor = arrays->array[place].divisor;
    array.normalized |= takes_fractions(place);
    array.buffer = arrays->array[place].buffer;
    buffer_assign(context->front_end, &array.buffer, arrays->array_buffer);
    arrays->array[place] = array;
    return GL_NO_ERROR;
}

static void point(GLenum name, GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    fl_context *context = context_enter_for(OP_VertexPointer);
    if (context)
        context_leave(context, describe(context, array_place_named(&context->client.arrays, name),
                                        (struct client_array){pointer, NULL, size, type, stride,
                                                              .normalized = false}));
}

void flVertexPointer(GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_VERTEX_ARRAY, size, type, stride, pointer);
}

void flNormalPointer(GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_NORMAL_ARRAY, 3, type, stride, pointer);
}

void flColorPointer(GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_COLOR_ARRAY, size, type, stride, pointer);
}

void flSecondaryColorPointer(GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_SECONDARY_COLOR_ARRAY, size, type, stride, pointer);
}

void flFogCoordPointer(GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_FOG_COORD_ARRAY, 1, type, stride, pointer);
}

void flEdgeFlagPointer(GLsizei stride, const void *pointer)
{
    point(GL_EDGE_FLAG_ARRAY, 1, GL_UNSIGNED_BYTE, stride, pointer);
}

void flIndexPointer(GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_INDEX_ARRAY, 1, type, stride, pointer);
}

void flTexCoordPointer(GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    point(GL_TEXTURE_COORD_ARRAY, size, type, stride, pointer);
}

void array_describe_generic(enum opcode opcode, GLuint index, struct client_array array)
{
    fl_context *context = context_enter_for(opcode);
    if (context)
        context_leave(context, index < GENERIC_ATTRIBUTES
                                   ? describe(context, generic_place(index), array)
                                   : GL_INVALID_VALUE);
}

void flVertexAttribPointer(GLuint index, GLint size, GLenum type, GLboolean normalized,
                           GLsizei stride, const void *pointer)
{
    array_describe_generic(
        OP_VertexAttribPointer, index,
        (struct client_array){pointer, NULL, size, type, stride, .normalized = normalized});
}

/* Switches an array, or gives `error` for a place that is none. */
static GLenum enable(fl_context *context, unsigned place, bool on, GLenum error)
{
    uint64_t *enabled = &context->client.arrays.enabled;
    if (place == ARRAY_COUNT)
        return error;
    *enabled = on ? *enabled | BIT(place) : *enabled & ~BIT(place);
    return GL_NO_ERROR;
}

static void enable_named(GLenum name, bool on)
{
    fl_context *context = context_enter_for(OP_EnableClientState);
    if (context)
        context_leave(context, enable(context, array_place_named(&context->client.arrays, name), on,
                                      GL_INVALID_ENUM));
}

static void enable_generic(GLuint index, bool on)
{
    fl_context *context = context_enter_outside_primitive();
    unsigned place = index < GENERIC_ATTRIBUTES ? generic_place(index) : ARRAY_COUNT;
    if (context)
        context_leave(context, enable(context, place, on, GL_INVALID_VALUE));
}

void flEnableClientState(GLenum array)
{
    enable_named(array, true);
}

void flDisableClientState(GLenum array)
{
    enable_named(array, false);
}

/* GL_EXT_vertex_array switched arrays with glEnable, and programs still do. */
static void enable_capability(GLenum name, bool on)
{
    const fl_context *context = current_context;
    if (context && (enum_apis(name) & context->api) &&
        array_place_named(&context->client.arrays, name) != ARRAY_COUNT)
        enable_named(name, on);
    else
        calls_make(on ? OP_Enable : OP_Disable, &(union arg){.u = name});
}

void flEnable(GLenum cap)
{
    enable_capability(cap, true);
}

void flDisable(GLenum cap)
{
    enable_capability(cap, false);
}

void flEnableVertexAttribArray(GLuint index)
{
    enable_generic(index, true);
}

void flDisableVertexAttribArray(GLuint index)
{
    enable_generic(index, false);
}

void flClientActiveTexture(GLenum texture)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    bool valid = texture - GL_TEXTURE0 < TEXTURE_UNITS;
    if (valid)
        context->client.arrays.active_unit = texture - GL_TEXTURE0;
    context_leave(context, valid ? GL_NO_ERROR : GL_INVALID_ENUM);
}

static GLenum interleave(fl_context *context, GLenum format, GLsizei stride, uintptr_t pointer)
{
    /* The components of the texture coordinate, colour, normal and vertex, from GL_V2F on. A colour
     * of 1 is four bytes in the room of one float. */
    static const uint8_t formats[][4] = {
        {0, 0, 0, 2}, {0, 0, 0, 3}, {0, 1, 0, 2}, {0, 1, 0, 3}, {0, 3, 0, 3},
        {0, 0, 3, 3}, {0, 4, 3, 3}, {2, 0, 0, 3}, {4, 0, 0, 4}, {2, 1, 0, 3},
        {2, 3, 0, 3}, {2, 0, 3, 3}, {2, 4, 3, 3}, {4, 4, 3, 4},
    };
    if (stride < 0)
        return GL_INVALID_VALUE;
    if (format - GL_V2F >= COUNT_OF(formats))
        return GL_INVALID_ENUM;
    const uint8_t *floats = formats[format - GL_V2F];
    struct vertex_arrays *arrays = &context->client.arrays;
    const unsigned places[4] = {SLOT_TEXCOORD + arrays->active_unit, SLOT_COLOR, SLOT_NORMAL,
                                SLOT_POSITION};
    if (stride == 0)
        stride = (floats[0] + floats[1] + floats[2] + floats[3]) * (GLsizei)sizeof(float);
    arrays->enabled &=
        ~(BIT(SLOT_SECONDARY_COLOR) | BIT(SLOT_FOG) | BIT(SLOT_EDGE_FLAG) | BIT(SLOT_INDEX));
    for (unsigned i = 0; i < 4; i++) {
        bool bytes = floats[i] == 1;
        const uint8_t *start =
            (const uint8_t *)pointer; // NOLINT(performance-no-int-to-ptr): it may be an offset
        enable(context, places[i], floats[i] != 0, GL_NO_ERROR);
        if (floats[i])
            describe(context, places[i],
                     (struct client_array){start, NULL, bytes ? 4 : floats[i],
                                           bytes ? GL_UNSIGNED_BYTE : GL_FLOAT, stride,
                                           .normalized = false});
        pointer += floats[i] * sizeof(float);
    }
    return GL_NO_ERROR;
}

void flInterleavedArrays(GLenum format, GLsizei stride, const void *pointer)
{
    fl_context *context = context_enter_for(OP_VertexPointer);
    if (context)
        context_leave(context, interleave(context, format, stride, (uintptr_t)pointer));
}
