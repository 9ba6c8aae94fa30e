/* OBJ and MTL files. Assimp skips the lines that it cannot read, and keeps coordinates as floats,
 * so each line is checked and written anew in the one form that it always understands. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/formats.h"
#include "client/command/import/verdict.h"

struct rewriter {
    const char *path;
    struct bytes out;
    double *origin;
    bool has_vertices;
    bool has_faces;
    bool far; /* Positions are written relative to the origin. */
};

static void put(struct bytes *out, const char *text, size_t size)
{
    need_memory(bytes_append(out, text, size));
}

static bool has_keyword(const char *line, const char *keyword)
{
    size_t size = strlen(keyword);
    return !strncasecmp(line, keyword, size) && (line[size] == ' ' || line[size] == '\n');
}

/* Copies a line, and those that continue it, without its comment and with numbers such as ,5 as
 * 0.5. It gives the line after them. */
static const char *copy_numbers(struct bytes *out, const char *line)
{
    bool continued;
    do {
        const char *end = strchr(line, '\n');
        continued = end[-1] == '\\' && end[1];
        need_memory(bytes_reserve(out, 2 * (size_t)(end - line) + 2));
        char *to = (char *)out->data + out->size, last = ' ';
        /* Old Windows programs print 1.#INF. */
        for (const char *at = line; at < end - continued && (*at != '#' || last == '.'); at++) {
            char character = (char)(*at == ',' ? '.' : tolower((unsigned char)*at));
            if (character == '.' && !isdigit((unsigned char)last))
                *to++ = '0';
            last = *to++ = character;
        }
        to -= last == ' ';
        *to++ = continued ? ' ' : '\n';
        *to = '\0';
        out->size = (size_t)(to - (char *)out->data);
        line = end + 1;
    } while (continued);
    return line;
}

/* A line of numbers must have at least three, and nothing else. */
static void check_numbers(const char *line, const char *characters)
{
    size_t numbers = 0;
    const char *at = line + 1;
    for (size_t size; *at == ' ' && (size = strspn(at + 1, characters)); at += 1 + size)
        numbers++;
    if (numbers < 3 || *at != '\n')
        give_up("it is cut short or damaged: the line '%.*s' should have three or more numbers",
                (int)MIN(strcspn(line, "\n"), 80), line);
}

/* The vertex's line is the last of the output, and starts at `start`. */
static void place_vertex(struct rewriter *rewriter, size_t start)
{
    double at[3], *origin = rewriter->origin;
    char *rest = (char *)rewriter->out.data + start + 1;
    for (int axis = 0; axis < 3; axis++)
        at[axis] = strtod(rest, &rest);
    if (!rewriter->has_vertices && fabs(at[0]) + fabs(at[1]) + fabs(at[2]) > FAR_FROM_ORIGIN) {
        memcpy(origin, at, sizeof at);
        rewriter->far = true;
    }
    rewriter->has_vertices = true;
    if (!rewriter->far)
        return;
    char *moved = text_of("v %.9g %.9g %.9g%s", at[0] - origin[0], at[1] - origin[1],
                          at[2] - origin[2], rest);
    rewriter->out.size = start;
    put(&rewriter->out, moved, strlen(moved));
    free(moved);
}

static bool lies_beside(const char *path, const char *name)
{
    char *named = path_beside(path, name), *found = path_find(named);
    bool exists = found != NULL;
    free(found);
    free(named);
    return exists;
}

static void add_library(struct rewriter *rewriter, const char *name)
{
    const char *path = rewriter->path, *leaf = path_leaf(path);
    /* Assimp then tries the mesh's own name, as when both files were renamed. */
    char *namesake = text_of("%.*smtl", (int)(strlen(leaf) - strlen("obj")), leaf);
    if (!lies_beside(path, name) && !lies_beside(path, namesake))
        warn_user("drawing without the materials of %s, which is missing", name);
    char *line = text_of("mtllib %s\n", name);
    put(&rewriter->out, line, strlen(line));
    free(line);
    free(namesake);
}

/* The names may be several, or one with spaces in it. */
static void add_libraries(struct rewriter *rewriter, const char *line)
{
    line += strlen("mtllib");
    line += strspn(line, " \"");
    char *names = must(strndup(line, strcspn(line, "\"\n"))), *place;
    const char *parting = strcasestr(names, ".mtl ") ? " " : "";
    for (char *name = strtok_r(names, parting, &place); name;
         name = strtok_r(NULL, parting, &place))
        add_library(rewriter, name);
    free(names);
}

/* Gives the line after those that it took. */
static const char *rewrite_line(struct rewriter *rewriter, const char *line)
{
    struct bytes *out = &rewriter->out;
    size_t start = out->size;
    const char *next = strchr(line, '\n') + 1;
    if (has_keyword(line, "v")) {
        next = copy_numbers(out, line);
        check_numbers((char *)out->data + start, "0123456789.+-e");
        if (rewriter->far || !rewriter->has_vertices)
            place_vertex(rewriter, start);
    } else if (has_keyword(line, "f")) {
        next = copy_numbers(out, line);
        check_numbers((char *)out->data + start, "0123456789/+-");
        rewriter->has_faces = true;
    } else if (has_keyword(line, "vt") || has_keyword(line, "vn")) {
        next = copy_numbers(out, line);
    } else if (has_keyword(line, "mtllib")) {
        add_libraries(rewriter, line);
    } else {
        put(out, line, (size_t)(next - line));
        for (uint8_t *at = out->data + start; isalpha(*at); at++)
            *at = (uint8_t)tolower(*at);
    }
    return next;
}

void prepare_obj(const char *path, struct bytes *text, struct mesh_notes *notes)
{
    tidy_text(text);
    if (strlen((char *)text->data) < text->size)
        give_up("it is damaged: an OBJ file is text, and this one has zero bytes in it");
    struct rewriter rewriter = {path, .origin = notes->origin};
    for (const char *line = (char *)text->data; *line;)
        line = rewrite_line(&rewriter, line);
    if (!rewriter.has_vertices || !rewriter.has_faces)
        give_up("it has no faces");
    bytes_destroy(text);
    *text = rewriter.out;
}

void prepare_materials(struct bytes *text)
{
    tidy_text(text);
    struct bytes out = {0};
    for (const char *line = (char *)text->data, *end; (end = strchr(line, '\n')); line = end + 1) {
        put(&out, line, (size_t)(end - line));
        /* One number is a grey. */
        const char *value = line + strlen("Kd");
        if (has_keyword(line, "Kd") && value < end &&
            value + 1 + strcspn(value + 1, " \n") == end) {
            put(&out, value, (size_t)(end - value));
            put(&out, value, (size_t)(end - value));
        }
        put(&out, "\n", 1);
    }
    bytes_destroy(text);
    *text = out;
}
