/* OBJ: polygons, lines and points. A first pass reads the vertices and the libraries of materials,
 * as either may come after its use. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/colors.h"
#include "client/command/import/files.h"
#include "client/command/import/mtl.h"
#include "client/command/import/readers.h"
#include "client/command/import/text.h"
#include "client/command/import/verdict.h"

/* What a corner refers to, in the order of its numbers. */
enum list {
    POSITIONS,
    UVS,
    NORMALS,
    LIST_COUNT,
};

/* A line of one of the lists. */
struct entry {
    double numbers[3];
    float color[4]; /* Its alpha is negative if there is none. */
};

struct obj {
    struct builder *builder;
    struct mtl_library library;
    struct bytes lists[LIST_COUNT]; /* struct entry */
    size_t passed[LIST_COUNT];      /* How many of each lie before the line being read. */
    float brightest_color;
    bool translucent_colors;
    uint32_t object;
    bool object_is_used;
    bool has_objects; /* Otherwise its groups count as objects. */
    uint32_t material_number;
    struct map materials;  /* struct mtl_material, by twice its number, plus 1 if mapped. */
    struct bytes corners;  /* struct corner */
    struct bytes vertices; /* struct vertex, one for each of those. */
    struct bytes indices;  /* uint32_t */
};

struct corner {
    const struct entry *entries[LIST_COUNT]; /* NULL for what it lacks. */
};

static const char *const list_keywords[] = {"v", "vt", "vn"};

static bool is_line_end(const char *at)
{
    return *at == '\n' || *at == '#';
}

/* Joins each line that ends in a backslash to the next, unless it is a comment or a name. */
static void join_lines(struct bytes *text)
{
    char *start = (char *)text->data, *line = start;
    if (!strstr(start, "\\\n"))
        return;
    for (char *end, *at = start; (end = strchr(at, '\n')); at = end + 1) {
        if (end[-1] == '\\' && strchr("vVfFlLpP", *line))
            end[-1] = end[0] = ' ';
        else
            line = end + 1;
    }
    tidy_text(text);
}

static enum list take_list_keyword(const char **at)
{
    enum list list = POSITIONS;
    while (list < LIST_COUNT && !take_word(at, list_keywords[list]))
        list++;
    return list;
}

/* After a position may come a weight, which only curves use, a colour, or a colour with alpha. */
static void read_entry(struct obj *obj, enum list list, const char *line, const char *at)
{
    double numbers[16] = {0};
    size_t count = take_numbers(&at, numbers, COUNT_OF(numbers));
    if (!is_line_end(at) || count < (list == UVS ? 1 : 3) ||
        (list == POSITIONS && isnan(numbers[0] + numbers[1] + numbers[2])))
        give_up("it is cut short or damaged: the line '%.*s' should have %s or more numbers",
                quoted_length(line), line, list == UVS ? "one" : "three");
    struct entry entry = {{numbers[0], numbers[1], numbers[2]},
                          {numbers[3], numbers[4], numbers[5], count < 6 ? -1 : 255}};
    if (list == POSITIONS && count >= 6) {
        obj->brightest_color = MAX(obj->brightest_color, brightest(entry.color));
        if (count == 7 && numbers[6] > 0 && numbers[6] < 1) {
            entry.color[3] = (float)numbers[6];
            obj->translucent_colors = true;
        }
    }
    need_memory(bytes_append(&obj->lists[list], &entry, sizeof entry));
}

/* Tells whether there are faces, lines or points. */
static bool read_lists(struct obj *obj, const char *text)
{
    size_t primitives = 0;
    for (const char *line = text, *at = line; *line; at = line = next_line(line)) {
        enum list list = take_list_keyword(&at);
        if (list < LIST_COUNT)
            read_entry(obj, list, line, at);
        else if (take_word(&at, "f") || take_word(&at, "l") || take_word(&at, "p"))
            primitives++;
        else if (take_word(&at, "mtllib"))
            mtl_add_files(&obj->library, at);
        else
            obj->has_objects |= take_word(&at, "o");
        size_t vertices = ITEM_COUNT(struct entry, obj->lists[POSITIONS]);
        check_counts(primitives, vertices);
    }
    return primitives > 0;
}

