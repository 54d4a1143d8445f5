// Arithmetic on the first n entries of arrays.

export function dot(n: number, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

/** out = a + factor·b. `out` may be either of them. */
export function addScaled(n: number, out: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let i = 0; i < n; i++) out[i] = a[i] + factor * b[i];
}

/** out = factor·a */
export function scale(n: number, out: Float64Array, factor: number, a: Float64Array): void {
  for (let i = 0; i < n; i++) out[i] = factor * a[i];
}

export const copy = (n: number, out: Float64Array, a: Float64Array): void => scale(n, out, 1, a);
