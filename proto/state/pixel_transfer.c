/* What happens to pixels on their way in and out: scales and biases, maps and zoom. */
#include <math.h>
#include <stdlib.h>

#include "proto/state/handlers.h"
#include "proto/state/names.h"

static GLenum set_transfer(struct machine *machine, GLenum pname, double value)
{
    unsigned position = name_position(pixel_transfer_names, PIXEL_TRANSFER_COUNT, pname);
    if (position == PIXEL_TRANSFER_COUNT)
        return GL_INVALID_ENUM;
    if (pname == GL_MAP_COLOR || pname == GL_MAP_STENCIL)
        value = value != 0;
    else if (pname == GL_INDEX_SHIFT || pname == GL_INDEX_OFFSET)
        value = value_round(value);
    machine->state.pixel_transfer[position] = (float)value;
    return changed(machine, PART_PIXEL_TRANSFER);
}

const struct pixel_map *machine_pixel_map(const struct machine *machine, GLenum name)
{
    static const struct pixel_map first = {.size = 1};
    if (name - GL_PIXEL_MAP_I_TO_I >= PIXEL_MAPS)
        return NULL;
    return machine->pixel_maps ? &machine->pixel_maps->map[name - GL_PIXEL_MAP_I_TO_I] : &first;
}

static bool gives_colors(GLenum name)
{
    return name >= GL_PIXEL_MAP_I_TO_R;
}

static GLenum set_map(struct machine *machine, const struct call *call)
{
    GLenum name = call->args[0].u;
    unsigned size = call->args[1].u;
    if (!machine_pixel_map(machine, name))
        return GL_INVALID_ENUM;
    if (size < 1 || size > MAX_PIXEL_MAP_SIZE ||
        (name <= GL_PIXEL_MAP_I_TO_A && (size & (size - 1))))
        return GL_INVALID_VALUE;
    if (!machine->pixel_maps) {
        machine->pixel_maps = calloc(1, sizeof *machine->pixel_maps);
        if (!machine->pixel_maps)
            return machine_ran_out(machine);
        for (unsigned i = 0; i < PIXEL_MAPS; i++)
            machine->pixel_maps->map[i].size = 1;
    }
    struct pixel_map *map = &machine->pixel_maps->map[name - GL_PIXEL_MAP_I_TO_I];
    map->size = size;
    for (unsigned i = 0; i < size; i++) {
        double value = call_number(call, 2, i);
        if (gives_colors(name))
            value = saturate(value_normalize(call_info(call)->params[2].type, value));
        map->values[i] = (float)(name == GL_PIXEL_MAP_S_TO_S ? value_round(value) : value);
    }
    return changed(machine, PART_PIXEL_TRANSFER);
}

static GLenum get_map(const struct machine *machine, const struct call *call)
{
    const struct pixel_map *map = machine_pixel_map(machine, call->args[0].u);
    if (!map)
        return GL_INVALID_ENUM;
    enum value_type type = call_info(call)->params[1].type;
    double most = type == TYPE_UINT ? UINT32_MAX : UINT16_MAX;
    for (unsigned i = 0; i < map->size; i++) {
        double whole = round(map->values[i] * (gives_colors(call->args[0].u) ? most : 1));
        uint32_t bounded = whole > 0 ? (uint32_t)MIN(whole, most) : 0;
        /* A pixel buffer need not be aligned. */
        const void *value = type == TYPE_FLOAT  ? &map->values[i]
                            : type == TYPE_UINT ? (const void *)&bounded
                                                : &(uint16_t){(uint16_t)bounded};
        memcpy((char *)call->args[1].out + i * value_size(type), value, value_size(type));
    }
    return GL_NO_ERROR;
}

GLenum apply_pixel_transfer(struct machine *machine, const struct call *call)
{
    switch (call->opcode) {
    case OP_PixelTransferf:
    case OP_PixelTransferi:
        return set_transfer(machine, call->args[0].u, call_number(call, 1, 0));
    case OP_PixelZoom:
        machine->state.pixel_zoom[0] = call->args[0].f;
        machine->state.pixel_zoom[1] = call->args[1].f;
        return changed(machine, PART_PIXEL_TRANSFER);
    case OP_PixelMapfv:
    case OP_PixelMapuiv:
    case OP_PixelMapusv:
        return set_map(machine, call);
    case OP_GetPixelMapfv:
    case OP_GetPixelMapuiv:
    case OP_GetPixelMapusv:
        return get_map(machine, call);
    default:
        return OUTCOME_FOREIGN;
    }
}