/* Some programs number texture coordinates or normals that they never write. */
static const struct entry *look_up(struct obj *obj, enum list list, long number)
{
    size_t count = ITEM_COUNT(struct entry, obj->lists[list]);
    size_t place = number < 0 ? obj->passed[list] + (size_t)number : (size_t)number - 1;
    if (place < count)
        return ITEMS(struct entry, obj->lists[list]) + place;
    if (list == POSITIONS)
        give_up("it is damaged: a face has the index %ld, and there are %zu vertices", number,
                count);
    if (count && number)
        warn_once("drawing without some normals or texture coordinates, which it lacks");
    return NULL;
}

static bool take_corner(struct obj *obj, const char **at, struct corner *corner)
{
    for (enum list list = POSITIONS; list < LIST_COUNT; list++) {
        char *end = (char *)*at;
        long number = **at > ' ' ? strtol(*at, &end, 10) : 0;
        if (end == *at && list == POSITIONS)
            return false;
        corner->entries[list] = end == *at ? NULL : look_up(obj, list, number);
        *at = end + (*end == '/');
        if (*end != '/')
            break;
    }
    bool whole = **at == ' ' || is_line_end(*at);
    *at += **at == ' ';
    return whole;
}

static const struct mtl_material *current_material(struct obj *obj, bool mapped)
{
    uint64_t key = 2 * (uint64_t)obj->material_number + mapped;
    struct mtl_material *material = map_get(&obj->materials, key);
    if (!material) {
        material = allocate(1, sizeof *material);
        *material = mtl_material(&obj->library, &obj->builder->model, obj->material_number, mapped);
        need_memory(map_put(&obj->materials, key, material));
    }
    return material;
}

static struct vertex make_vertex(struct obj *obj, const struct corner *corner,
                                 const struct mtl_material *mtl, bool painted)
{
    const struct entry *position = corner->entries[POSITIONS], *uv = corner->entries[UVS];
    const struct material *material = &mtl->material;
    struct vertex vertex = {0};
    builder_place(obj->builder, position->numbers, vertex.position);
    for (int axis = 0; axis < 3 && corner->entries[NORMALS]; axis++)
        vertex.normal[axis] = (float)corner->entries[NORMALS]->numbers[axis];
    if (uv && (material->image != NO_IMAGE || material->emission_image != NO_IMAGE)) {
        vertex.texture[0] = (float)(uv->numbers[0] * mtl->scale[0] + mtl->offset[0]);
        vertex.texture[1] = (float)(1 - (uv->numbers[1] * mtl->scale[1] + mtl->offset[1]));
    }
    if (!painted)
        return vertex;
    const float clay[] = {CLAY}, *plain = material->coloring ? material->color : clay;
    float scale = full_scale(obj->brightest_color);
    for (int i = 0; i < 3; i++)
        vertex.color[i] = byte_of(position->color[3] < 0 ? plain[i] : position->color[i] / scale);
    vertex.color[3] = byte_of(material->color[3] * saturate(fabsf(position->color[3])));
    return vertex;
}

static void add_corners(struct obj *obj, enum primitive primitive)
{
    bool mapped = false, painted = false;
    FOR_EACH (struct corner, corner, obj->corners) {
        mapped |= corner->entries[UVS] != NULL;
        painted |= corner->entries[POSITIONS]->color[3] >= 0;
    }
    const struct mtl_material *mtl = current_material(obj, mapped);
    struct material material = mtl->material;
    material.coloring = painted ? VERTEX_COLORS : material.coloring;
    material.alpha_mode = painted && obj->translucent_colors ? ALPHA_BLEND : material.alpha_mode;
    struct group *group = builder_group(obj->builder, obj->object, primitive,
                                        4 * obj->material_number + 2 * mapped + painted, &material);
    obj->object_is_used = true;

    size_t count = ITEM_COUNT(struct corner, obj->corners);
    obj->indices.size = obj->vertices.size = 0;
    uint32_t *indices = must(bytes_extend(&obj->indices, count * sizeof *indices));
    struct vertex *vertices = must(bytes_extend(&obj->vertices, count * sizeof *vertices));
    for (size_t i = 0; i < count; i++)
        vertices[i] = make_vertex(obj, ITEMS(struct corner, obj->corners) + i, mtl, painted);
    builder_weld(obj->builder, vertices, count, indices);
    if (primitive == TRIANGLES)
        builder_polygon(obj->builder, group, indices, count);
    for (size_t i = 0; primitive != TRIANGLES && i + primitive <= count; i++)
        builder_append(obj->builder, group, indices + i, primitive);
}

