/* One GL call as data, and the generated table that describes every call. */
#pragma once

#include <opcodes.h>

#include "proto/calls/value.h"

enum {
    CALL_MAX_ARGS = 11,
    MAX_EVAL_ORDER = 30,
    MAX_PIXEL_MAP_SIZE = 256,
    MAX_UNIFORM_VALUES = 16,
    NO_ARG = 255
};

/* The most that one pointer may carry, either way. */
#define CALL_MAX_PAYLOAD (2048 * MIB - 1)

/* The most that an output of SIZE_AT_MOST gets, such as a log. It fits one message. */
#define CALL_MAX_SHORT_ANSWER (1 * MIB)

/* The kinds of context. Mesa draws all but the first, and owns their objects. */
enum api {
    API_GL21 = 1 << 0,
    API_COMPATIBILITY = 1 << 1, /* OpenGL 3.3, as the next is. */
    API_CORE = 1 << 2,
    API_ES = 1 << 3, /* OpenGL ES 3.0. */
};

/* The kinds of object, each with names of its own. */
enum name_kind {
    NAMES_NONE,
    NAMES_TEXTURE,
    NAMES_LIST,
    NAMES_BUFFER,
    NAMES_QUERY,
    NAMES_FRAMEBUFFER,
    NAMES_RENDERBUFFER,
    NAMES_PROGRAM,
    NAMES_SAMPLER,
    NAMES_TRANSFORM_FEEDBACK,
    NAMES_VERTEX_ARRAY,
    NAMES_SYNC,
    NAME_KINDS,
};

union arg {
    int32_t i;
    uint32_t u;
    float f;
    double d;
    const void *in;
    void *out;
    uint64_t bits;
};

/* Images are tightly packed here, whatever the program's pixel-store state is. */
struct call {
    enum opcode opcode;
    union arg *args; /* One for each parameter of the wire form. */
};

enum param_role {
    ROLE_VALUE,
    ROLE_PROGRAM, /* A value that names a shader or a program. */
    ROLE_INPUT,
    ROLE_OUTPUT,
};

/* How many elements a pointer has. The comments give the arguments that each rule reads. */
enum size_rule {
    SIZE_FIXED,
    SIZE_COUNTED,        /* count */
    SIZE_AT_MOST,        /* count: an output that may be left short */
    SIZE_OF_PNAME,       /* pname */
    SIZE_OF_CLEAR,       /* buffer */
    SIZE_IMAGE,          /* width, height, depth, format, type */
    SIZE_BITMAP,         /* width, height */
    SIZE_STIPPLE,        /* A 32x32 bitmap. */
    SIZE_LIST_NAMES,     /* n, type */
    SIZE_CONTROL_POINTS, /* target, then a stride and an order for each dimension */
    SIZE_STRING,         /* Text, with its closing zero. */
    SIZE_OF_OBJECT,      /* An output whose size only the object that is asked about tells. */
};

struct param {
    uint8_t type; /* enum value_type: of the value, or of a pointer's elements. */
    uint8_t role; /* enum param_role */
    uint8_t rule; /* enum size_rule */
    uint8_t factor;
    uint8_t reads[5]; /* Positions of arguments, or NO_ARG. */
    uint8_t names;    /* enum name_kind, for any object but a program. */
    bool is_enum;
};

enum call_flag {
    CALL_CLIENT_ONLY = 1 << 0,  /* It never crosses the wire. */
    CALL_UNLISTED = 1 << 1,     /* It runs at once, even while a list is compiled. */
    CALL_IN_PRIMITIVE = 1 << 2, /* It is allowed between glBegin and glEnd. */
    CALL_ANSWERS = 1 << 3,      /* It has a result or an output. */
    CALL_ATTRIBUTE = 1 << 4,    /* It sets one attribute of a vertex... */
    CALL_NORMALIZED = 1 << 5,   /* ...from fractions of a whole type's range... */
    CALL_INDEXED = 1 << 6,      /* ...and its first argument says which. */
    CALL_DRAWS = 1 << 7,        /* It draws, or clears. */
    CALL_EDITS_TEXELS = 1 << 8, /* It changes images of the texture bound to its first argument. */
    CALL_PIXEL_BUFFER = 1 << 9, /* Its input is no image, yet may lie in a pixel buffer. */
    /* These matter only after OpenGL 2.1. */
    CALL_READS = 1 << 10,          /* It reads the framebuffer. */
    CALL_OF_MACHINE = 1 << 11,     /* The state machine judges it, and not Mesa. */
    CALL_SELF_CONTAINED = 1 << 12, /* No state makes it fail, and it makes no other call fail. */
};

struct call_info {
    const char *name; /* NULL for an opcode that is not in use. */
    uint16_t flags;
    uint8_t apis; /* enum api: those that have it, and may send it unless it is CALL_CLIENT_ONLY. */
    uint8_t slot; /* With CALL_ATTRIBUTE: enum slot... */
    uint8_t components; /* ...and how many values are given. */
    uint8_t param_count;
    const struct param *params;
};

extern const struct call_info call_table[OP_COUNT];

/* The APIs that have a constant of this value, their advertised extensions included. */
unsigned enum_apis(GLenum name);

/* Whether glGet always gives the same for this name. */
bool enum_is_limit(GLenum name);

static inline const struct call_info *call_info(const struct call *call)
{
    return &call_table[call->opcode];
}

/* Whether a call is glGetBooleanv or one of its kin. */
static inline bool call_is_get(const struct call *call)
{
    enum opcode opcode = call->opcode;
    return opcode == OP_GetBooleanv || opcode == OP_GetIntegerv || opcode == OP_GetFloatv ||
           opcode == OP_GetDoublev || opcode == OP_GetInteger64v;
}

/* Sets `size` to the bytes behind pointer argument `index`. If the arguments give no size, it
 * returns the GL error that they deserve, and the pointer must not be followed. */
GLenum call_payload_size(enum api api, const struct call *call, unsigned index, size_t *size);

/* Sets `sizes` to the bytes behind each input, or 0. It returns the GL error for an input that
 * cannot be sized, or that is null where GL needs values. */
GLenum call_input_sizes(enum api api, const struct call *call, size_t sizes[CALL_MAX_ARGS]);

/* Reads the values of a call that ends in a parameter name and its value or values. Integers for
 * a `color` are fractions of their range. False if a scalar form names a vector. */
bool call_parameter(const struct call *call, bool color, float values[4]);

/* The last argument, or the first value behind it, as an enum. */
GLenum call_last_enum(const struct call *call);

bool target_is_proxy(GLenum target);

/* Whether a call only asks if a texture image would fit. */
bool call_is_for_proxy(const struct call *call);

/* The values in each control point of an evaluator's target, or 0 for any other enum. */
unsigned evaluator_components(GLenum target);

/* How many values glGetMap gives for a map of these orders. One with no v has order 1 there. */
size_t evaluator_answer_count(GLenum target, GLenum query, const GLint order[2]);

/* Argument `index` as a number, or element `element` if it is a pointer. */
double call_number(const struct call *call, unsigned index, unsigned element);

/* How many values a parameter name has: 1 unless it is known to have more. */
unsigned pname_count(GLenum pname);
