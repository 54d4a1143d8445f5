import type { Vec3 } from '../math/vec3.js';

/** 4 × 4, column by column, with a last row of 0 0 0 1. */
export type Matrix = readonly number[];

/** Scales, then turns by a quaternion (x, y, z, w), then moves. */
export function compose(translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1]): Matrix {
  const [x, y, z, w] = rotation;
  const columns = [
    [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
    [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
    [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
  ];
  return [...columns.flatMap((column, i) => [...column.map((entry) => entry * scale[i]), 0]), ...translation, 1];
}

export const product = (a: Matrix, b: Matrix): Matrix =>
  a.map((_, at) => [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (at & 3)] * b[(at & 12) + k], 0));

export const transformed = (m: Matrix, [x, y, z]: readonly number[]): Vec3 => [
  m[0] * x + m[4] * y + m[8] * z + m[12],
  m[1] * x + m[5] * y + m[9] * z + m[13],
  m[2] * x + m[6] * y + m[10] * z + m[14],
];

export const columnOf = (m: Matrix, i: number): Vec3 => [m[4 * i], m[4 * i + 1], m[4 * i + 2]];
