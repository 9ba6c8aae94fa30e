#include "client/command/import/formats.h"

#include <ctype.h>
#include <endian.h>
#include <string.h>

#include "client/command/base/path.h"
#include "client/command/import/verdict.h"
#include "proto/wire/text_file.h"

enum {
    STL_HEADER_SIZE = 84, /* Its last four bytes count the facets. */
    STL_FACET_SIZE = 50,
};

void decode_or_give_up(struct bytes *text)
{
    if (!text_decode(text))
        give_up("it is damaged: it starts as UTF-16 or UTF-32 text, and does not go on so");
}

void tidy_text(struct bytes *text)
{
    decode_or_give_up(text);
    need_memory(bytes_reserve(text, 2));
    text->data[text->size] = '\n';
    uint8_t *to = text->data, last = '\n';
    for (const uint8_t *from = to, *end = from + text->size; from <= end; from++) {
        /* Text from a web page has no-break spaces, and old editors end a file with Ctrl-Z. */
        bool no_break = from[0] == 0xc2 && from[1] == 0xa0;
        uint8_t character = no_break || *from == '\t' || *from == '\x1a' ? ' ' : *from;
        from += no_break;
        if (character <= ' ' && (last == '\n' || last == ' ')) {
            if (character == ' ' || (character == '\n' && last == '\n'))
                continue;
            to -= character == '\n';
        }
        last = *to++ = character;
    }
    *to = '\0';
    text->size = (size_t)(to - text->data);
}

static void prepare_stl(struct bytes *contents)
{
    uint32_t facets = 0;
    if (contents->size >= STL_HEADER_SIZE) {
        uint8_t *count = contents->data + STL_HEADER_SIZE - sizeof facets;
        size_t body = contents->size - STL_HEADER_SIZE;
        memcpy(&facets, count, sizeof facets);
        /* A program that writes to a pipe cannot go back to fill the count in. */
        if (!facets && body % STL_FACET_SIZE == 0) {
            facets = htole32(body / STL_FACET_SIZE);
            memcpy(count, &facets, sizeof facets);
        }
    }
    size_t size = contents->size, due = STL_HEADER_SIZE + (size_t)le32toh(facets) * STL_FACET_SIZE;
    /* Text read as that count promises gigabytes. Some programs pad a binary file. */
    if (facets && size >= due && size - due < due / 2 + KIB) {
        contents->size = due;
        return;
    }

    tidy_text(contents);
    char *text = (char *)contents->data;
    for (size_t i = 0; i < contents->size; i++)
        text[i] = (char)(text[i] & 0x80 ? '_' : tolower(text[i]));
    if (strncmp(text, "solid", strlen("solid")) || strlen(text) < contents->size)
        give_up("it is cut short or damaged: it is no STL text, and as binary STL it should have "
                "%zu bytes, not %zu",
                due, size);
    const char *last_line = memrchr(text, '\n', contents->size - 1);
    if (!last_line || strncmp(last_line + 1, "end", 3) || !strstr(last_line, "solid"))
        give_up("it is cut short: its last line is not 'endsolid'");
}

void prepare_mesh(const char *path, struct bytes *contents, struct mesh_notes *notes)
{
    if (has_extension(path, "obj"))
        prepare_obj(path, contents, notes);
    else if (has_extension(path, "stl"))
        prepare_stl(contents);
    else if (has_extension(path, "ply"))
        prepare_ply(contents, notes);
    else if (has_extension(path, "gltf glb"))
        prepare_gltf(path, contents);
}
