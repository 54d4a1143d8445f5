// Elementary functions from + − × ÷ and sqrt alone, so that every JavaScript engine gives the same bits.

const HALF_PI_HIGH = 1.5707963267341256;
const HALF_PI_LOW = 6.077100506506192e-11;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const bits = new DataView(new ArrayBuffer(8));

/** sin(x + quarterTurns·π/2), by Taylor series on [−π/4, π/4]. */
function shiftedSine(x: number, quarterTurns: number): number {
  const turns = Math.round(x / (Math.PI / 2));
  const r = x - turns * HALF_PI_HIGH - turns * HALF_PI_LOW;
  const quadrant = (turns + quarterTurns) & 3;
  const isCosine = (quadrant & 1) === 1;
  let sum = 1;
  for (let n = isCosine ? 16 : 17; n > 1; n -= 2) sum = 1 - (sum * r * r) / (n * (n - 1));
  const value = isCosine ? sum : sum * r;
  return quadrant > 1 ? -value : value;
}

export const sin = (x: number): number => shiftedSine(x, 0);
export const cos = (x: number): number => shiftedSine(x, 1);

export function exp(x: number): number {
  if (x > 709) return Infinity;
  if (x < -708) return 0;
  const twos = Math.round(x / Math.LN2);
  const r = x - twos * LN2_HIGH - twos * LN2_LOW;
  let sum = 1;
  for (let n = 13; n > 0; n--) sum = 1 + (sum * r) / n;
  bits.setUint32(0, (twos + 1023) << 20);
  bits.setUint32(4, 0);
  return sum * bits.getFloat64(0);
}

/** For normal numbers; subnormal ones lose accuracy. */
export function log(x: number): number {
  if (!(x > 0)) return x === 0 ? -Infinity : NaN;
  if (x === Infinity) return x;
  bits.setFloat64(0, x);
  const high = bits.getUint32(0);
  let twos = (high >>> 20) - 1023;
  bits.setUint32(0, (high & 0xfffff) | (1023 << 20));
  let mantissa = bits.getFloat64(0);
  if (mantissa > Math.SQRT2) {
    mantissa /= 2;
    twos++;
  }
  const s = (mantissa - 1) / (mantissa + 1);
  let sum = 0;
  for (let n = 21; n > 0; n -= 2) sum = 1 / n + sum * s * s;
  return twos * LN2_HIGH + (twos * LN2_LOW + 2 * s * sum);
}

/** For a base of zero or more. */
export const pow = (base: number, exponent: number): number => (exponent === 0 ? 1 : exp(exponent * log(base)));

/** For |t| ≤ 1: the angle is halved twice, then summed as a series. */
function smallArctangent(t: number): number {
  const half = t / (1 + Math.sqrt(1 + t * t));
  const quarter = half / (1 + Math.sqrt(1 + half * half));
  let sum = 0;
  for (let n = 21; n > 0; n -= 2) sum = 1 / n - sum * quarter * quarter;
  return 4 * quarter * sum;
}

export function atan2(y: number, x: number): number {
  if (x === 0 && y === 0) return 0;
  if (Math.abs(y) > Math.abs(x)) return (y > 0 ? Math.PI : -Math.PI) / 2 - smallArctangent(x / y);
  const angle = smallArctangent(y / x);
  return x > 0 ? angle : angle + (y >= 0 ? Math.PI : -Math.PI);
}

/** The same angle within [−π, π]. */
export const wrapAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
