#include "client/gl/vertices.h"

#include <string.h>

#include "client/gl/calls.h"
#include "client/gl/draws.h"

enum {
    /* A draw leaves at this many vertices or runs, so that the server can start on it. */
    DRAW_VERTICES = 12 * 1024,
    DRAW_RUNS = 4096,
    /* Finished primitives with more vertices than this are not widened for the sake of the next. */
    WIDEN_VERTICES = 64,
};

static void send_attribute(void *context, enum slot slot, const float value[4])
{
    union arg args[3];
    struct call call = attribute_call(slot, value, args);
    calls_run(context, &call);
}

void vertices_flush(fl_context *context)
{
    struct gather *gather = &context->gather;
    struct array arrays[SLOT_COUNT];
    struct draw draw = gather_draw(gather, arrays);
    draw.vertex_count = gather->open ? gather->primitive.first : gather->count;
    if (draw.run_count)
        draws_send_interleaved(context, &draw);
    if (gather->open) {
        calls_run(context, &(struct call){OP_Begin, &(union arg){.u = gather->primitive.mode}});
        draw_spell_out(&draw, draw.vertex_count, gather->count - draw.vertex_count, send_attribute,
                       context);
    }
    FOR_EACH_BIT (slot, gather->slots & ~BIT(SLOT_POSITION)) {
        float value[4];
        gather_latest(gather, slot, value);
        send_attribute(context, slot, value);
    }
    gather_reset(gather);
}

void vertices_note_listed(fl_context *context, const struct call *call)
{
    enum opcode opcode = call->opcode;
    struct attribute_change change;
    if ((call_info(call)->flags & CALL_ATTRIBUTE) || call_sets_material(call)) {
        uint64_t slots = attribute_change_of(&change, call) ? 0 : change.slots;
        FOR_EACH_BIT (slot, slots)
            memcpy(context->latest[slot], change.value, sizeof change.value);
        context->known |= slots;
        return;
    }
    /* Any other call may start or stop a material following the colour. */
    bool unknown = opcode == OP_NewList || opcode == OP_CallList || opcode == OP_CallLists ||
                   opcode == OP_PopAttrib;
    context->known &= unknown ? 0 : ~MATERIAL_SLOTS;
    if (opcode == OP_Begin || opcode == OP_End || opcode == OP_NewList)
        context->spilled = opcode == OP_Begin;
}

/* What a slot that is not being gathered holds. In a list, NULL if that depends on its caller. */
static const float *earlier_value(const fl_context *context, enum slot slot)
{
    if (!context->mirror.list.open)
        return state_attribute(&context->mirror.state, slot);
    return context->known & BIT(slot) ? context->latest[slot] : NULL;
}

static void afford(bool afforded)
{
    if (afforded)
        return;
    fl_context *context = current_context;
    gather_reset(&context->gather);
    commands_lock(context->session);
    context_afford(context, false, "vertices");
    commands_unlock(context->session);
}

/* Sends what has been gathered, and then `call` if there is one, as if between two primitives of
 * the open one's mode. */
static void split(fl_context *context, const struct call *call)
{
    GLenum mode = context->gather.primitive.mode;
    afford(gather_end(&context->gather));
    fl_context *entered = context_enter();
    if (entered && call)
        calls_run(entered, call);
    context_leave(entered, GL_NO_ERROR);
    gather_begin(&context->gather, mode);
}

static bool primitive_is_empty(const struct gather *gather)
{
    return gather->open && gather->count == gather->primitive.first;
}

/* False if the attribute has to be sent as a call. */
static bool take_attribute(fl_context *context, enum slot slot, unsigned components,
                           const float value[4])
{
    struct gather *gather = &context->gather;
    const float *earlier = earlier_value(context, slot);
    if (!gather->width[slot] && (!gather->open || gather->count)) {
        bool worth_widening = earlier && gather->count && gather->count <= WIDEN_VERTICES;
        if (!worth_widening && primitive_is_empty(gather))
            split(context, NULL);
        else if (gather->open ? !earlier : !worth_widening)
            return false;
    }
    afford(gather_widen(gather, slot, components, earlier ? earlier : value));
    gather_set(gather, slot, value);
    return true;
}

