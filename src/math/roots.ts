const MAX_DEGREE = 6;
const WIDTH = MAX_DEGREE + 1;
/** Row d holds the derivative of degree d. */
const derivatives = new Float64Array(WIDTH * WIDTH);
const brackets = new Float64Array(WIDTH + 1);

function valueAt(degree: number, x: number): number {
  let sum = 0;
  for (let i = degree * WIDTH + degree; i >= degree * WIDTH; i--) sum = sum * x + derivatives[i];
  return sum;
}

/** Newton's method, kept inside a bracket over which the polynomial is monotonic. */
function rootBetween(degree: number, from: number, to: number, rising: boolean, tolerance: number): number {
  let low = from;
  let high = to;
  let x = (low + high) / 2;
  for (let step = 0; step < 80; step++) {
    const value = valueAt(degree, x);
    if (value === 0) break;
    if (value > 0 === rising) high = x;
    else low = x;
    const change = value / valueAt(degree - 1, x);
    if (Math.abs(change) < tolerance * x) return x - change;
    x = x - change > low && x - change < high ? x - change : (low + high) / 2;
  }
  return x;
}

/**
 * Writes the points of (low, high) at which a polynomial changes sign to `roots`, ascending, and returns their number.
 * Powers ascend, up to the sixth, and 0 ≤ low. Each derivative's roots bracket those of the one before.
 */
export function rootsBetween(coeffs: Float64Array, low: number, high: number, roots: Float64Array): number {
  const top = coeffs.length - 1;
  for (let i = 0; i <= top; i++) derivatives[top * WIDTH + i] = coeffs[i];
  for (let degree = top - 1; degree >= 0; degree--) {
    for (let i = 0; i <= degree; i++)
      derivatives[degree * WIDTH + i] = (i + 1) * derivatives[(degree + 1) * WIDTH + i + 1];
  }
  let count = 0;
  for (let degree = 1; degree <= top; degree++) {
    const intervals = count + 1;
    for (let i = 0; i < count; i++) brackets[i] = roots[i];
    brackets[count] = high;
    count = 0;
    let from = low;
    let wasPositive = valueAt(degree, low) > 0;
    for (let i = 0; i < intervals; i++) {
      const positive = valueAt(degree, brackets[i]) > 0;
      if (positive !== wasPositive) {
        roots[count++] = rootBetween(degree, from, brackets[i], positive, degree === top ? 1e-7 : 1e-3);
      }
      from = brackets[i];
      wasPositive = positive;
    }
  }
  return count;
}
