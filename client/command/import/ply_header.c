#include "client/command/import/ply_header.h"

#include <math.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/builder.h"
#include "client/command/import/text.h"
#include "client/command/import/verdict.h"

static const char last_word[] = "end_header";

static const char *const type_names[] = {
    [PLY_INT8] = "char int8",        [PLY_UINT8] = "uchar uint8",
    [PLY_INT16] = "short int16",     [PLY_UINT16] = "ushort uint16",
    [PLY_INT32] = "int int32",       [PLY_UINT32] = "uint uint32",
    [PLY_INT64] = "int64",           [PLY_UINT64] = "uint64",
    [PLY_FLOAT32] = "float float32", [PLY_FLOAT64] = "double float64",
};

static const char *const role_names[] = {
    [ROLE_X] = "x",
    "y",
    "z",
    [ROLE_NORMAL] = "nx normal_x",
    "ny normal_y",
    "nz normal_z",
    [ROLE_RED] = "red r diffuse_red",
    "green g diffuse_green",
    "blue b diffuse_blue",
    [ROLE_ALPHA] = "alpha a diffuse_alpha",
    [ROLE_U] = "s u texture_u texture_s",
    "t v texture_v texture_t",
    [ROLE_SPLAT_RED] = "f_dc_0",
    "f_dc_1",
    "f_dc_2",
    [ROLE_END] = "vertex1",
    "vertex2",
    [ROLE_PACKED_COLOR] = "rgb rgba",
    [ROLE_MATERIAL] = "material_index",
    [ROLE_TEXTURE_NUMBER] = "texnumber",
    [ROLE_CORNERS] = "vertex_indices vertex_index",
    [ROLE_CORNER_UVS] = "texcoord",
};

static const char *const kind_names[] = {
    [KIND_VERTEX] = "vertex vertices", [KIND_FACE] = "face faces",   [KIND_STRIPS] = "tristrips",
    [KIND_EDGE] = "edge edges",        [KIND_MATERIAL] = "material",
};

/* Takes a word, and gives the place of the names that it is among, or 0. */
static unsigned take_name(const char **at, const char *const *names, size_t count)
{
    const char *word = *at;
    size_t size = strcspn(word, " \n");
    *at += size + (word[size] == ' ');
    for (unsigned place = 1; place < count; place++) {
        for (const char *name = names[place]; *name; name += *name == ' ') {
            size_t length = strcspn(name, " ");
            if (length == size && !strncasecmp(name, word, size))
                return place;
            name += length;
        }
    }
    return 0;
}

static enum ply_type take_type(const char **at)
{
    const char *word = *at;
    enum ply_type type = take_name(at, type_names, COUNT_OF(type_names));
    if (!type)
        give_up("it is damaged: '%.*s' is no type of PLY", (int)strcspn(word, " \n"), word);
    return type;
}

static void add_property(struct ply_element *element, const char *at)
{
    struct ply_property property = {0};
    if (take_word(&at, "list"))
        property.count_type = take_type(&at);
    property.type = take_type(&at);
    property.role = take_name(&at, role_names, COUNT_OF(role_names));
    if (!property.count_type != (property.role < ROLE_CORNERS) || element->types[property.role])
        property.role = ROLE_OTHER;
    element->types[property.role] = property.type;
    need_memory(bytes_append(&element->properties, &property, sizeof property));
}

static struct ply_element *add_element(struct ply_header *header, const char *at)
{
    const char *line = at;
    enum ply_kind kind = take_name(&at, kind_names, COUNT_OF(kind_names));
    double count;
    if (!take_number(&at, &count) || !(count >= 0 && count < 1e18) || count != floor(count))
        give_up("it is damaged: 'element %.*s' should end in a count", quoted_length(line), line);
    struct ply_element *element = must(bytes_extend(&header->elements, sizeof *element));
    *element = (struct ply_element){kind, (size_t)count, .types = {0}};
    return element;
}

static void read_format(struct ply_header *header, const char *at)
{
    bool big_endian = take_word(&at, "binary_big_endian");
    header->text = !big_endian && !take_word(&at, "binary_little_endian");
    header->reversed = big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    if (header->text && !take_word(&at, "ascii"))
        give_up("its format, '%.*s', is none of PLY's three", quoted_length(at), at);
}

static void check_counts_of(const struct ply_header *header, size_t size)
{
    double counts[KIND_MATERIAL + 1] = {0};
    FOR_EACH (struct ply_element, element, header->elements) {
        size_t count = element->properties.size ? element->count : 0;
        counts[element->kind] += (double)count;
        if (count > size)
            give_up("it is cut short or damaged: its header counts %zu items%s", count,
                    count > MAX_PRIMITIVES ? ", which is also past the limit" : "");
    }
    double primitives = counts[KIND_FACE] + counts[KIND_STRIPS] + counts[KIND_EDGE];
    check_counts(primitives ? primitives : counts[KIND_VERTEX], counts[KIND_VERTEX]);
}

/* The line that ends the header. A comment may hold the same word. */
static const char *find_last_line(const struct bytes *contents)
{
    const char *text = (const char *)contents->data, *at = text;
    for (; (at = strcasestr(at, last_word)); at++) {
        const char *start = at;
        while (start > text && strchr(" \t", start[-1]))
            start--;
        if (start > text && strchr("\r\n", start[-1]) && strpbrk(at, "\r\n"))
            return at;
    }
    give_up("it is cut short or damaged: its header has no end");
}

const char *ply_body(const struct bytes *contents)
{
    const char *text = (const char *)contents->data;
    const char *end = strpbrk(find_last_line(contents), "\r\n");
    /* A binary body may start with the byte of a line feed, so the first line tells how they end.
     */
    const char *first_end = strpbrk(text, "\r\n");
    return end + 1 +
           (end[0] == '\r' && end[1] == '\n' && first_end[strspn(first_end, "\r")] == '\n');
}

void ply_header_read(struct ply_header *header, const struct bytes *start, size_t size)
{
    struct bytes text = {0};
    need_memory(bytes_append(&text, start->data, start->size) && bytes_append(&text, "", 1));
    text.size--;
    decode_or_give_up(&text);
    const char *at = (const char *)text.data;
    if (strncasecmp(at + strspn(at, " \t\n"), "ply", 3))
        give_up("it is damaged: a PLY file starts with the word 'ply'");
    text.size = (size_t)(find_last_line(&text) - at);
    text.data[text.size] = '\0';
    tidy_text(&text);

    *header = (struct ply_header){.text = true};
    struct ply_element *element = NULL;
    for (at = (const char *)text.data; *at; at = next_line(at)) {
        if (take_word(&at, "format"))
            read_format(header, at);
        else if (take_word(&at, "element"))
            element = add_element(header, at);
        else if (element && take_word(&at, "property"))
            add_property(element, at);
        else if (take_word(&at, "comment") && take_word(&at, "TextureFile"))
            *(char **)must(bytes_extend(&header->textures, sizeof(char *))) = rest_of_line(at);
    }
    bytes_destroy(&text);
    check_counts_of(header, size);
}