static void take_position(fl_context *context, unsigned components, const float value[4])
{
    struct gather *gather = &context->gather;
    unsigned size = separate_primitive_size(gather->primitive.mode);
    if (gather->count >= DRAW_VERTICES && size &&
        (gather->count - gather->primitive.first) % size == 0)
        split(context, NULL);
    bool fits = gather_widen(gather, SLOT_POSITION, components, value) &&
                (gather->room || gather_make_room(gather));
    afford(fits);
    if (fits)
        gather_push(gather, gather->width[SLOT_POSITION], value);
}

void vertices_set(enum slot slot, unsigned components, float x, float y, float z, float w)
{
    fl_context *context = current_context;
    const float value[4] = {x, y, z, w};
    if (slot >= SLOT_COUNT) {
        context_leave(context_enter(), slot == SLOT_BAD_UNIT ? GL_INVALID_ENUM : GL_INVALID_VALUE);
    } else if (slot == SLOT_POSITION && context->gather.open) {
        take_position(context, components, value);
    } else if (slot == SLOT_POSITION || !take_attribute(context, slot, components, value)) {
        if (!context_enter())
            return;
        send_attribute(context, slot, value);
        context_leave(context, GL_NO_ERROR);
    }
}

/* The short way for a colour that the vertices already carry. */
static bool set_gathered_material(struct gather *gather, const struct call *call)
{
    const union arg *args = call->args;
    uint64_t slots = material_slots(args[0].u, args[1].u);
    if (call->opcode != OP_Materialfv || !slots || !args[2].in || args[1].u == GL_SHININESS)
        return false;
    FOR_EACH_BIT (slot, slots) {
        if (gather->width[slot] != 4)
            return false;
        gather_set(gather, slot, args[2].in);
    }
    return true;
}

bool vertices_take_material(const struct call *call)
{
    fl_context *context = current_context;
    struct attribute_change change;
    size_t sizes[CALL_MAX_ARGS];
    if (context && context->gather.open && set_gathered_material(&context->gather, call))
        return true;
    if (!context || !context->gather.open || context->hooks ||
        call_input_sizes(API_GL21, call, sizes) || attribute_change_of(&change, call) ||
        !change.slots)
        return false;
    /* Before the first vertex, the call can as well come before glBegin. Only a shader can tell. */
    if (primitive_is_empty(&context->gather) && (change.slots & ~context->gather.slots) &&
        !context->mirror.has_program) {
        split(context, call);
        return true;
    }
    FOR_EACH_BIT (slot, change.slots)
        if (!take_attribute(context, slot, change.components, change.value))
            return false;
    return true;
}

static bool inside_primitive(const fl_context *context)
{
    return context->gather.open || machine_in_primitive(&context->mirror) ||
           (context->spilled && context->mirror.list.open);
}

void flBegin(GLenum mode)
{
    fl_context *context = current_context;
    if (context && (call_table[OP_Begin].apis & context->api) && mode <= GL_POLYGON &&
        !inside_primitive(context))
        gather_begin(&context->gather, mode);
    else
        calls_make(OP_Begin, &(union arg){.u = mode});
}

void flEnd(void)
{
    fl_context *context = current_context;
    if (!context || !context->gather.open) {
        calls_make(OP_End, NULL);
        return;
    }
    struct gather *gather = &context->gather;
    afford(gather_end(gather));
    if (gather->count >= DRAW_VERTICES || gather->runs.size >= DRAW_RUNS * sizeof(struct run))
        context_leave(context_enter(), GL_NO_ERROR);
}

bool vertices_refuse_draw(void)
{
    fl_context *context = current_context;
    if (context && !inside_primitive(context))
        return false;
    /* A second glBegin is the same error, in a list too. */
    flBegin(GL_POLYGON);
    return true;
}

static void rectangle(float left, float bottom, float right, float top)
{
    if (vertices_refuse_draw())
        return;
    flBegin(GL_QUADS);
    flVertex2f(left, bottom);
    flVertex2f(right, bottom);
    flVertex2f(right, top);
    flVertex2f(left, top);
    flEnd();
}

#define RECTANGLE(suffix, type)                                                                    \
    void flRect##suffix(type x1, type y1, type x2, type y2)                                        \
    {                                                                                              \
        rectangle((float)x1, (float)y1, (float)x2, (float)y2);                                     \
    }                                                                                              \
    void flRect##suffix##v(const type *v1, const type *v2)                                         \
    {                                                                                              \
        rectangle((float)v1[0], (float)v1[1], (float)v2[0], (float)v2[1]);                         \
    }
RECTANGLE(d, GLdouble)
RECTANGLE(f, GLfloat)
RECTANGLE(i, GLint)
RECTANGLE(s, GLshort)
