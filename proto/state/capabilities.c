/* glEnable and glDisable. */
#include "proto/state/handlers.h"
#include "proto/state/names.h"

static bool is_unit_switch(GLenum cap)
{
    return cap - GL_TEXTURE_GEN_S < 4 ||
           name_position(target_names, TARGET_COUNT, cap) < TARGET_COUNT;
}

bool *capability_switch(struct machine *machine, GLenum cap, enum state_part *part)
{
    enum capability capability = capability_named(cap);
    *part = capability < CAP_COUNT ? PART_ENABLED : PART_UNIT;
    if (capability == CAP_TEXTURE_CUBE_MAP_SEAMLESS && !machine->later_extensions)
        return NULL;
    if (capability < CAP_COUNT)
        return &machine->state.enabled[capability];
    if (!is_unit_switch(cap) || machine_active_unit(machine) >= TEXTURE_UNITS)
        return NULL;
    struct texture_unit *unit = &machine->state.unit[machine_active_unit(machine)];
    if (cap - GL_TEXTURE_GEN_S < 4)
        return &unit->gen[cap - GL_TEXTURE_GEN_S].enabled;
    return &unit->enabled[name_position(target_names, TARGET_COUNT, cap)];
}

GLenum apply_capability(struct machine *machine, const struct call *call)
{
    if (call->opcode != OP_Enable && call->opcode != OP_Disable && call->opcode != OP_IsEnabled)
        return OUTCOME_FOREIGN;
    GLenum cap = call->args[0].u;
    enum state_part part;
    bool *enabled = capability_switch(machine, cap, &part);
    if (!enabled)
        return is_unit_switch(cap) ? GL_INVALID_OPERATION : GL_INVALID_ENUM;
    if (call->opcode == OP_IsEnabled) {
        machine->result = *enabled;
        return GL_NO_ERROR;
    }
    if (*enabled == (call->opcode == OP_Enable))
        return GL_NO_ERROR;
    *enabled = !*enabled;
    if (cap == GL_COLOR_MATERIAL)
        track_color(machine);
    return changed(machine, part);
}
