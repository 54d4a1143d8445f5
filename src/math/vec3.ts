export type Vec3 = [number, number, number];

/** An axis-aligned box, m. */
export interface Box3 {
  min: Vec3;
  max: Vec3;
}

/**
 * A copy of a vector from zod, Havok or a rest parameter, whose arrays hold boxed numbers. Once the functions below have met one such
 * array, V8 boxes every vector that passes through them, and a tick takes twice as long.
 */
export const unboxed = (a: readonly number[]): Vec3 => [a[0], a[1], a[2]];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const sub = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, s: number): Vec3 => [a[0] * s, a[1] * s, a[2] * s];
export const addScaled = (a: Vec3, b: Vec3, s: number): Vec3 => [a[0] + b[0] * s, a[1] + b[1] * s, a[2] + b[2] * s];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const length3 = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);
export const norm = (a: Vec3): number => length3(a[0], a[1], a[2]);
export const distance = (a: Vec3, b: Vec3): number => length3(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
export const lerp = (a: Vec3, b: Vec3, s: number): Vec3 => addScaled(a, sub(b, a), s);
export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

/** The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  const size = norm(a);
  return size > 0 ? scale(a, 1 / size) : [0, 0, 0];
}

/** A unit vector across a unit heading: level and to its left, unless the heading is nearly upright. */
export const leftOf = (heading: Vec3): Vec3 =>
  normalize(cross(Math.abs(heading[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0], heading));

export function limitNorm(a: Vec3, most: number): Vec3 {
  const size = norm(a);
  return size > most ? scale(a, most / size) : a;
}

/** By central differences over `span` to each side. */
export function gradientOf(valueAt: (point: Vec3) => number, point: Vec3, span: number): Vec3 {
  const slope = (axis: Vec3): number =>
    (valueAt(addScaled(point, axis, span)) - valueAt(addScaled(point, axis, -span))) / (2 * span);
  return [slope([1, 0, 0]), slope([0, 1, 0]), slope([0, 0, 1])];
}

export function growBox({ min, max }: Box3, by: number): Box3 {
  return { min: sub(min, [by, by, by]), max: add(max, [by, by, by]) };
}

export const boxContains = ({ min, max }: Box3, p: Vec3): boolean =>
  p[0] >= min[0] && p[0] <= max[0] && p[1] >= min[1] && p[1] <= max[1] && p[2] >= min[2] && p[2] <= max[2];

export const boxesOverlap = (a: Box3, b: Box3): boolean =>
  a.min[0] <= b.max[0] &&
  a.min[1] <= b.max[1] &&
  a.min[2] <= b.max[2] &&
  a.max[0] >= b.min[0] &&
  a.max[1] >= b.min[1] &&
  a.max[2] >= b.min[2];

export const clampToBox = (p: Vec3, { min, max }: Box3): Vec3 => [
  clamp(p[0], min[0], max[0]),
  clamp(p[1], min[1], max[1]),
  clamp(p[2], min[2], max[2]),
];
