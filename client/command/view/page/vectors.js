// Vectors of three numbers, and matrices of sixteen in GL's order.

/** @typedef {number[]} Vector */

/** @type {(a: Vector, b: Vector) => Vector} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) =>
  [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.sqrt(dot(a, a));

/**
 * One that has no direction points along z.
 * @type {(a: Vector) => Vector}
 */
export const unit = (a) => (length(a) ? scale(a, 1 / length(a)) : [0, 0, 1]);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Drops the digits that no hand could mean.
 * @type {(a: Vector) => Vector}
 */
export function tidy(a) {
  const digits = clamp(5 - Math.floor(Math.log10(length(a) || 1)), 0, 100);
  return a.map((value) => Number(value.toFixed(digits)));
}

/**
 * About an axis of length 1.
 * @type {(a: Vector, axis: Vector, angle: number) => Vector}
 */
export function rotate(a, axis, angle) {
  const along = scale(axis, dot(axis, a));
  const across = scale(subtract(a, along), Math.cos(angle));
  return add(add(along, across), scale(cross(axis, a), Math.sin(angle)));
}

/**
 * Carries a point, or a direction if `w` is 0, by a matrix that only turns and moves.
 * @type {(matrix: number[], a: Vector, w: number) => Vector}
 */
export const carry = (matrix, a, w) => [0, 1, 2].map(
  (row) => dot([matrix[row], matrix[4 + row], matrix[8 + row]], a) + w * matrix[12 + row]);

/**
 * The way back.
 * @type {typeof carry}
 */
export function carryBack(matrix, a, w) {
  const moved = subtract(a, scale(matrix.slice(12), w));
  return [0, 4, 8].map((column) => dot(matrix.slice(column), moved));
}
