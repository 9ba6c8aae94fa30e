#include "server/native/state/transform.h"

#include <math.h>
#include <string.h>

#include "proto/state/matrix.h"

/* The inverse transpose of the upper-left 3x3, whose columns are cross products of that one's. */
static void find_normal_matrix(float normal[3][3], const float modelview[16], bool rescale)
{
    double cofactor[3][3];
    for (size_t column = 0; column < 3; column++) {
        const float *a = modelview + 4 * ((column + 1) % 3);
        const float *b = modelview + 4 * ((column + 2) % 3);
        cofactor[0][column] = (double)a[1] * b[2] - (double)a[2] * b[1];
        cofactor[1][column] = (double)a[2] * b[0] - (double)a[0] * b[2];
        cofactor[2][column] = (double)a[0] * b[1] - (double)a[1] * b[0];
    }
    double divisor = cofactor[0][0] * modelview[0] + cofactor[1][0] * modelview[1] +
                     cofactor[2][0] * modelview[2];
    if (divisor == 0) {
        memcpy(normal, (float[3][3]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, sizeof(float[3][3]));
        return;
    }
    if (rescale) {
        double squares = 0;
        for (unsigned row = 0; row < 3; row++)
            squares += cofactor[row][2] * cofactor[row][2];
        divisor = copysign(sqrt(squares), divisor);
    }
    double factor = 1 / divisor;
    for (unsigned row = 0; row < 3; row++)
        for (unsigned column = 0; column < 3; column++)
            normal[row][column] = (float)(cofactor[row][column] * factor);
}

void transform_init(struct transform *transform, const struct render_state *render,
                    const float modelview[16])
{
    const struct gl_state *state = &render->gl;
    matrix_multiply(transform->to_clip, state->projection, modelview);
    find_normal_matrix(transform->normal, modelview, state->enabled[CAP_RESCALE_NORMAL]);
    FOR_EACH_BIT (plane, render->clip_planes) {
        float transposed[16];
        matrix_transpose(transposed, modelview);
        matrix_transform(transform->clip_plane[plane], transposed, state->clip_plane[plane]);
    }
}
