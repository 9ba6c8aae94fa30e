/* PLY: faces, strips, edges or bare points, with colours on any of them, and textures. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/colors.h"
#include "client/command/import/files.h"
#include "client/command/import/ply_item.h"
#include "client/command/import/readers.h"
#include "client/command/import/text.h"
#include "client/command/import/textures.h"
#include "client/command/import/verdict.h"

/* The constant spherical harmonic, by which a Gaussian splat's first coefficients give its colour.
 */
#define SPLAT_GAIN 0.28209479

/* How an element gives its colours. */
struct paint {
    bool colored;
    double scale;
    double alpha_scale; /* 0 for none. */
    bool translucent;
};

struct ply {
    struct builder *builder;
    const char *path;
    struct ply_header header;
    struct ply_cursor cursor;
    struct ply_item item;
    const struct ply_element *vertices; /* The element. They are the first of the model's. */
    struct paint vertex_paint;
    struct bytes palette; /* Four bytes for each item of the element "material". */
    struct bytes corners; /* uint32_t. Those of a face with vertices of its own. */
};

static bool has_palette_colors(const struct ply *ply, const struct ply_element *element)
{
    return element->types[ROLE_MATERIAL] && ply->palette.size;
}

/* Whatever their type, colours may count to 1, to 255 or to 65535. */
static double scale_for(double largest, enum ply_type type)
{
    if (type >= PLY_FLOAT32 && largest < 2)
        return 1;
    return largest > 255 ? 1 / 65535.0 : 1 / 255.0;
}

static struct paint survey_paint(struct ply *ply, const struct ply_element *element)
{
    const enum ply_type *types = element->types;
    struct paint paint = {types[ROLE_RED] || types[ROLE_PACKED_COLOR] || types[ROLE_SPLAT_RED] ||
                              has_palette_colors(ply, element),
                          .scale = 1 / 255.0};
    if (!types[ROLE_RED] || (types[ROLE_RED] == PLY_UINT8 && !types[ROLE_ALPHA]))
        return paint;
    struct ply_cursor cursor = ply->cursor;
    double largest = 0, least_alpha = 65535, most_alpha = 0, *values = ply->item.values;
    for (size_t i = 0; i < element->count; i++) {
        ply_item_take(&ply->item, &cursor, element);
        for (int channel = 0; channel < 3; channel++)
            largest = MAX(largest, values[ROLE_RED + channel]);
        least_alpha = MIN(least_alpha, values[ROLE_ALPHA]);
        most_alpha = MAX(most_alpha, values[ROLE_ALPHA]);
    }
    paint.scale = scale_for(largest, types[ROLE_RED]);
    double alpha_scale = scale_for(most_alpha, types[ROLE_ALPHA]);
    /* Some programs declare alpha and never fill it in. */
    paint.translucent =
        types[ROLE_ALPHA] && most_alpha * alpha_scale > 0.02 && least_alpha * alpha_scale < 0.99;
    paint.alpha_scale = paint.translucent ? alpha_scale : 0;
    return paint;
}

static void paint_item(const struct ply *ply, const struct ply_element *element,
                       const struct paint *paint, uint8_t color[4])
{
    const double *values = ply->item.values, number = values[ROLE_MATERIAL];
    bool own = element->types[ROLE_RED] || element->types[ROLE_PACKED_COLOR];
    for (int i = 0; i < 3; i++)
        color[i] = byte_of(own ? values[ROLE_RED + i] * paint->scale
                               : 0.5 + SPLAT_GAIN * values[ROLE_SPLAT_RED + i]);
    color[3] = paint->translucent ? byte_of(values[ROLE_ALPHA] * paint->alpha_scale) : 255;
    if (!own && has_palette_colors(ply, element) && number >= 0 &&
        4 * (number + 1) <= (double)ply->palette.size)
        memcpy(color, ply->palette.data + 4 * (size_t)number, 4);
}

static void read_vertices(struct ply *ply, const struct paint *paint)
{
    const struct ply_element *element = ply->vertices;
    const double *values = ply->item.values;
    if (!element->types[ROLE_X] || !element->types[ROLE_X + 1])
        give_up("its vertices have no x and y, as in a compressed cloud, which cannot be read");
    if (element->types[ROLE_SPLAT_RED])
        warn_user("drawing its Gaussian splats as plain points");
    need_memory(
        reserve_large(&ply->builder->model.vertices, element->count * sizeof(struct vertex)));
    for (size_t i = 0; i < element->count; i++) {
        ply_item_take(&ply->item, &ply->cursor, element);
        struct vertex vertex = {.texture = {values[ROLE_U], 1 - values[ROLE_U + 1]}};
        builder_place(ply->builder, &values[ROLE_X], vertex.position);
        for (int axis = 0; axis < 3; axis++)
            vertex.normal[axis] = (float)values[ROLE_NORMAL + axis];
        if (paint->colored)
            paint_item(ply, element, paint, vertex.color);
        builder_add(ply->builder, &vertex);
    }
}

