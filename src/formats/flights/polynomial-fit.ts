import { polynomialAt } from '../../math/trajectory.js';

/** A value with its first and second derivatives. */
export type Jet = [number, number, number];

/** s³(1 − s)³ and s³(1 − s)³(2s − 1): adding either changes no jet at s = 0 or 1. Powers ascend. */
const BUMPS = [
  [0, 0, 0, 1, -3, 3, -1, 0],
  [0, 0, 0, -1, 5, -9, 7, -2],
];

/** The quintic on [0, 1] between two jets, whose derivatives are per second over a piece of this duration. */
function quinticBetween([p0, v0, a0]: Jet, [p1, v1, a1]: Jet, duration: number): number[] {
  const [c1, c2] = [v0 * duration, (a0 * duration * duration) / 2];
  const p = p1 - p0 - c1 - c2;
  const v = v1 * duration - c1 - 2 * c2;
  const a = a1 * duration * duration - 2 * c2;
  return [p0, c1, c2, 10 * p - 4 * v + a / 2, -15 * p + 7 * v - a, 6 * p - 3 * v + a / 2, 0, 0];
}

/**
 * The polynomial of degree 7 that meets the first and last jets exactly, so that pieces join smoothly, and the values
 * between them in least squares. Powers ascend, in seconds from the first time. `error` is its largest miss.
 */
export function fitSeptic(times: readonly number[], jets: readonly Jet[]): { coeffs: number[]; error: number } {
  const duration = times.at(-1)! - times[0];
  const shares = times.map((time) => (time - times[0]) / duration);
  let unit = quinticBetween(jets[0], jets.at(-1)!, duration);
  const miss = (i: number): number => jets[i][0] - polynomialAt(unit, 0, shares[i]);
  // On evenly spaced samples the even and the odd bump are orthogonal, so each is fitted by itself.
  for (const bump of times.length > 4 ? BUMPS : []) {
    const heights = shares.map((s) => polynomialAt(bump, 0, s));
    const weight = heights.reduce((sum, h, i) => sum + h * miss(i), 0) / heights.reduce((sum, h) => sum + h * h, 0);
    unit = unit.map((c, power) => c + weight * bump[power]);
  }
  return {
    coeffs: unit.map((c, power) => c / duration ** power),
    error: shares.reduce((most, _, i) => Math.max(most, Math.abs(miss(i))), 0),
  };
}
