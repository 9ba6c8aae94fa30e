#include "tests/lighting/sheet.h"

#include <farlight.h>
#include <string.h>

/* The columns and rows of a cell's two triangles, the one under the diagonal first. */
static const unsigned halves[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};

void sheet_randomize(struct sheet *sheet, const struct rig *rig, struct dice *dice,
                     unsigned corners, double near, bool wide)
{
    sheet->cells = ONE_OF(dice, 1, 3, 8, MOST_CELLS);
    sheet->back = chance(dice, 0.5);
    sheet->width = wide ? 2 : 1;
    for (unsigned row = 0; row <= sheet->cells; row++) {
        for (unsigned column = 0; column <= sheet->cells; column++) {
            double distance = sheet->distance[row][column] = between(dice, near, 2 * near);
            double size = distance * sheet->width;
            rig_place_vertex(rig, &sheet->vertices[row][column], dice, corners & ~VERTEX_W,
                             (double[]){((double)column / sheet->cells - 0.5) * size,
                                        ((double)row / sheet->cells - 0.5) * size, -distance});
        }
    }
}

static const unsigned *corner_of(const struct sheet *sheet, unsigned half, unsigned corner)
{
    return halves[half][sheet->back ? 2 - corner : corner];
}

void sheet_draw(const struct sheet *sheet)
{
    flMatrixMode(GL_PROJECTION);
    flLoadIdentity();
    flFrustum(-0.25, 0.25, -0.25, 0.25, 0.5, 100);
    flMatrixMode(GL_MODELVIEW);
    flBegin(GL_TRIANGLES);
    for (unsigned i = 0; i < 6 * sheet->cells * sheet->cells; i++) {
        const unsigned *corner = corner_of(sheet, i / 3 % 2, i % 3);
        const struct rig_vertex *vertex =
            &sheet->vertices[i / 6 / sheet->cells + corner[1]][i / 6 % sheet->cells + corner[0]];
        flColor4fv(vertex->color);
        flNormal3fv(vertex->normal);
        flVertex3fv(vertex->position);
    }
    flEnd();
}

/* Up to a factor that all normals share. */
static double length_in_eye_space(const struct rig *rig, const double normal[3])
{
    double inverse[3][3], sum = 0;
    oracle_invert(inverse, rig->modelview);
    for (unsigned i = 0; i < 3; i++)
        sum += pow(
            normal[0] * inverse[0][i] + normal[1] * inverse[1][i] + normal[2] * inverse[2][i], 2);
    return sqrt(sum);
}

bool sheet_point(const struct sheet *sheet, const struct rig *rig, double x, double y, bool flat,
                 struct rig_vertex *point)
{
    x = ((x - 0.5) / sheet->width + 0.5) * sheet->cells;
    y = ((y - 0.5) / sheet->width + 0.5) * sheet->cells;
    const unsigned column = (unsigned)x, row = (unsigned)y;
    x -= column;
    y -= row;
    const unsigned half = y > x;
    const double on_screen[2][3] = {{1 - x, x - y, y}, {1 - y, x, y - x}};

    const struct rig_vertex *vertices[3];
    double weights[3], total = 0;
    for (unsigned k = 0; k < 3; k++) {
        const unsigned *corner = corner_of(sheet, half, k);
        vertices[k] = &sheet->vertices[row + corner[1]][column + corner[0]];
        total += weights[k] = on_screen[half][sheet->back ? 2 - k : k] /
                              sheet->distance[row + corner[1]][column + corner[0]];
    }
    double position[4] = {0}, color[4] = {0}, normal[3] = {0}, size = 0;
    for (unsigned k = 0; k < 3; k++) {
        const struct rig_vertex *from = vertices[flat ? 2 : k];
        double weight = weights[k] / total;
        double own =
            length_in_eye_space(rig, (double[]){from->normal[0], from->normal[1], from->normal[2]});
        size += weight * own;
        for (unsigned i = 0; i < 4; i++) {
            position[i] += weight * vertices[k]->position[i];
            color[i] += weight * from->color[i];
        }
        for (unsigned i = 0; i < 3; i++)
            normal[i] += weight * from->normal[i] / own;
    }
    double left = length_in_eye_space(rig, normal);
    for (unsigned i = 0; i < 4; i++) {
        point->position[i] = (float)position[i];
        point->color[i] = (float)color[i];
    }
    for (unsigned i = 0; i < 3; i++)
        point->normal[i] = (float)(normal[i] / left * size);
    /* A flat sheet has two colours on a diagonal. */
    return left > 0.1 && !(flat && fabs(x - y) < 1e-3);
}
