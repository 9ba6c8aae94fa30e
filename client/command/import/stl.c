/* STL, as text or binary. Its normals are only those of flat facets, and are not read. */
#include <endian.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/import/files.h"
#include "client/command/import/readers.h"
#include "client/command/import/text.h"
#include "client/command/import/verdict.h"
#include "proto/base/io.h"
#include "proto/wire/text_file.h"

enum {
    TITLE_SIZE = 80,
    HEADER_SIZE = 84, /* The title, and the number of facets. */
    FACET_SIZE = 50,  /* A normal, three corners, and two bytes that may be a colour. */
    BATCH = 512,      /* Facets are read so many at a time. */
    COLOR_FLAG = 0x8000,
    RECENT_BITS = 14,
    FRESH = 1 << 30,
};

static uint32_t word_at(const uint8_t *at)
{
    uint32_t word;
    memcpy(&word, at, sizeof word);
    return le32toh(word);
}

/* Materialise's programs put the part's colour into the title, and clear the flag on a facet that
 * has its own. VisCAM's set it, and have red and blue the other way round. */
static bool read_color(const uint8_t *facet, const uint8_t *part_color, uint8_t color[4])
{
    unsigned bits = facet[FACET_SIZE - 2] | facet[FACET_SIZE - 1] << 8;
    bool own = part_color ? bits && !(bits & COLOR_FLAG) : bits & COLOR_FLAG;
    if (!own && !part_color)
        return false;
    for (int i = 0; i < 3; i++)
        color[i] = own ? (bits >> 5 * (part_color ? i : 2 - i) & 31) * 255 / 31 : part_color[i];
    color[3] = 255;
    return true;
}

/* A corner as the file has it, with its colour. */
struct stl_corner {
    uint32_t words[4];
};

/* Most corners repeat one of the last few thousand. This table of those fits into the processor's
 * cache, which the builder's does not. */
static struct recent {
    struct stl_corner corner;
    uint32_t number; /* Plus 1: an index, or with FRESH a place among the batch's new vertices. */
} recents[1 << RECENT_BITS];

static struct recent *recent_for(const struct stl_corner *corner)
{
    const uint32_t *words = corner->words;
    uint32_t hash = words[0] * 0x9e3779b1 ^ words[1] * 0x85ebca77 ^ words[2] * 0xc2b2ae3d;
    return &recents[(hash ^ hash >> 15) * 0x27d4eb2f >> (32 - RECENT_BITS)];
}

static void weld_corners(struct builder *builder, const struct stl_corner *corners, size_t count,
                         uint32_t *indices)
{
    static struct vertex fresh[3 * BATCH];
    struct recent *places[3 * BATCH];
    uint32_t fresh_indices[3 * BATCH], fresh_count = 0;
    for (size_t i = 0; i < count; i++) {
        struct recent *recent = recent_for(&corners[i]);
        if (!recent->number || memcmp(&recent->corner, &corners[i], sizeof *corners)) {
            memcpy(fresh[fresh_count].position, corners[i].words, sizeof fresh->position);
            memcpy(fresh[fresh_count].color, &corners[i].words[3], sizeof fresh->color);
            places[fresh_count++] = recent;
            *recent = (struct recent){corners[i], FRESH | fresh_count};
        }
        indices[i] = recent->number - 1;
    }
    builder_weld(builder, fresh, fresh_count, fresh_indices);
    for (size_t i = 0; i < fresh_count; i++)
        places[i]->number = fresh_indices[i] + 1;
    for (size_t i = 0; i < count; i++)
        indices[i] = indices[i] & FRESH ? fresh_indices[indices[i] & ~FRESH] : indices[i];
}

static void add_facets(struct builder *builder, struct group *groups[2], const uint8_t *facets,
                       size_t count, const uint8_t *part_color)
{
    static struct stl_corner corners[3 * BATCH];
    uint32_t indices[3 * BATCH] = {0};
    bool colored[BATCH];
    for (size_t i = 0; i < count; i++) {
        const uint8_t *facet = facets + i * FACET_SIZE;
        uint8_t color[4] = {0};
        colored[i] = read_color(facet, part_color, color);
        for (size_t corner = 0; corner < 3; corner++) {
            uint32_t *words = corners[3 * i + corner].words;
            for (size_t axis = 0; axis < 3; axis++)
                words[axis] = word_at(facet + 4 * (3 + 3 * corner + axis));
            memcpy(&words[3], color, sizeof color);
        }
    }
    weld_corners(builder, corners, 3 * count, indices);
    for (size_t first = 0, end = 1; end <= count; end++) {
        if (end < count && colored[end] == colored[first])
            continue;
        builder_append(builder, groups[colored[first]], indices + 3 * first, 3 * (end - first));
        first = end;
    }
}

static bool has_one_color(const struct model *model)
{
    const struct vertex *first = ITEMS(struct vertex, model->vertices);
    FOR_EACH (struct vertex, vertex, model->vertices) {
        if (memcmp(vertex->color, first->color, sizeof first->color))
            return false;
    }
    return true;
}

