/* PLY files. Assimp believes the header's counts, and makes up whatever the body lacks. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/import/formats.h"
#include "client/command/import/verdict.h"

enum {
    MAX_PROPERTIES = 256
};

/* The sizes in bytes of a value, and of the count before it if it is a list. */
struct property {
    size_t value_size;
    size_t count_size;
};

struct body {
    const char *at;
    const char *end;
    bool text;
    bool big_endian;
};

static size_t size_of_type(const char *type)
{
    static const char *const types[] = {" char uchar int8 uint8 ", " short ushort int16 uint16 ",
                                        " int uint float int32 uint32 float32 ",
                                        " double float64 "};
    char word[40];
    snprintf(word, sizeof word, " %s ", type);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strstr(types[i], word))
            return (size_t)1 << i;
    }
    give_up("it is damaged: '%s' is no type of PLY", type);
}

/* Moves past one value, and gives it if it is a count. */
static size_t take_value(struct body *body, size_t size)
{
    const char *value = body->at;
    if (body->text)
        size = strspn(value, "0123456789.+-eEnNaAiIfF") + 1;
    if (size > (size_t)(body->end - value))
        give_up("it is cut short: it holds less than its header says");
    body->at += size;
    if (body->text) {
        if (size == 1 || (body->at[-1] != ' ' && body->at[-1] != '\n'))
            give_up("it is damaged: '%.*s' is not a number", (int)MIN(strcspn(value, " \n"), 40),
                    value);
        return strtoul(value, NULL, 10);
    }
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count = count << 8 | (uint8_t)value[body->big_endian ? i : size - 1 - i];
    return count;
}

static const char *next_line(const char *line)
{
    return strchr(line, '\n') + 1;
}

/* Moves past all that belongs to the element which the header declares on `line`. */
static void take_element(struct body *body, const char *line)
{
    char count[32] = "", first[32], second[32];
    sscanf(line, "element %*s %31s", count);
    struct property properties[MAX_PROPERTIES], *end = properties;
    while (line = next_line(line),
           strncmp(line, "element ", 8) && strncmp(line, "end_header", 10)) {
        if (end == properties + MAX_PROPERTIES)
            give_up("an element has %d properties or more, which is the limit", MAX_PROPERTIES);
        if (sscanf(line, "property list %31s %31s", first, second) == 2)
            *end++ = (struct property){size_of_type(second), size_of_type(first)};
        else if (sscanf(line, "property %31s", first) == 1)
            *end++ = (struct property){size_of_type(first), 0};
    }
    for (size_t left = strtoul(count, NULL, 10); left && end > properties; left--) {
        for (const struct property *property = properties; property < end; property++) {
            size_t values = property->count_size ? take_value(body, property->count_size) : 1;
            while (values--)
                take_value(body, property->value_size);
        }
        /* Assimp takes one line for each, whatever else is on it. */
        if (body->text)
            body->at = next_line(body->at - 1);
    }
}

void prepare_ply(struct bytes *contents)
{
    const char *format = strstr((char *)contents->data, "\nformat binary_");
    struct body body = {.text = !format, .big_endian = format && strstr(format, "binary_big")};
    if (body.text)
        tidy_text(contents);
    const char *text = (char *)contents->data, *last = strstr(text, "\nend_header");
    if (strncasecmp(text, "ply", 3))
        give_up("it is damaged: a PLY file starts with the word 'ply'");
    if (!last || !strchr(last + 1, '\n'))
        give_up("it is cut short or damaged: its header has no end");
    if (!strstr(text, "\nelement face") && !strstr(text, "\nelement tristrips"))
        give_up("it has no faces");

    body.at = next_line(last + 1);
    body.end = text + contents->size;
    for (const char *line = text; line < last; line = next_line(line)) {
        if (!strncmp(line, "element ", 8))
            take_element(&body, line);
    }
}
