/* The geometry of the random scenes. */
#include "tests/engines/scenes.h"

enum {
    MOST_CELLS = 120,
    MOST_VERTICES = (MOST_CELLS + 1) * (MOST_CELLS + 1),
};

struct vertex {
    float position[3];
    float normal[3];
    float texcoord[2];
    uint8_t color[4];
};

/* A grid of vertices, and the indices of the primitives that are being drawn over it. */
struct sheet {
    unsigned cells; /* Along each side. */
    struct vertex vertices[MOST_VERTICES];
    GLushort indices[6 * MOST_VERTICES];
    GLsizei count;
    bool immediate;
};

static void bend(struct sheet *sheet, struct dice *dice)
{
    struct roll wave = roll(dice, 0.5, 3), tint = roll(dice, 0, 6);
    float height = between(dice, 0, 0.5), step = 2 / (float)sheet->cells;
    struct vertex *vertex = sheet->vertices;
    for (unsigned row = 0; row <= sheet->cells; row++) {
        for (unsigned column = 0; column <= sheet->cells; column++, vertex++) {
            float x = step * (float)column - 1, y = step * (float)row - 1;
            float u = wave.v[0] * x + wave.v[2], v = wave.v[1] * y + wave.v[3];
            float slope_x = height * wave.v[0] * cosf(u), slope_y = height * wave.v[1] * cosf(v);
            float size = sqrtf(slope_x * slope_x + slope_y * slope_y + 1);
            *vertex = (struct vertex){.position = {x, y, height * (sinf(u) + sinf(v))},
                                      .normal = {-slope_x / size, -slope_y / size, 1 / size},
                                      .texcoord = {0.7F * x + 0.5F, 0.7F * y + 0.5F}};
            for (unsigned i = 0; i < 4; i++)
                vertex->color[i] = (uint8_t)(150 + 100 * sinf(tint.v[i] + (i % 2 ? u : v)));
        }
    }
}

static void add(struct sheet *sheet, unsigned row, unsigned column)
{
    sheet->indices[sheet->count++] = (GLushort)(row * (sheet->cells + 1) + column);
}

static void flush(struct sheet *sheet, GLenum mode)
{
    if (sheet->immediate) {
        flBegin(mode);
        for (GLsizei i = 0; i < sheet->count; i++) {
            const struct vertex *vertex = &sheet->vertices[sheet->indices[i]];
            flColor4ubv(vertex->color);
            flTexCoord2fv(vertex->texcoord);
            flNormal3fv(vertex->normal);
            flVertex3fv(vertex->position);
        }
        flEnd();
    } else {
        flDrawElements(mode, sheet->count, GL_UNSIGNED_SHORT, sheet->indices);
    }
    sheet->count = 0;
}

static void draw_cells(struct sheet *sheet, GLenum mode)
{
    for (unsigned cell = 0; cell < sheet->cells * sheet->cells; cell++) {
        unsigned row = cell / sheet->cells, column = cell % sheet->cells;
        add(sheet, row, column);
        add(sheet, row, column + 1);
        add(sheet, row + 1, column + 1);
        if (mode == GL_TRIANGLES) {
            add(sheet, row, column);
            add(sheet, row + 1, column + 1);
        }
        add(sheet, row + 1, column);
        if (mode == GL_POLYGON || mode == GL_TRIANGLE_FAN)
            flush(sheet, mode);
    }
    flush(sheet, mode);
}

static void draw_rows(struct sheet *sheet, GLenum mode)
{
    for (unsigned row = 0; row < sheet->cells; row++) {
        for (unsigned column = 0; column <= sheet->cells; column++) {
            if (mode >= GL_TRIANGLES)
                add(sheet, row + 1, column);
            add(sheet, row, column);
        }
        flush(sheet, mode);
    }
}

static void point_arrays(const struct sheet *sheet, bool buffered)
{
    const GLsizei stride = sizeof(struct vertex);
    GLsizeiptr side = (GLsizeiptr)sheet->cells + 1;
    flBindBuffer(GL_ARRAY_BUFFER, buffered);
    if (buffered)
        flBufferData(GL_ARRAY_BUFFER, side * side * stride, sheet->vertices, GL_STATIC_DRAW);
    uintptr_t start = buffered ? 0 : (uintptr_t)sheet->vertices;
/* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer's offset as a pointer. */
#define AT(member) (const void *)(start + offsetof(struct vertex, member))
    flVertexPointer(3, GL_FLOAT, stride, AT(position));
    flNormalPointer(GL_FLOAT, stride, AT(normal));
    flTexCoordPointer(2, GL_FLOAT, stride, AT(texcoord));
    flColorPointer(4, GL_UNSIGNED_BYTE, stride, AT(color));
#undef AT
    flEnableClientState(GL_VERTEX_ARRAY);
    flEnableClientState(GL_NORMAL_ARRAY);
    flEnableClientState(GL_TEXTURE_COORD_ARRAY);
    flEnableClientState(GL_COLOR_ARRAY);
}

static GLenum choose_mode(struct dice *dice, enum shapes shapes)
{
    if (shapes == POLYGONS)
        return GL_TRIANGLES + below(dice, GL_POLYGON - GL_TRIANGLES + 1);
    return shapes == LINES ? ONE_OF(dice, GL_LINES, GL_LINE_STRIP, GL_LINE_LOOP) : GL_POINTS;
}

void shape_draw(struct dice *dice, enum shapes shapes)
{
    static struct sheet sheet;
    sheet.cells =
        shapes == POLYGONS ? ONE_OF(dice, 1, 2, 5, 12, 40, MOST_CELLS) : ONE_OF(dice, 5, 12);
    sheet.immediate = chance(dice, 0.4);
    bend(&sheet, dice);
    point_arrays(&sheet, chance(dice, 0.5));

    GLint open_list;
    flGetIntegerv(GL_LIST_INDEX, &open_list);
    bool listed = chance(dice, 0.3) && !open_list;
    if (listed)
        flNewList(1, GL_COMPILE);
    GLenum mode = choose_mode(dice, shapes);
    if (shapes != POLYGONS || mode == GL_TRIANGLE_STRIP || mode == GL_QUAD_STRIP)
        draw_rows(&sheet, mode);
    else
        draw_cells(&sheet, mode);
    if (listed) {
        flEndList();
        flCallList(1);
    }
}
