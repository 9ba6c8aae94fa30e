/* PLY files. Assimp believes the header's counts and makes up whatever the body lacks, drops the
 * colours of faces, and keeps coordinates as floats. So the body is walked through once before. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/import/formats.h"
#include "client/command/import/verdict.h"

enum {
    MAX_PROPERTIES = 256,
    WORD_SIZE = 32,
};

struct type {
    size_t size;
    bool real;
};

struct property {
    struct type value;
    struct type count; /* Its size is 0 unless this is a list. */
    int axis;          /* 0 to 2 for a vertex's x, y and z, and otherwise -1. */
    int channel;       /* The same for a face's red, green and blue. */
    bool corners;
};

struct element {
    struct property properties[MAX_PROPERTIES];
    size_t property_count;
    bool has_face_colors;
};

struct body {
    char *at;
    const char *end;
    bool text;
    bool reversed; /* Its byte order is not this machine's. */
    struct mesh_notes *notes;
};

static struct type type_named(const char *name)
{
    static const struct {
        const char *names;
        struct type type;
    } types[] = {{" char uchar int8 uint8 ", {1, false}},
                 {" short ushort int16 uint16 ", {2, false}},
                 {" int uint int32 uint32 ", {4, false}},
                 {" float float32 ", {4, true}},
                 {" double float64 ", {8, true}}};
    char word[WORD_SIZE + 2];
    snprintf(word, sizeof word, " %s ", name);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strstr(types[i].names, word))
            return types[i].type;
    }
    give_up("it is damaged: '%s' is no type of PLY", name);
}

static void copy_value(const struct body *body, void *to, const void *from, size_t size)
{
    for (size_t i = 0; i < size; i++)
        ((char *)to)[i] = ((const char *)from)[body->reversed ? size - 1 - i : i];
}

/* Moves past one value, and gives its place. */
static char *take_value(struct body *body, struct type type)
{
    char *value = body->at;
    size_t size = body->text ? strspn(value, "0123456789.+-eEnNaAiIfF") + 1 : type.size;
    if (size > (size_t)(body->end - value))
        give_up("it is cut short: it holds less than its header says");
    body->at += size;
    if (body->text && (size == 1 || (body->at[-1] != ' ' && body->at[-1] != '\n')))
        give_up("it is damaged: '%.*s' is not a number", (int)MIN(strcspn(value, " \n"), 40),
                value);
    return value;
}

/* Whole numbers are taken to have no sign, as counts and colours have none. */
static double number_at(const struct body *body, const char *value, struct type type)
{
    if (body->text)
        return strtod(value, NULL);
    union {
        uint8_t byte;
        uint16_t half;
        uint32_t word;
        float single;
        double wide;
    } bits = {0};
    copy_value(body, &bits, value, type.size);
    if (type.real)
        return type.size == sizeof bits.single ? bits.single : bits.wide;
    return type.size == 1 ? bits.byte : (type.size == 2 ? bits.half : bits.word);
}

static void move_to_origin(struct body *body, char *value, const struct property *property,
                           bool first)
{
    double number = number_at(body, value, property->value);
    double *origin = &body->notes->origin[property->axis];
    if (first && fabs(number) > FAR_FROM_ORIGIN)
        *origin = number;
    number -= *origin;
    copy_value(body, value, &number, sizeof number);
}

static void take_item(struct body *body, const struct element *element, bool first)
{
    size_t corners = 0;
    uint8_t color[4] = {[3] = 255};
    for (size_t i = 0; i < element->property_count; i++) {
        const struct property *property = &element->properties[i];
        if (property->count.size) {
            double count = number_at(body, take_value(body, property->count), property->count);
            for (size_t taken = 0; (double)taken < count; taken++) {
                take_value(body, property->value);
                corners += property->corners;
            }
            continue;
        }
        char *value = take_value(body, property->value);
        if (property->axis >= 0 && !body->text && property->value.size == sizeof(double))
            move_to_origin(body, value, property, first);
        if (property->channel >= 0) {
            double level = number_at(body, value, property->value);
            level = property->value.real ? round(255 * level) : level;
            color[property->channel] = (uint8_t)fmin(fmax(level, 0), 255);
        }
    }
    for (; element->has_face_colors && corners >= 3; corners--)
        need_memory(bytes_append(&body->notes->triangle_colors, color, sizeof color));
    /* Assimp takes one line for each, whatever else is on it. */
    if (body->text) {
        char *end = strchr(body->at - 1, '\n');
        if (!end)
            give_up("it is damaged: a line of its text has a zero byte in it");
        body->at = end + 1;
    }
}

