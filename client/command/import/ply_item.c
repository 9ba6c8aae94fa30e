#include "client/command/import/ply_item.h"

#include <string.h>

#include "client/command/import/text.h"
#include "client/command/import/verdict.h"

static _Noreturn void give_up_as_cut_short(void)
{
    give_up("it is cut short: it holds less than its header says");
}

static double take_text(struct ply_cursor *cursor)
{
    double number;
    cursor->at += *cursor->at == '\n';
    if (cursor->at == cursor->end)
        give_up_as_cut_short();
    if (!take_number(&cursor->at, &number))
        give_up("it is damaged: '%.*s' is not a number", (int)MIN(strcspn(cursor->at, " \n"), 40),
                cursor->at);
    return number;
}

#define TAKE(type, word, swap)                                                                     \
    do {                                                                                           \
        union {                                                                                    \
            word bits;                                                                             \
            type number;                                                                           \
        } value;                                                                                   \
        if (cursor->end - cursor->at < (ptrdiff_t)sizeof value)                                    \
            give_up_as_cut_short();                                                                \
        memcpy(&value, cursor->at, sizeof value);                                                  \
        cursor->at += sizeof value;                                                                \
        value.bits = cursor->header->reversed ? swap(value.bits) : value.bits;                     \
        return (double)value.number;                                                               \
    } while (0)

static inline double take_value(struct ply_cursor *cursor, enum ply_type type)
{
    switch (cursor->header->text ? PLY_NONE : type) {
    case PLY_INT8:
        TAKE(int8_t, uint8_t, +);
    case PLY_UINT8:
        TAKE(uint8_t, uint8_t, +);
    case PLY_INT16:
        TAKE(int16_t, uint16_t, __builtin_bswap16);
    case PLY_UINT16:
        TAKE(uint16_t, uint16_t, __builtin_bswap16);
    case PLY_INT32:
        TAKE(int32_t, uint32_t, __builtin_bswap32);
    case PLY_UINT32:
        TAKE(uint32_t, uint32_t, __builtin_bswap32);
    case PLY_INT64:
        TAKE(int64_t, uint64_t, __builtin_bswap64);
    case PLY_UINT64:
        TAKE(uint64_t, uint64_t, __builtin_bswap64);
    case PLY_FLOAT32:
        TAKE(float, uint32_t, __builtin_bswap32);
    case PLY_FLOAT64:
        TAKE(double, uint64_t, __builtin_bswap64);
    default:
        return take_text(cursor);
    }
}

static void take_list(struct ply_item *item, struct ply_cursor *cursor,
                      const struct ply_property *property)
{
    /* Some programs declare a list, and leave it off each line. */
    bool absent = cursor->header->text && *cursor->at == '\n';
    double length = absent ? 0 : take_value(cursor, property->count_type);
    if (!(length >= 0 && length <= (double)(cursor->end - cursor->at)))
        give_up_as_cut_short();
    size_t count = (size_t)length;
    if (property->role == ROLE_CORNERS) {
        item->corners.size = 0;
        uint32_t *corners = bytes_extend(&item->corners, count * sizeof *corners);
        need_memory(corners);
        for (size_t i = 0; i < count; i++) {
            double corner = take_value(cursor, property->type);
            corners[i] = corner >= 0 && corner < UINT32_MAX ? (uint32_t)corner : UINT32_MAX;
        }
        return;
    }
    for (size_t i = 0; i < count; i++) {
        double value = take_value(cursor, property->type);
        if (property->role == ROLE_CORNER_UVS)
            need_memory(bytes_append(&item->corner_uvs, &value, sizeof value));
    }
}

/* The Point Cloud Library keeps the bytes of a colour in one number, which may be a float. */
static void take_packed_color(struct ply_item *item, struct ply_cursor *cursor, enum ply_type type)
{
    bool as_bits = type == PLY_FLOAT32 && !cursor->header->text;
    double value = take_value(cursor, as_bits ? PLY_UINT32 : type);
    uint32_t bits = value > INT32_MIN && value <= UINT32_MAX ? (uint32_t)(int64_t)value : 0;
    if (type == PLY_FLOAT32 && value != bits && !as_bits)
        memcpy(&bits, &(float){(float)value}, sizeof bits);
    for (int i = 0; i < 3; i++)
        item->values[ROLE_RED + i] = bits >> 8 * (2 - i) & 255;
}

void ply_item_take(struct ply_item *item, struct ply_cursor *cursor,
                   const struct ply_element *element)
{
    item->corner_uvs.size = 0;
    FOR_EACH (struct ply_property, property, element->properties) {
        if (property->count_type)
            take_list(item, cursor, property);
        else if (property->role == ROLE_PACKED_COLOR)
            take_packed_color(item, cursor, property->type);
        else
            item->values[property->role] = take_value(cursor, property->type);
    }
    if (cursor->header->text && *cursor->at != '\n' && *cursor->at != '#')
        warn_once("passing over '%.*s' and the like: its lines hold more than its header declares",
                  quoted_length(cursor->at), cursor->at);
    if (cursor->header->text)
        cursor->at = next_line(cursor->at);
}
