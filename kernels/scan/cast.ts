// Shortens rays to where they enter one shape; to zero from inside. Points are relative to the rays' origin.
// Each `enter…` takes two rays' unit directions and ranges, and gives their new ranges.
import { add, atMost, both, choose, div, dot, less, loadFloats, mul, storeFloats, sub } from './pairs';
import { directions, headingOf, lengths, tiltOf } from './rays';
import { rangeAt, Scan } from './scan';
import { Kind, Shape } from './shape';

/** The chosen shape. */
let kind: Kind;
/** The centre, the base or the lower corner; for a capsule, the nearest point of its endless axis. */
let pointX: v128, pointY: v128, pointZ: v128;
/** A capsule's axis, or a box's upper corner. A cylinder has its height in `spanZ`. */
let spanX: v128, spanY: v128, spanZ: v128;
/** The squared distance to the centre or axis, less the squared radius. */
let outside: f64;
/** Where a capsule's ends lie along its axis. */
let start: v128, end: v128;
/** For a triangle: the normals of the planes through the origin and each edge, and six times the volume up to it. */
const normals = memory.data(72, 8);
let volume: f64;

export function chooseShape(scan: Scan, shape: Shape): void {
  kind = <i32>shape.kind;
  let x = shape.x - scan.originX;
  let y = shape.y - scan.originY;
  let z = shape.z - scan.originZ;
  let x2 = shape.x2 - scan.originX;
  let y2 = shape.y2 - scan.originY;
  let z2 = shape.z2 - scan.originZ;
  if (kind === Kind.Triangle) {
    chooseTriangle(x, y, z, x2, y2, z2, shape.x3 - scan.originX, shape.y3 - scan.originY, shape.z3 - scan.originZ);
    return;
  }
  if (kind === Kind.Capsule) {
    x2 -= x;
    y2 -= y;
    z2 -= z;
    const length = sqrt(x2 * x2 + y2 * y2 + z2 * z2);
    if (length === 0) kind = Kind.Sphere;
    else {
      const shrink = 1 / length;
      x2 *= shrink;
      y2 *= shrink;
      z2 *= shrink;
      const along = x * x2 + y * y2 + z * z2;
      x -= along * x2;
      y -= along * y2;
      z -= along * z2;
      start = both(along);
      end = both(along + length);
    }
  }
  outside = x * x + y * y + (kind === Kind.Cylinder ? 0 : z * z) - shape.x3 * shape.x3;
  pointX = both(x);
  pointY = both(y);
  pointZ = both(z);
  spanX = both(x2);
  spanY = both(y2);
  spanZ = both(kind === Kind.Cylinder ? shape.z2 : z2);
}

function chooseTriangle(ax: f64, ay: f64, az: f64, bx: f64, by: f64, bz: f64, cx: f64, cy: f64, cz: f64): void {
  const signedVolume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const sign: f64 = signedVolume > 0 ? 1 : -1;
  volume = abs(signedVolume);
  storeCross(normals, sign, ax, ay, az, bx, by, bz);
  storeCross(normals + 24, sign, bx, by, bz, cx, cy, cz);
  storeCross(normals + 48, sign, cx, cy, cz, ax, ay, az);
}

function storeCross(address: usize, sign: f64, ax: f64, ay: f64, az: f64, bx: f64, by: f64, bz: f64): void {
  store<f64>(address, sign * (ay * bz - az * by));
  store<f64>(address, sign * (az * bx - ax * bz), 8);
  store<f64>(address, sign * (ax * by - ay * bx), 16);
}

/** Casts the rays of these columns and rows at the chosen shape, and perhaps one row more. The ends are left out. */
export function castRectangle(scan: Scan, firstColumn: i32, endColumn: i32, firstRow: i32, endRow: i32): void {
  // The commonest cases get loops of their own.
  const isPinhole = scan.isPinhole;
  if (isPinhole || (kind !== Kind.Capsule && kind !== Kind.Ground))
    inline.always(castAs(kind, isPinhole, scan, firstColumn, endColumn, firstRow, endRow));
  else if (kind === Kind.Ground) inline.always(castAs(Kind.Ground, 0, scan, firstColumn, endColumn, firstRow, endRow));
  else inline.always(castAs(Kind.Capsule, 0, scan, firstColumn, endColumn, firstRow, endRow));
}

function castAs(
  chosen: Kind,
  isPinhole: i32,
  scan: Scan,
  firstColumn: i32,
  endColumn: i32,
  firstRow: i32,
  endRow: i32,
): void {
  for (let column = firstColumn; column < endColumn; column++) {
    const heading = headingOf(column);
    let address = rangeAt(scan, column * scan.rows + firstRow);
    for (let row = firstRow; row < endRow; row += 2, address += 8) {
      const tilt = tiltOf(row);
      let x = directions(heading, tilt, 0);
      let y = directions(heading, tilt, 1);
      let z = directions(heading, tilt, 2);
      if (isPinhole) {
        const shrink = div(both(1), lengths(heading, tilt));
        x = mul(x, shrink);
        y = mul(y, shrink);
        z = mul(z, shrink);
      }
      let ranges = loadFloats(address);
      if (chosen === Kind.Capsule) ranges = inline.always(enterCapsule(x, y, z, ranges));
      else if (chosen === Kind.Ground) ranges = inline.always(enterGround(z, ranges));
      else if (chosen === Kind.Triangle) ranges = enterTriangle(x, y, z, ranges);
      else if (chosen === Kind.Sphere) ranges = enterSphere(x, y, z, ranges);
      else if (chosen === Kind.Cylinder) ranges = enterCylinder(x, y, z, ranges);
      else ranges = enterBox(x, y, z, ranges);
      storeFloats(address, ranges);
    }
  }
}

