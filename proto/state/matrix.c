#include "proto/state/matrix.h"

#include <math.h>
#include <string.h>

void matrix_identity(float matrix[16])
{
    memcpy(matrix, (float[16]){[0] = 1, [5] = 1, [10] = 1, [15] = 1}, sizeof(float[16]));
}

void matrix_transform(float result[4], const float matrix[16], const float vector[4])
{
    float x = vector[0], y = vector[1], z = vector[2], w = vector[3];
    float column[4];
    for (unsigned i = 0; i < 4; i++)
        column[i] = matrix[i] * x + matrix[4 + i] * y + matrix[8 + i] * z + matrix[12 + i] * w;
    memcpy(result, column, sizeof column);
}

void matrix_multiply(float result[16], const float left[16], const float right[16])
{
    float product[16];
    for (unsigned i = 0; i < 16; i += 4)
        matrix_transform(product + i, left, right + i);
    memcpy(result, product, sizeof product);
}

void matrix_transpose(float result[16], const float matrix[16])
{
    float turned[16];
    for (unsigned i = 0; i < 16; i++)
        turned[i] = matrix[i % 4 * 4 + i / 4];
    memcpy(result, turned, sizeof turned);
}

/* Gauss-Jordan elimination, with the largest pivot of each column. */
bool matrix_invert(float result[16], const float matrix[16])
{
    double rows[4][8] = {{[4] = 1}, {[5] = 1}, {[6] = 1}, {[7] = 1}};
    for (unsigned i = 0; i < 16; i++)
        rows[i % 4][i / 4] = matrix[i];

    for (unsigned column = 0; column < 4; column++) {
        unsigned best = column;
        for (unsigned row = column + 1; row < 4; row++)
            if (fabs(rows[row][column]) > fabs(rows[best][column]))
                best = row;
        if (rows[best][column] == 0) {
            matrix_identity(result);
            return false;
        }
        double pivot[8];
        for (unsigned i = 0; i < 8; i++)
            pivot[i] = rows[best][i] / rows[best][column];
        memmove(rows[best], rows[column], sizeof pivot);
        for (unsigned row = 0; row < 4; row++) {
            double factor = rows[row][column];
            for (unsigned i = 0; i < 8; i++)
                rows[row][i] = row == column ? pivot[i] : rows[row][i] - factor * pivot[i];
        }
    }
    for (unsigned i = 0; i < 16; i++)
        result[i] = (float)rows[i % 4][4 + i / 4];
    return true;
}

void matrix_transform_plane(float result[4], const float matrix[16], const float plane[4])
{
    float inverse[16];
    matrix_invert(inverse, matrix);
    matrix_transpose(inverse, inverse);
    matrix_transform(result, inverse, plane);
}

void matrix_rotation(float result[16], double degrees, double x, double y, double z)
{
    matrix_identity(result);
    double length = sqrt(x * x + y * y + z * z);
    if (length == 0)
        return;
    const double axis[3] = {x / length, y / length, z / length};
    const double cross[3][3] = {
        {0, axis[2], -axis[1]}, {-axis[2], 0, axis[0]}, {axis[1], -axis[0], 0}};
    double sine = sin(degrees * (M_PI / 180));
    double cosine = cos(degrees * (M_PI / 180));
    for (unsigned column = 0; column < 3; column++)
        for (unsigned row = 0; row < 3; row++)
            result[column * 4 + row] =
                (float)(axis[row] * axis[column] * (1 - cosine) +
                        (row == column ? cosine : sine * cross[column][row]));
}

void matrix_frustum(float result[16], const double box[6])
{
    memset(result, 0, sizeof(float[16]));
    double near = box[4], far = box[5];
    for (size_t axis = 0; axis < 2; axis++) {
        double low = box[2 * axis], high = box[2 * axis + 1];
        result[5 * axis] = (float)(2 * near / (high - low));
        result[8 + axis] = (float)((high + low) / (high - low));
    }
    result[10] = (float)((near + far) / (near - far));
    result[11] = -1;
    result[14] = (float)(2 * near * far / (near - far));
}

void matrix_ortho(float result[16], const double box[6])
{
    matrix_identity(result);
    for (size_t axis = 0; axis < 3; axis++) {
        double low = box[2 * axis], high = box[2 * axis + 1];
        result[5 * axis] = (float)((axis == 2 ? -2 : 2) / (high - low));
        result[12 + axis] = (float)((high + low) / (low - high));
    }
}
