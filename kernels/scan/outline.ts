// Casts a scan as a depth buffer is filled: shape by shape, each at the rectangle of rays that bounds its image.
import { castRectangle, chooseShape } from './cast';
import { greater, lesser, pair, roughAngles } from './pairs';
import { Scan } from './scan';
import { Kind, Shape } from './shape';

/** What `roughAngles` may be off by, rad. */
const ANGLE_ERROR = 2e-5;
/** A long capsule is outlined in up to this many pieces, as its whole outline would be mostly empty. */
const MOST_PIECES = 12;

/** Up to eight points in the sensor's frame. Their convex hull, grown by a radius, holds a shape. */
const points = memory.data(8 * 24, 8);
let pointsEnd: usize = points;

export function castShapes(scan: Scan, shapes: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const shape = changetype<Shape>(shapes + i * offsetof<Shape>());
    const kind = <i32>shape.kind;
    if (kind === Kind.Capsule) castCapsule(scan, shape);
    else if (kind === Kind.Ground) {
      chooseShape(scan, shape);
      castRectangle(scan, 0, scan.columns, 0, scan.rows);
    } else if (kind === Kind.Box) {
      for (let corner = 0; corner < 8; corner++) {
        addPoint(
          scan,
          corner & 1 ? shape.x2 : shape.x,
          corner & 2 ? shape.y2 : shape.y,
          corner & 4 ? shape.z2 : shape.z,
        );
      }
      castHull(scan, shape, 0);
    } else {
      addPoint(scan, shape.x, shape.y, shape.z);
      if (kind === Kind.Cylinder) addPoint(scan, shape.x, shape.y, shape.z + shape.z2);
      if (kind === Kind.Triangle) {
        addPoint(scan, shape.x2, shape.y2, shape.z2);
        addPoint(scan, shape.x3, shape.y3, shape.z3);
      }
      castHull(scan, shape, kind === Kind.Triangle ? 0 : shape.x3);
    }
  }
}

function castCapsule(scan: Scan, shape: Shape): void {
  const radius = shape.x3;
  const dx = shape.x2 - shape.x;
  const dy = shape.y2 - shape.y;
  const dz = shape.z2 - shape.z;
  const length = norm(dx, dy, dz);
  const away = norm(shape.x + dx / 2 - scan.originX, shape.y + dy / 2 - scan.originY, shape.z + dz / 2 - scan.originZ);
  if (away - length / 2 - radius > scan.range + 1e-6) return;
  const pieceLength = greater(16 * radius, away / 2);
  const pieces = length > pieceLength ? <i32>lesser(MOST_PIECES, ceil(length / pieceLength)) : 1;
  const share = 1 / <f64>pieces;
  for (let piece = 0; piece < pieces; piece++) {
    for (let i = piece; i <= piece + 1; i++) {
      addPoint(scan, shape.x + i * share * dx, shape.y + i * share * dy, shape.z + i * share * dz);
    }
    castHull(scan, shape, radius);
  }
}

function norm(x: f64, y: f64, z: f64): f64 {
  return sqrt(x * x + y * y + z * z);
}

function addPoint(scan: Scan, x: f64, y: f64, z: f64): void {
  x -= scan.originX;
  y -= scan.originY;
  z -= scan.originZ;
  store<f64>(pointsEnd, x * scan.forwardX + y * scan.forwardY + z * scan.forwardZ);
  store<f64>(pointsEnd, x * scan.leftX + y * scan.leftY + z * scan.leftZ, 8);
  store<f64>(pointsEnd, x * scan.upX + y * scan.upY + z * scan.upZ, 16);
  pointsEnd += 24;
}

/** Casts the rays that may meet the hull, and empties it. */
function castHull(scan: Scan, shape: Shape, radius: f64): void {
  const last = pointsEnd;
  pointsEnd = points;
  if (scan.leastAhead > 0 && isBehind(last, radius)) return;
  // Bounds in cylindrical coordinates; azimuths are taken within half a turn of the first point's.
  let bottom = Infinity;
  let top = -Infinity;
  let near = Infinity;
  let far = 0.0;
  let right = 0.0;
  let left = 0.0;
  let reference = 0.0;
  for (let point = points; point < last; point += 24) {
    const x = load<f64>(point);
    const y = load<f64>(point, 8);
    const squared = x * x + y * y;
    bottom = lesser(bottom, load<f64>(point, 16) - radius);
    top = greater(top, load<f64>(point, 16) + radius);
    far = greater(far, squared);
    near = lesser(near, squared);
    for (let other = points; other < point; other += 24) near = lesser(near, squaredEdgeToAxis(x, y, other));
    const azimuth = f64x2.extract_lane(inline.always(roughAngles(f64x2.splat(y), f64x2.splat(x))), 0);
    if (point === points) reference = azimuth;
    const turn = azimuth - reference;
    const offset = turn > Math.PI ? turn - 2 * Math.PI : turn < -Math.PI ? turn + 2 * Math.PI : turn;
    // The tangent of the angle that the radius subtends, which is more than the angle.
    const half = squared > radius * radius ? radius / sqrt(squared - radius * radius) : Infinity;
    right = lesser(right, offset - half - 2 * ANGLE_ERROR);
    left = greater(left, offset + half + 2 * ANGLE_ERROR);
  }
  far = sqrt(far) + radius;
  near = sqrt(near) - radius;
  const surroundsAxis = near <= 0 || left - right >= Math.PI;
  if (surroundsAxis) near = 0;
  const height = greater(0, greater(bottom, -top));
  if (near * near + height * height > scan.range * scan.range) return;
  const rises = inline.always(roughAngles(pair(bottom, top), pair(bottom < 0 ? near : far, top > 0 ? near : far)));
  const lowest = f64x2.extract_lane(rises, 0) - ANGLE_ERROR - scan.firstElevation;
  const highest = f64x2.extract_lane(rises, 1) + ANGLE_ERROR - scan.firstElevation;
  const firstRow = <i32>greater(0, ceil(lowest / scan.elevationStep));
  const endRow = <i32>lesser(scan.rows, floor(highest / scan.elevationStep) + 1);
  if (firstRow >= endRow) return;
  for (let turns = surroundsAxis ? 1 : -1; turns <= 1; turns++) {
    const shift = reference + 2 * Math.PI * turns - scan.firstAzimuth;
    if (!surroundsAxis && (left + shift < 0 || right + shift > scan.columns * scan.azimuthStep)) continue;
    const first = surroundsAxis ? 0 : <i32>greater(0, ceil((right + shift) / scan.azimuthStep));
    const end = surroundsAxis ? scan.columns : <i32>lesser(scan.columns, floor((left + shift) / scan.azimuthStep) + 1);
    if (first >= end) continue;
    chooseShape(scan, shape);
    castRectangle(scan, first, end, firstRow, endRow);
  }
}

function isBehind(last: usize, radius: f64): bool {
  for (let point = points; point < last; point += 24) if (load<f64>(point) + radius >= 0) return false;
  return true;
}

/** The squared distance from the sensor's up axis to the segment from (x, y) to another point. */
function squaredEdgeToAxis(x: f64, y: f64, other: usize): f64 {
  const dx = load<f64>(other) - x;
  const dy = load<f64>(other, 8) - y;
  const t = lesser(1, greater(0, -(x * dx + y * dy) / (dx * dx + dy * dy + 1e-300)));
  return (x + t * dx) * (x + t * dx) + (y + t * dy) * (y + t * dy);
}
