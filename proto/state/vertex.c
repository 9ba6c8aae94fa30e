/* glBegin, glEnd, and the attributes and materials that vertices take. */
#include "proto/state/handlers.h"

static GLenum material_change_of(struct attribute_change *change, const struct call *call)
{
    GLenum face = call->args[0].u;
    GLenum pname = call->args[1].u;
    change->slots = material_slots(face, pname);
    change->components = pname_count(pname);
    if (!change->slots && !(is_face(face) && pname == GL_COLOR_INDEXES))
        return GL_INVALID_ENUM;
    if (!call_parameter(call, change->components == 4, change->value))
        return GL_INVALID_ENUM;
    if (pname == GL_SHININESS && !(change->value[0] >= 0 && change->value[0] <= 128))
        return GL_INVALID_VALUE;
    return GL_NO_ERROR;
}

GLenum attribute_change_of(struct attribute_change *change, const struct call *call)
{
    if (call_sets_material(call))
        return material_change_of(change, call);

    const struct call_info *info = call_info(call);
    unsigned first = info->flags & CALL_INDEXED ? 1 : 0;
    enum slot slot = first ? slot_at(info->slot, call->args[0].u) : info->slot;
    if (slot >= SLOT_COUNT)
        return slot == SLOT_BAD_UNIT ? GL_INVALID_ENUM : GL_INVALID_VALUE;

    *change = (struct attribute_change){BIT(slot), info->components, {0, 0, 0, 1}};
    const struct param *param = &info->params[first];
    for (unsigned i = 0; i < info->components; i++) {
        double value = param->role == ROLE_INPUT ? call_number(call, first, i)
                                                 : call_number(call, first + i, 0);
        if (param->type == TYPE_BOOLEAN)
            value = value != 0;
        change->value[i] =
            info->flags & CALL_NORMALIZED ? value_normalize(param->type, value) : (float)value;
    }
    return GL_NO_ERROR;
}

struct call attribute_call(enum slot slot, const float value[4], union arg args[3])
{
    static const enum opcode conventional[SLOT_TEXCOORD] = {
        OP_Vertex4fv,  OP_Normal3fv, OP_Color4fv, OP_SecondaryColor3fv,
        OP_FogCoordfv, OP_EdgeFlag,  OP_Indexfv,
    };
    static const GLenum properties[MATERIAL_PROPERTIES] = {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR,
                                                           GL_EMISSION, GL_SHININESS};
    if (slot < SLOT_TEXCOORD) {
        args[0] =
            slot == SLOT_EDGE_FLAG ? (union arg){.u = value[0] != 0} : (union arg){.in = value};
        return (struct call){conventional[slot], args};
    }
    if (slot < SLOT_MATERIAL) {
        bool generic = slot >= SLOT_GENERIC;
        args[0].u = generic ? slot - SLOT_GENERIC + 1 : GL_TEXTURE0 + slot - SLOT_TEXCOORD;
        args[1].in = value;
        return (struct call){generic ? OP_VertexAttrib4fv : OP_MultiTexCoord4fv, args};
    }
    args[0].u = slot - SLOT_MATERIAL < MATERIAL_PROPERTIES ? GL_FRONT : GL_BACK;
    args[1].u = properties[(slot - SLOT_MATERIAL) % MATERIAL_PROPERTIES];
    args[2].in = value;
    return (struct call){OP_Materialfv, args};
}

static void store(struct machine *machine, uint64_t slots, const float value[4])
{
    FOR_EACH_BIT (slot, slots) {
        memcpy((float *)state_attribute(&machine->state, slot), value, sizeof(float[4]));
        machine->changed |= slot < SLOT_MATERIAL ? PART_CURRENT : PART_MATERIAL;
    }
}

void track_color(struct machine *machine)
{
    store(machine, state_tracked_slots(&machine->state), machine->state.current[SLOT_COLOR]);
}

static GLenum set_attribute(struct machine *machine, const struct call *call)
{
    struct attribute_change change;
    GLenum error = attribute_change_of(&change, call);
    if (error)
        return error;
    if (!change.slots) {
        for (enum side side = FRONT; side <= BACK; side++)
            if (face_has(call->args[0].u, side))
                memcpy(machine->state.lighting.color_indexes[side], change.value, sizeof(float[3]));
        return changed(machine, PART_LIGHTING);
    }
    /* Outside a primitive, a position is the value of generic attribute 0. */
    uint64_t unkept = machine_in_primitive(machine) ? BIT(SLOT_POSITION) : 0;
    store(machine, change.slots & ~state_tracked_slots(&machine->state) & ~unkept, change.value);
    if (change.slots == BIT(SLOT_COLOR))
        track_color(machine);
    return GL_NO_ERROR;
}

/* The lock is a hint, of which only the errors and the queries are left. */
static GLenum lock_arrays(GLint locked[2], const struct call *call)
{
    bool lock = call->opcode == OP_LockArraysEXT;
    if (lock && (call->args[0].i < 0 || call->args[1].i <= 0))
        return GL_INVALID_VALUE;
    if (lock == (locked[1] != 0))
        return GL_INVALID_OPERATION;
    for (unsigned i = 0; i < 2; i++)
        locked[i] = lock ? call->args[i].i : 0;
    return GL_NO_ERROR;
}

GLenum apply_vertex(struct machine *machine, const struct call *call)
{
    if ((call_info(call)->flags & CALL_ATTRIBUTE) || call_sets_material(call))
        return set_attribute(machine, call);
    if (call->opcode == OP_Begin) {
        if (call->args[0].u > GL_POLYGON)
            return GL_INVALID_ENUM;
        GLenum error = machine_draw_error(machine);
        if (error)
            return error;
        machine->primitive = call->args[0].u;
        return OUTCOME_SHARED;
    }
    if (call->opcode == OP_End) {
        if (!machine_in_primitive(machine))
            return GL_INVALID_OPERATION;
        machine->primitive = NO_PRIMITIVE;
        return OUTCOME_SHARED;
    }
    if (call->opcode == OP_LockArraysEXT || call->opcode == OP_UnlockArraysEXT)
        return lock_arrays(machine->locked_arrays, call);
    return OUTCOME_FOREIGN;
}
