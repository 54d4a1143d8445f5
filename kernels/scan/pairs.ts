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

/** Two 32-bit floats from memory. */
export function loadFloats(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

export function storeFloats(address: usize, values: v128): void {
  v128.store64_lane(address, f32x4.demote_f64x2_zero(values), 0);
}

/** Rounded down, as 32-bit integers in lanes 0 and 2. Adding 1.5 · 2⁵² leaves a whole number in the low bits. */
export function floors(values: v128): v128 {
  return f64x2.add(f64x2.floor(values), f64x2.splat(6755399441055744.0));
}

/** `roughAtan2` of src/field/sensing/range-scan.ts. */
export function roughAngles(y: v128, x: v128): v128 {
  const across = f64x2.abs(y);
  const along = f64x2.abs(x);
  const isSteep = less(along, across);
  const t = div(f64x2.pmin(across, along), f64x2.pmax(add(along, both(1e-300)), across));
  const s = mul(t, t);
  let series = add(both(-0.085133), mul(s, both(0.0208351)));
  series = add(both(0.180141), mul(s, series));
  series = add(both(-0.3302995), mul(s, series));
  const small = mul(t, add(both(0.999866), mul(s, series)));
  const acute = choose(isSteep, sub(both(Math.PI / 2), small), small);
  const angle = choose(less(x, both(0)), sub(both(Math.PI), acute), acute);
  return choose(less(y, both(0)), f64x2.neg(angle), angle);
}
