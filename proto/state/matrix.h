/* 4x4 matrices, column-major as in GL. A result may be one of the inputs. */
#pragma once

#include "proto/base/common.h"

void matrix_identity(float matrix[16]);
void matrix_multiply(float result[16], const float left[16], const float right[16]);
void matrix_transpose(float result[16], const float matrix[16]);

/* False, with the identity as the result, if there is no inverse. */
bool matrix_invert(float result[16], const float matrix[16]);

/* The matrix times a column. */
void matrix_transform(float result[4], const float matrix[16], const float vector[4]);

/* Carries a plane's equation into the space that the matrix carries points into. */
void matrix_transform_plane(float result[4], const float matrix[16], const float plane[4]);

/* The matrices of glRotate, glFrustum and glOrtho. A box is left, right, bottom, top, near, far. */
void matrix_rotation(float result[16], double degrees, double x, double y, double z);
void matrix_frustum(float result[16], const double box[6]);
void matrix_ortho(float result[16], const double box[6]);
