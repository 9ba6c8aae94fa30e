#include "client/command/import/transform.h"

#include <math.h>

struct transform transform_combine(const struct transform *outer, const struct transform *inner)
{
    struct transform result = {0};
    for (int row = 0; row < 3; row++) {
        result.rows[row][3] = outer->rows[row][3];
        for (int column = 0; column < 4; column++) {
            for (int k = 0; k < 3; k++)
                result.rows[row][column] += outer->rows[row][k] * inner->rows[k][column];
        }
    }
    return result;
}

struct transform transform_compose(const double translation[3], const double rotation[4],
                                   const double scale[3])
{
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double square = x * x + y * y + z * z + w * w, s = square > 0 ? 2 / square : 0;
    struct transform result = {{
        {1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), translation[0]},
        {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), translation[1]},
        {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), translation[2]},
    }};
    for (int i = 0; i < 9; i++)
        result.rows[i / 3][i % 3] *= scale[i % 3];
    return result;
}

/* The cofactors carry normals, and need no inverse. */
static double cofactor(const struct transform *transform, int row, int column)
{
    const double *one = transform->rows[(row + 1) % 3], *other = transform->rows[(row + 2) % 3];
    int next = (column + 1) % 3, last = (column + 2) % 3;
    return one[next] * other[last] - one[last] * other[next];
}

bool transform_mirrors(const struct transform *transform)
{
    double determinant = 0;
    for (int column = 0; column < 3; column++)
        determinant += transform->rows[0][column] * cofactor(transform, 0, column);
    return determinant < 0;
}

static void store_direction(float direction[3], double x, double y, double z)
{
    double size = sqrt(x * x + y * y + z * z);
    direction[0] = isnormal(size) ? (float)(x / size) : 0;
    direction[1] = isnormal(size) ? (float)(y / size) : 0;
    direction[2] = isnormal(size) ? (float)(z / size) : 0;
}

void transform_vertex(const struct transform *transform, struct builder *builder,
                      const double position[3], const double normal[3], struct vertex *vertex)
{
    double placed[3], turned[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform->rows[axis];
        placed[axis] = row[0] * position[0] + row[1] * position[1] + row[2] * position[2] + row[3];
        for (int k = 0; k < 3 && normal; k++)
            turned[axis] += cofactor(transform, axis, k) * normal[k];
    }
    builder_place(builder, placed, vertex->position);
    store_direction(vertex->normal, turned[0], turned[1], turned[2]);
}

struct pose transform_pose(const struct transform *transform, struct builder *builder)
{
    const double(*rows)[4] = transform->rows;
    struct pose pose;
    builder_place(builder, (double[]){rows[0][3], rows[1][3], rows[2][3]}, pose.position);
    store_direction(pose.forward, -rows[0][2], -rows[1][2], -rows[2][2]);
    store_direction(pose.up, rows[0][1], rows[1][1], rows[2][1]);
    return pose;
}