/* A face of one or two corners is a point or a line, unless it is where a file was cut. */
static void read_primitive(struct obj *obj, enum primitive primitive, const char *line,
                           const char *at)
{
    bool sound = true;
    for (obj->corners.size = 0; sound && !is_line_end(at);) {
        struct corner corner = {0};
        sound = take_corner(obj, &at, &corner);
        need_memory(bytes_append(&obj->corners, &corner, sizeof corner));
    }
    size_t count = ITEM_COUNT(struct corner, obj->corners);
    if (!sound || (count < primitive && !*next_line(at)))
        give_up("it is cut short or damaged: the line '%.*s' should have %d or more whole numbers",
                quoted_length(line), line, primitive);
    if (count)
        add_corners(obj, MIN(primitive, count));
}

static void pass_over(const char *line)
{
    static const char *const harmless[] = {"mtllib", "s",      "g",      "mg",
                                           "vp",     "usemap", "maplib", "lod"};
    const char *at = line;
    bool known = *line == '#' || *line == '$';
    for (size_t i = 0; i < COUNT_OF(harmless) && !known; i++)
        known = take_word(&at, harmless[i]);
    if (take_word(&at, "cstype"))
        warn_once("drawing without its free-form curves and surfaces: export them as polygons");
    else if (!known)
        warn_once("passing over '%.*s', and any other line that is not understood",
                  quoted_length(line), line);
}

static void read_primitives(struct obj *obj, const char *text)
{
    for (const char *line = text, *at = line; *line; at = line = next_line(line)) {
        enum list list = take_list_keyword(&at);
        if (list < LIST_COUNT) {
            obj->passed[list]++;
        } else if (take_word(&at, "f")) {
            read_primitive(obj, TRIANGLES, line, at);
        } else if (take_word(&at, "l")) {
            read_primitive(obj, LINES, line, at);
        } else if (take_word(&at, "p")) {
            read_primitive(obj, POINTS, line, at);
        } else if (take_word(&at, "usemtl")) {
            obj->material_number = mtl_find(&obj->library, at);
        } else if (take_word(&at, obj->has_objects ? "o" : "g")) {
            obj->object += obj->object_is_used;
            obj->object_is_used = false;
        } else {
            pass_over(line);
        }
    }
}

static void add_cloud(struct obj *obj)
{
    warn_user("it has no faces, so its vertices are drawn as points");
    bool has_normals = obj->lists[NORMALS].size == obj->lists[POSITIONS].size;
    for (size_t i = 0; i < ITEM_COUNT(struct entry, obj->lists[POSITIONS]); i++) {
        const struct corner corner = {{look_up(obj, POSITIONS, (long)i + 1), NULL,
                                       has_normals ? look_up(obj, NORMALS, (long)i + 1) : NULL}};
        obj->corners.size = 0;
        need_memory(bytes_append(&obj->corners, &corner, sizeof corner));
        add_corners(obj, POINTS);
    }
}

void read_obj(struct builder *builder, const char *path)
{
    struct obj obj = {builder, .library.path = path};
    struct bytes text = load_mesh(path);
    tidy_text(&text);
    join_lines(&text);
    bool has_primitives = read_lists(&obj, (const char *)text.data);
    if (!obj.lists[POSITIONS].size)
        give_up("it has no faces, and no line that gives a vertex");
    read_primitives(&obj, (const char *)text.data);
    if (!has_primitives)
        add_cloud(&obj);
    bytes_destroy(&text);
    for (enum list list = POSITIONS; list < LIST_COUNT; list++)
        bytes_destroy(&obj.lists[list]);
}