static struct group *group_for(struct ply *ply, const struct ply_element *element,
                               enum primitive primitive, const struct paint *paint, size_t texture)
{
    struct material material = PLAIN_MATERIAL;
    struct model *model = &ply->builder->model;
    if (texture < ITEM_COUNT(char *, ply->header.textures) &&
        (ply->vertices->types[ROLE_U] || element->types[ROLE_CORNER_UVS]))
        material.image = image_load(model, default_image(), ply->path,
                                    ITEMS(char *, ply->header.textures)[texture], NULL);
    /* Where there are both, the colours are a coarse copy of the texture. */
    if (material.image != NO_IMAGE)
        material.coloring = ONE_COLOR;
    else if (paint->colored)
        material.coloring = VERTEX_COLORS;
    infer_alpha_mode(&material, image_at(model, material.image));
    if (material.coloring == VERTEX_COLORS && paint->translucent)
        material.alpha_mode = ALPHA_BLEND;
    return builder_group(ply->builder, 0, primitive, (material.image + 1) << 2 | material.coloring,
                         &material);
}

/* Checks the item's corners, and gives them vertices of their own if it has a colour or texture
 * coordinates for them. */
static const uint32_t *resolve_corners(struct ply *ply, const struct ply_element *element,
                                       const struct paint *paint, const uint32_t *corners,
                                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (corners[i] >= ply->vertices->count)
            give_up("it is damaged: a face uses vertex %d, and there are only %zu", (int)corners[i],
                    ply->vertices->count);
    }
    const double *uvs = ITEMS(double, ply->item.corner_uvs);
    bool mapped =
        ply->header.textures.size && ITEM_COUNT(double, ply->item.corner_uvs) == 2 * count;
    if (!paint->colored && !mapped)
        return corners;
    ply->corners.size = 0;
    uint32_t *own = must(bytes_extend(&ply->corners, count * sizeof *own));
    for (size_t i = 0; i < count; i++) {
        struct vertex vertex = ITEMS(struct vertex, ply->builder->model.vertices)[corners[i]];
        if (paint->colored)
            paint_item(ply, element, paint, vertex.color);
        if (mapped)
            memcpy(vertex.texture, (float[]){uvs[2 * i], 1 - uvs[2 * i + 1]},
                   sizeof vertex.texture);
        builder_weld(ply->builder, &vertex, 1, &own[i]);
    }
    return own;
}

static void add_item(struct ply *ply, const struct ply_element *element, const struct paint *paint,
                     struct group *group)
{
    const uint32_t *corners = ITEMS(uint32_t, ply->item.corners);
    size_t count = ITEM_COUNT(uint32_t, ply->item.corners);
    if (element->kind == KIND_FACE) {
        builder_polygon(ply->builder, group, resolve_corners(ply, element, paint, corners, count),
                        count);
        return;
    }
    uint32_t ends[2];
    if (!element->types[ROLE_CORNERS]) {
        for (int i = 0; i < 2; i++)
            ends[i] = (uint32_t)fmin(fabs(ply->item.values[ROLE_END + i]), INT32_MAX);
        corners = ends;
        count = 2;
    }
    size_t size = group->part.primitive;
    for (size_t i = 0, run = 0; i < count; i++) {
        run = corners[i] == UINT32_MAX ? 0 : run + 1;
        if (run < size)
            continue;
        /* Every other triangle of a strip is wound the other way. */
        bool odd = size == TRIANGLES && run % 2 == 0;
        const uint32_t *last = corners + i + 1 - size, own[] = {last[odd], last[!odd], corners[i]};
        builder_append(ply->builder, group, resolve_corners(ply, element, paint, own, size), size);
    }
}

