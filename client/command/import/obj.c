/* OBJ files. Assimp skips the lines that it cannot read, and keeps coordinates as floats. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/formats.h"
#include "client/command/import/verdict.h"

/* Beyond this, a float may be too coarse for a model, as for a building on a map's grid. */
#define FAR_FROM_ORIGIN 1000

/* Gives what follows the three coordinates of a line that starts with "v ". */
static const char *read_position(const char *line, double position[3])
{
    const char *at = line + 1;
    for (int axis = 0; axis < 3; axis++) {
        char *end;
        position[axis] = strtod(at, &end);
        if (*at != ' ' || end == at)
            return NULL;
        at = end;
    }
    return at;
}

static void move_to_origin(struct bytes *text, const double origin[3])
{
    struct bytes moved = {0};
    for (const char *line = (char *)text->data, *end; (end = strchr(line, '\n')); line = end + 1) {
        double at[3];
        const char *rest = strncmp(line, "v ", 2) ? NULL : read_position(line, at);
        if (rest) {
            char start[80];
            int size = snprintf(start, sizeof start, "v %.9g %.9g %.9g", at[0] - origin[0],
                                at[1] - origin[1], at[2] - origin[2]);
            need_memory(bytes_append(&moved, start, (size_t)size));
            line = rest;
        }
        need_memory(bytes_append(&moved, line, (size_t)(end + 1 - line)));
    }
    bytes_destroy(text);
    *text = moved;
}

/* A line of numbers must have at least three, and nothing else. */
static void check_numbers(const char *line, const char *characters)
{
    size_t numbers = 0;
    const char *at = line + 1;
    for (size_t size; *at == ' ' && (size = strspn(at + 1, characters)); at += 1 + size)
        numbers++;
    at += *at == ' ';
    if (*at != '\\' && (numbers < 3 || (*at != '\n' && *at != '#')))
        give_up("it is cut short or damaged: the line '%.*s' should have three or more numbers",
                (int)MIN(strcspn(line, "\n"), 80), line);
}

static void check_library(const char *path, const char *name)
{
    char *leaf = must(strndup(name, strcspn(name, "\n")));
    char *library = path_beside(path, leaf), *found = path_find(library);
    /* Assimp then tries the mesh's own name, as when both files were renamed. */
    char *namesake = text_of("%.*smtl", (int)(strlen(path) - strlen("obj")), path);
    found = found ? found : path_find(namesake);
    if (!found)
        warn_user("drawing without the materials of %s, which is missing", leaf);
    free(namesake);
    free(found);
    free(library);
    free(leaf);
}

void prepare_obj(const char *path, struct bytes *text, double origin[3])
{
    tidy_text(text);
    if (strlen((char *)text->data) < text->size)
        give_up("it is damaged: an OBJ file is text, and this one has zero bytes in it");
    const char *first_vertex = NULL;
    bool has_faces = false;
    for (char *line = (char *)text->data; *line; line = strchr(line, '\n') + 1) {
        /* Keywords count in any case. */
        for (char *at = line; *line != '#' && isalpha((unsigned char)*at); at++)
            *at = (char)tolower((unsigned char)*at);
        bool letter = line[1] == ' ' || line[1] == '\n';
        if (letter && *line == 'v') {
            check_numbers(line, "0123456789.,+-eE");
            first_vertex = first_vertex ? first_vertex : line;
        } else if (letter && *line == 'f') {
            check_numbers(line, "0123456789/+-");
            has_faces = true;
        } else if (!strncmp(line, "mtllib ", strlen("mtllib "))) {
            check_library(path, line + strlen("mtllib "));
        }
    }
    if (!first_vertex || !has_faces)
        give_up("it has no faces");

    double at[3];
    if (read_position(first_vertex, at) &&
        fabs(at[0]) + fabs(at[1]) + fabs(at[2]) > FAR_FROM_ORIGIN) {
        memcpy(origin, at, sizeof at);
        move_to_origin(text, origin);
    }
}
