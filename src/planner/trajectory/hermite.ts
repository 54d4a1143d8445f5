/** The quintic Hermite basis on [0, 1] for p0, v0, a0, p1, v1 and a1. Powers ascend. */
const BASIS = [
  [1, 0, 0, -10, 15, -6],
  [0, 1, 0, -6, 8, -3],
  [0, 0, 0.5, -1.5, 1.5, -0.5],
  [0, 0, 0, 10, -15, 6],
  [0, 0, 0, -4, 7, -3],
  [0, 0, 0, 0.5, -1, 0.5],
];

const differentiate = (coeffs: number[], times: number): number[] =>
  times === 0 ? coeffs : differentiate([...coeffs.slice(1).map((c, i) => c * (i + 1)), 0], times - 1);

/** Entry 36·order + 6·b + power. */
const DERIVATIVES = Float64Array.from([0, 1, 2, 3].flatMap((order) => BASIS.flatMap((b) => differentiate(b, order))));

/**
 * β⁽ᵏ⁾(t)ᵀ·A_b(T): writes how the `order`-th derivative at t = share·duration changes with each of the six boundary
 * values p0, v0, a0, p1, v1, a1. At a fixed share, weight b is proportional to duration^(b mod 3 − order).
 */
export function hermiteWeights(order: number, share: number, duration: number, weights: Float64Array): void {
  const c = DERIVATIVES;
  let factor = 1;
  for (let i = 0; i < order; i++) factor /= duration;
  for (let b = 0, o = 36 * order; b < 6; b++, o += 6) {
    const value =
      c[o] + share * (c[o + 1] + share * (c[o + 2] + share * (c[o + 3] + share * (c[o + 4] + share * c[o + 5]))));
    weights[b] = value * factor * (b % 3 === 0 ? 1 : b % 3 === 1 ? duration : duration * duration);
  }
}

/** Three Gauss–Legendre points integrate the squared jerk exactly. */
export const GAUSS_SHARES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
export const GAUSS_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];