static void read_primitives(struct ply *ply, const struct ply_element *element,
                            const struct paint *vertex_paint)
{
    enum primitive primitive = element->kind == KIND_EDGE ? LINES : TRIANGLES;
    if (!element->types[ROLE_CORNERS] && (primitive != LINES || !element->types[ROLE_END + 1]))
        give_up("its faces or edges have no list that is called vertex_indices");
    struct paint paint = survey_paint(ply, element);
    paint.colored &= !vertex_paint->colored || primitive == LINES;
    struct group *group = NULL;
    for (size_t i = 0, texture = 0; i < element->count; i++) {
        ply_item_take(&ply->item, &ply->cursor, element);
        double number = ply->item.values[ROLE_TEXTURE_NUMBER];
        size_t wanted = number >= 0 && number < INT32_MAX ? (size_t)number : SIZE_MAX;
        if (!group || wanted != texture) {
            texture = wanted;
            group =
                group_for(ply, element, primitive, paint.colored ? &paint : vertex_paint, texture);
        }
        if (i == 0)
            builder_expect(ply->builder, group, element->count * primitive, 0);
        add_item(ply, element, &paint, group);
    }
}

static void pass_over(struct ply *ply, const struct ply_element *element)
{
    for (size_t i = 0; i < element->count && element->properties.size; i++)
        ply_item_take(&ply->item, &ply->cursor, element);
}

static void read_palette(struct ply *ply, const struct ply_element *element)
{
    struct paint paint = survey_paint(ply, element);
    for (size_t i = 0; i < element->count && paint.colored; i++) {
        uint8_t color[4];
        ply_item_take(&ply->item, &ply->cursor, element);
        paint_item(ply, element, &paint, color);
        need_memory(bytes_append(&ply->palette, color, sizeof color));
    }
}

/* Moves to the first item of an element. They may come in any order. `starts` has those known. */
static void seek(struct ply *ply, const struct ply_element *element, const char **starts)
{
    const struct ply_element *elements = ITEMS(struct ply_element, ply->header.elements);
    size_t wanted = (size_t)(element - elements), place = wanted;
    while (!starts[place])
        place--;
    for (ply->cursor.at = starts[place]; place < wanted; starts[++place] = ply->cursor.at)
        pass_over(ply, &elements[place]);
    memset(ply->item.values, 0, sizeof ply->item.values);
}

/* Reads the elements of some kinds, which are a bit each. */
static void read_elements(struct ply *ply, uint64_t kinds, const char **starts)
{
    FOR_EACH (struct ply_element, element, ply->header.elements) {
        if (!(kinds & BIT(element->kind)) || !element->count)
            continue;
        seek(ply, element, starts);
        if (element->kind == KIND_MATERIAL) {
            read_palette(ply, element);
            continue;
        }
        if ((element->kind == KIND_VERTEX) == (ply->vertices != NULL))
            give_up("it should have one element 'vertex', with items in it");
        if (ply->vertices) {
            read_primitives(ply, element, &ply->vertex_paint);
        } else {
            ply->vertices = element;
            ply->vertex_paint = survey_paint(ply, element);
            read_vertices(ply, &ply->vertex_paint);
        }
        starts[element - ITEMS(struct ply_element, ply->header.elements) + 1] = ply->cursor.at;
    }
}

static void read_body(struct ply *ply)
{
    size_t count = ITEM_COUNT(struct ply_element, ply->header.elements);
    const char **starts = allocate(count + 1, sizeof *starts);
    starts[0] = ply->cursor.at;
    read_elements(ply, BIT(KIND_MATERIAL), starts);
    read_elements(ply, BIT(KIND_VERTEX), starts);
    read_elements(ply, BIT(KIND_FACE) | BIT(KIND_STRIPS) | BIT(KIND_EDGE), starts);
    if (ply->header.text && starts[count] && starts[count] < ply->cursor.end)
        warn_user("passing over its last lines, which its header does not count");
    free(starts);
}

static void add_cloud(struct ply *ply)
{
    struct group *group = group_for(ply, ply->vertices, POINTS, &ply->vertex_paint, 0);
    for (uint32_t i = 0; i < ply->vertices->count; i++)
        builder_append(ply->builder, group, &i, 1);
}

void read_ply(struct builder *builder, const char *path)
{
    struct ply ply = {builder, .path = path};
    size_t size;
    struct bytes contents = load_mesh_start(path, &size);
    ply_header_read(&ply.header, &contents, size);
    bytes_destroy(&contents);

    contents = load_mesh(path);
    if (ply.header.text)
        tidy_text(&contents);
    ply.cursor = (struct ply_cursor){&ply.header, ply_body(&contents),
                                     (const char *)contents.data + contents.size};
    read_body(&ply);
    if (ply.vertices && !builder->primitives)
        add_cloud(&ply);
    bytes_destroy(&contents);
}