function notNegative(values: v128): v128 {
  return f64x2.pmax(both(0), values);
}

function enterGround(z: v128, ranges: v128): v128 {
  if (f64x2.extract_lane(pointZ, 0) >= 0) return v128.andnot(ranges, f64x2.eq(z, z));
  const isMet = v128.and(less(z, both(0)), less(mul(z, ranges), pointZ));
  return v128.any_true(isMet) ? choose(isMet, div(pointZ, z), ranges) : ranges;
}

function enterSphere(x: v128, y: v128, z: v128, ranges: v128): v128 {
  const along = dot(x, y, z, pointX, pointY, pointZ);
  const squared = sub(mul(along, along), both(outside));
  let isMet = atMost(both(0), squared);
  if (outside > 0) isMet = v128.and(isMet, atMost(both(0), along));
  if (!v128.any_true(isMet)) return ranges;
  return choose(isMet, f64x2.pmin(ranges, notNegative(sub(along, f64x2.sqrt(squared)))), ranges);
}

/** Keeps vertical and level rays from dividing by zero. */
function nudged(values: v128): v128 {
  return add(values, both(1e-30));
}

function enterCylinder(x: v128, y: v128, z: v128, ranges: v128): v128 {
  x = nudged(x);
  const level = add(mul(x, x), mul(y, y));
  const along = add(mul(x, pointX), mul(y, pointY));
  const squared = sub(mul(along, along), mul(level, both(outside)));
  if (!v128.any_true(atMost(both(0), squared))) return ranges;
  const root = f64x2.sqrt(squared);
  const perRise = div(both(1), nudged(z));
  const toBottom = mul(pointZ, perRise);
  const toTop = add(toBottom, mul(spanZ, perRise));
  const rises = less(both(0), perRise);
  const entry = f64x2.pmax(notNegative(div(sub(along, root), level)), choose(rises, toBottom, toTop));
  const leavesLater = v128.and(
    atMost(mul(entry, level), add(along, root)),
    atMost(entry, choose(rises, toTop, toBottom)),
  );
  return choose(leavesLater, f64x2.pmin(ranges, entry), ranges);
}

function enterBox(x: v128, y: v128, z: v128, ranges: v128): v128 {
  let entry = both(0);
  let exit = ranges;
  for (let axis = 0; axis < 3; axis++) {
    const inverse = div(both(1), nudged(axis === 0 ? x : axis === 1 ? y : z));
    const toLower = mul(axis === 0 ? pointX : axis === 1 ? pointY : pointZ, inverse);
    const toUpper = mul(axis === 0 ? spanX : axis === 1 ? spanY : spanZ, inverse);
    entry = f64x2.pmax(entry, f64x2.pmin(toLower, toUpper));
    exit = f64x2.pmin(exit, f64x2.pmax(toLower, toUpper));
  }
  return choose(v128.and(atMost(entry, exit), f64x2.eq(z, z)), entry, ranges);
}

/** A ray meets the endless cylinder first; where that is past an end, it can only meet that end's ball. */
function enterCapsule(x: v128, y: v128, z: v128, ranges: v128): v128 {
  const zero = both(0);
  const beyond = both(outside);
  const slope = dot(x, y, z, spanX, spanY, spanZ);
  const along = dot(x, y, z, pointX, pointY, pointZ);
  let isMet = f64x2.eq(along, along);
  let entry = zero;
  if (outside > 0) {
    const squared = sub(mul(along, along), mul(sub(both(1), mul(slope, slope)), beyond));
    isMet = v128.and(atMost(zero, squared), less(zero, along));
    if (!v128.any_true(isMet)) return ranges;
    entry = div(beyond, add(along, f64x2.sqrt(squared)));
  }
  isMet = v128.and(isMet, less(entry, ranges));
  const onAxis = mul(entry, slope);
  const isBefore = less(onAxis, start);
  const isPastEnd = v128.or(isBefore, less(end, onAxis));
  if (v128.any_true(v128.and(isMet, isPastEnd))) {
    const cap = choose(isBefore, start, end);
    const toCap = add(along, mul(cap, slope));
    const outsideCap = add(beyond, mul(cap, cap));
    const squared = sub(mul(toCap, toCap), outsideCap);
    const missesCap = v128.and(less(zero, outsideCap), v128.or(less(toCap, zero), less(squared, zero)));
    isMet = v128.andnot(isMet, v128.and(isPastEnd, missesCap));
    entry = choose(isPastEnd, notNegative(sub(toCap, f64x2.sqrt(squared))), entry);
  }
  return choose(isMet, f64x2.pmin(ranges, entry), ranges);
}

function sideOfEdge(x: v128, y: v128, z: v128, normal: usize): v128 {
  return dot(x, y, z, v128.load64_splat(normal), v128.load64_splat(normal, 8), v128.load64_splat(normal, 16));
}

/** A ray meets the triangle if it lies on the inner side of the three planes through the origin and an edge. */
function enterTriangle(x: v128, y: v128, z: v128, ranges: v128): v128 {
  const u = inline.always(sideOfEdge(x, y, z, normals));
  const v = inline.always(sideOfEdge(x, y, z, normals + 24));
  const w = inline.always(sideOfEdge(x, y, z, normals + 48));
  const sum = add(add(u, v), w);
  const isInside = atMost(both(0), f64x2.pmin(f64x2.pmin(u, v), w));
  const isMet = v128.and(isInside, less(both(volume), mul(ranges, sum)));
  return volume > 0 && v128.any_true(isMet) ? choose(isMet, div(both(volume), sum), ranges) : ranges;
}