static void read_binary(struct builder *builder, const char *path, const uint8_t *title,
                        size_t count)
{
    check_counts(count, 0);
    if (!count)
        give_up("it has no faces: it is binary STL with a header and nothing more");
    const uint8_t *mark = memmem(title, TITLE_SIZE - 3, "COLOR=", strlen("COLOR="));
    struct material colored = PLAIN_MATERIAL;
    colored.coloring = VERTEX_COLORS;
    struct group *groups[] = {builder_group(builder, 0, TRIANGLES, 0, &PLAIN_MATERIAL),
                              builder_group(builder, 0, TRIANGLES, 1, &colored)};
    builder_expect(builder, groups[mark != NULL], 3 * count, count / 2);

    int file = open(path, O_RDONLY | O_CLOEXEC);
    lseek(file, HEADER_SIZE, SEEK_SET);
    for (size_t done = 0; done < count; done += BATCH) {
        uint8_t facets[BATCH * FACET_SIZE];
        size_t batch = MIN(count - done, BATCH);
        if (!read_exactly(file, facets, batch * FACET_SIZE))
            give_up("it cannot be read to its end");
        add_facets(builder, groups, facets, batch, mark ? mark + strlen("COLOR=") : NULL);
    }
    close(file);
    /* CAD programs stamp a colour on every part that they export, chosen or not. */
    if (mark && has_one_color(&builder->model))
        groups[1]->part.material.coloring = UNCOLORED;
}

static void add_corner(struct builder *builder, const char **at, struct bytes *loop)
{
    const char *start = *at;
    double coordinates[3];
    if (take_numbers(at, coordinates, 3) < 3)
        give_up("it is cut short or damaged: 'vertex %.*s' should have three numbers",
                quoted_length(start), start);
    struct vertex vertex = {0};
    uint32_t index;
    builder_place(builder, coordinates, vertex.position);
    builder_weld(builder, &vertex, 1, &index);
    need_memory(bytes_append(loop, &index, sizeof index));
}

/* It goes word by word, as some programs put a whole facet on one line. */
static void read_text(struct builder *builder, const char *at)
{
    struct bytes loop = {0};
    uint32_t solids = 0;
    bool ended = false;
    while (*at) {
        if (take_word(&at, "vertex")) {
            add_corner(builder, &at, &loop);
            ended = false;
        } else if (take_word(&at, "endloop") || take_word(&at, "endfacet") ||
                   take_word(&at, "facet")) {
            size_t count = ITEM_COUNT(uint32_t, loop);
            if (count == 1 || count == 2)
                give_up("it is damaged: a facet has fewer than three vertices");
            builder_polygon(builder, builder_group(builder, solids, TRIANGLES, 0, &PLAIN_MATERIAL),
                            ITEMS(uint32_t, loop), count);
            loop.size = 0;
        } else if (!strncasecmp(at, "endsolid", 8) || !strncasecmp(at, "end solid", 9)) {
            ended = true;
            solids++;
            at = next_line(at);
        } else if (take_word(&at, "solid") && !memmem(at, strcspn(at, "\n"), "outer loop", 10)) {
            at = next_line(at);
        } else {
            at += strcspn(at, " \n") + 1;
        }
    }
    if (!ended || loop.size)
        give_up("it is cut short: its last line is not 'endsolid'");
}

static bool is_text(struct bytes *start)
{
    if (!text_decode(start))
        return false;
    const char *text = (const char *)start->data;
    return strcasestr(text, "solid") && strlen(text) >= MIN(start->size, 2 * HEADER_SIZE);
}

void read_stl(struct builder *builder, const char *path)
{
    size_t size;
    struct bytes start = load_mesh_start(path, &size);
    size_t count = word_at(start.data + TITLE_SIZE), body = size - MIN(size, HEADER_SIZE);
    /* A program that writes to a pipe cannot go back to fill the count in. */
    if (!count && body % FACET_SIZE == 0)
        count = body / FACET_SIZE;
    size_t due = HEADER_SIZE + count * FACET_SIZE;
    /* Text read as that count promises gigabytes. Some programs pad a binary file. */
    if (size >= due && size - due < (count ? due / 2 + KIB : 1)) {
        if (size - due > KIB || (size > due && body % FACET_SIZE == 0))
            warn_user("passing over its last %zu bytes, which its header does not count",
                      size - due);
        read_binary(builder, path, start.data, count);
    } else if (is_text(&start)) {
        struct bytes text = load_mesh(path);
        tidy_text(&text);
        read_text(builder, (const char *)text.data);
        bytes_destroy(&text);
    } else {
        give_up("it is cut short or damaged: it is no STL text, and as binary STL it should have "
                "%zu bytes, not %zu%s",
                due, size, count > MAX_PRIMITIVES ? ", and be past the limit on triangles" : "");
    }
}
