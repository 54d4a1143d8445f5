// Arithmetic on two doubles at once. It rounds as JavaScript does. A comparison gives a mask, which is false for NaN.

export function both(x: f64): v128 {
  return f64x2.splat(x);
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function less(a: v128, b: v128): v128 {
  return f64x2.lt(a, b);
}

export function atMost(a: v128, b: v128): v128 {
  return f64x2.le(a, b);
}

export function choose(mask: v128, ifSet: v128, otherwise: v128): v128 {
  return v128.bitselect(ifSet, otherwise, mask);
}

export function dot(x: v128, y: v128, z: v128, u: v128, v: v128, w: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(x, u), f64x2.mul(y, v)), f64x2.mul(z, w));
}

// Quicker than `min` and `max`, which look out for NaN and −0.
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** Adding 1.5 · 2⁵² to a whole number leaves it in the low bits, as an integer. */
export const TO_INTEGER = 6755399441055744.0;

/** Quicker than a cast, which looks out for overflow. */
export function wholeOf(whole: f64): i32 {
  return <i32>reinterpret<i64>(whole + TO_INTEGER);
}

/** Two 32-bit floats from memory. */
export function loadFloats(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

export function storeFloats(address: usize, values: v128): void {
  v128.store64_lane(address, f32x4.demote_f64x2_zero(values), 0);
}

/** The low 32 bits of each of four doubles or masks. */
export function lowHalves(first: v128, second: v128): v128 {
  return v128.shuffle<i32>(first, second, 0, 2, 4, 6);
}

/** The series' five coefficients, π/2, π and a guard against dividing by zero. V8 loads faster than it makes a constant. */
const ARCTANGENT = memory.data<f64>([
  0.999866, -0.3302995, 0.180141, -0.085133, 0.0208351, 1.5707963267948966, 3.141592653589793, 1e-300,
]);

function constant(index: i32): v128 {
  return v128.load64_splat(ARCTANGENT + 8 * index);
}

/** `roughAtan2` of src/field/sensing/range-scan.ts. */
export function roughAngles(y: v128, x: v128): v128 {
  const across = f64x2.abs(y);
  const along = f64x2.abs(x);
  const t = div(f64x2.pmin(across, along), f64x2.pmax(add(along, constant(7)), across));
  const s = mul(t, t);
  let series = add(constant(3), mul(s, constant(4)));
  series = add(constant(2), mul(s, series));
  series = add(constant(1), mul(s, series));
  const small = mul(t, add(constant(0), mul(s, series)));
  // Both differences are positive, so each is the size of the opposite one.
  const acute = f64x2.abs(sub(small, v128.and(less(along, across), constant(5))));
  const angle = f64x2.abs(sub(acute, v128.and(less(x, both(0)), constant(6))));
  return v128.xor(angle, i64x2.shl(less(y, both(0)), 63));
}
