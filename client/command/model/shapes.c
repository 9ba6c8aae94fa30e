#include "client/command/model/shapes.h"

#include "proto/base/vector.h"

/* Each shape is a sheet over `u` and `v`, which run from 0 to 1. Its edges and poles close because
 * they meet to the last bit, and model_finish then makes the normals. */

/* The point of the unit circle in the floor at a part of a turn. */
static vector circle(double turn)
{
    double angle = 2 * M_PI * fmod(turn, 1);
    return (vector){(float)sin(angle), 0, (float)cos(angle)};
}

static vector square(double turn)
{
    static const vector corners[] = {{-1, 0, 1}, {1, 0, 1}, {1, 0, -1}, {-1, 0, -1}};
    int side = (int)(4 * turn);
    vector from = corners[side % 4], to = corners[(side + 1) % 4];
    return from + (to - from) * (float)(4 * turn - side);
}

static const vector up = {0, 1, 0};

/* A bottom, a wall that is half of the sheet, and a top. */
static vector prism(vector rim, double v)
{
    return rim * (float)MIN(4 * MIN(v, 1 - v), 1) + up * (float)CLAMP(4 * v - 2, -1, 1);
}

static vector plane(double u, double v)
{
    return (vector){(float)(2 * u - 1), 0, (float)(1 - 2 * v)};
}

static vector cube(double u, double v)
{
    return prism(square(u), v);
}

static vector cylinder(double u, double v)
{
    return prism(circle(u), v);
}

static vector cone(double u, double v)
{
    return circle(u) * (float)MIN(4 * v, (1 - v) / 0.75) + up * (float)MAX((v - 0.625) / 0.375, -1);
}

static vector sphere(double u, double v)
{
    return circle(u) * (float)sin(M_PI * MIN(v, 1 - v)) - up * (float)cos(M_PI * v);
}

static vector torus(double u, double v)
{
    vector tube = 0.25F * circle(v);
    return circle(u) * (0.75F + tube[2]) + up * tube[0];
}

/* The middle line of a trefoil knot. It never runs straight up. */
static vector trefoil(double turn)
{
    return (2 * circle(2 * turn) + circle(1 - turn) + up * circle(3 * turn)[0]) * 0.28F;
}

static vector knot(double u, double v)
{
    const double step = 1.0 / 1024;
    u = fmod(u, 1);
    vector along = unit(trefoil(u + step) - trefoil(u - step));
    vector out = unit(cross(along, up)), section = 0.16F * circle(v);
    return trefoil(u) + out * section[2] + cross(out, along) * section[0];
}

const char *const shape_names[] = {"plane",  "cube",  "cylinder", "cone",
                                   "sphere", "torus", "knot",     NULL};

static const struct sheet {
    vector (*point)(double u, double v);
    uint32_t columns;
    uint32_t rows;
} sheets[] = {
    {plane, 256, 256}, {cube, 128, 64},  {cylinder, 128, 64}, {cone, 128, 64},
    {sphere, 192, 96}, {torus, 192, 64}, {knot, 640, 64},
};

const char *shape_make(struct model *model, size_t shape)
{
    const struct sheet *sheet = &sheets[shape];
    uint32_t stride = sheet->columns + 1;
    const struct part part = {0, 6 * sheet->columns * sheet->rows, TRIANGLES, 0, PLAIN_MATERIAL};
    bool room = bytes_append(&model->parts, &part, sizeof part);
    for (uint32_t at = 0; room && at < stride * (sheet->rows + 1); at++) {
        uint32_t column = at % stride, row = at / stride;
        struct vertex vertex = {0};
        vector_store(vertex.position,
                     sheet->point((double)column / sheet->columns, (double)row / sheet->rows));
        const uint32_t cell[] = {at, at + 1, at + stride + 1, at, at + stride + 1, at + stride};
        room = bytes_append(&model->vertices, &vertex, sizeof vertex);
        if (room && column < sheet->columns && row < sheet->rows)
            room = bytes_append(&model->indices, cell, sizeof cell);
    }
    return room ? model_finish(model) : "out of memory";
}