static int place_among(const char *name, const char *first, const char *second, const char *third)
{
    const char *const names[] = {first, second, third};
    int place = 2;
    while (place >= 0 && strcmp(name, names[place]))
        place--;
    return place;
}

static void add_property(struct element *element, const char *owner, const char *line)
{
    char count[WORD_SIZE], value[WORD_SIZE], name[WORD_SIZE];
    bool list = sscanf(line, "property list %31s %31s %31s", count, value, name) == 3;
    if (!list && sscanf(line, "property %31s %31s", value, name) != 2)
        return;
    if (element->property_count == MAX_PROPERTIES)
        give_up("an element has more than %d properties, which is the limit", MAX_PROPERTIES);
    struct property property = {
        .value = type_named(value),
        .count = list ? type_named(count) : (struct type){0},
        .axis = strcmp(owner, "vertex") ? -1 : place_among(name, "x", "y", "z"),
        .channel = strcmp(owner, "face") ? -1 : place_among(name, "red", "green", "blue"),
        .corners = !strncmp(name, "vertex_ind", strlen("vertex_ind")),
    };
    element->has_face_colors |= property.channel >= 0;
    element->properties[element->property_count++] = property;
}

static const char *next_line(const char *line)
{
    return strchr(line, '\n') + 1;
}

/* Moves past all that belongs to the element which the header declares on `line`. */
static void take_element(struct body *body, const char *line)
{
    char name[WORD_SIZE] = "", count[WORD_SIZE] = "";
    sscanf(line, "element %31s %31s", name, count);
    struct element element = {0};
    while (line = next_line(line), strncmp(line, "element ", 8) && strncmp(line, "end_header", 10))
        add_property(&element, name, line);
    size_t items = element.property_count ? strtoul(count, NULL, 10) : 0;
    for (size_t i = 0; i < items; i++)
        take_item(body, &element, i == 0);
}

/* Assimp takes a line feed at the start of a binary body for the second half of a CRLF. */
static void protect_first_byte(struct bytes *contents, size_t start)
{
    if (contents->data[start] != '\n' || contents->data[start - 2] == '\r')
        return;
    need_memory(bytes_extend(contents, 1));
    memmove(contents->data + start, contents->data + start - 1, contents->size - start);
    contents->data[start - 1] = '\r';
}

void prepare_ply(struct bytes *contents, struct mesh_notes *notes)
{
    const char *format = strstr((char *)contents->data, "\nformat binary_");
    bool big_endian = format && !strncmp(strchr(format, '_'), "_big", strlen("_big"));
    if (!format)
        tidy_text(contents);
    char *text = (char *)contents->data, *last = strstr(text, "\nend_header");
    if (strncasecmp(text, "ply", 3))
        give_up("it is damaged: a PLY file starts with the word 'ply'");
    if (!last || !strchr(last + 1, '\n'))
        give_up("it is cut short or damaged: its header has no end");
    if (!strstr(text, "\nelement face") && !strstr(text, "\nelement tristrips"))
        give_up("it has no faces");

    size_t start = (size_t)(next_line(last + 1) - text);
    struct body body = {text + start, text + contents->size, .text = !format,
                        .reversed = big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__), notes};
    for (const char *line = text; line < last; line = next_line(line)) {
        if (!strncmp(line, "element ", 8))
            take_element(&body, line);
    }
    if (format)
        protect_first_byte(contents, start);
}
