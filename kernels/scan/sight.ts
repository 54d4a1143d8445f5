// What a scan says of voxels, found by projecting them into it, so that no ray is ever marched. The scan's origin is in
// voxels from the centre of voxel (0, 0, 0). Voxels are given as bits of the row that begins at (x, y, z). The answer
// has their bits where they are clear, and 16 places higher where they are hidden. The rest are out of view.
import { add, both, div, dot, less, mul, pair, roughAngles, sub } from './pairs';
import { rangeAt, Scan, VOXEL } from './scan';

/** The radius of the ball round a voxel, m. */
const VOXEL_RADIUS = 0.8660254037844386 * VOXEL;

const OUT_OF_VIEW = 0;
const CLEAR = 1;
const HIDDEN = 1 << 16;

/** For each voxel of the row: its distance (m), column and row. */
const distances = memory.data(8 * 17, 16);
const columns = memory.data(8 * 17, 16);
const rows = memory.data(8 * 17, 16);

/** Clear if the four rays round the voxel's centre all get that far, give or take their noise. */
export function sightsOfCentres(scan: Scan, x: i32, y: i32, z: i32, voxels: i32): i32 {
  const slack = scan.maxError < VOXEL / 2 ? scan.maxError : VOXEL / 2;
  let sights = 0;
  for (let left = project(scan, x, y, z, voxels); left !== 0; left &= left - 1) {
    const i = ctz(left);
    const column = <i32>floor(load<f64>(columns + 8 * i));
    const row = <i32>floor(load<f64>(rows + 8 * i));
    const distance = load<f64>(distances + 8 * i) - slack;
    const isInner = <u32>column < <u32>(scan.columns - 1) && <u32>row < <u32>(scan.rows - 1);
    sights |=
      (isInner
        ? sightBetween(scan, column, row, distance)
        : sightThrough(scan, column, column + 1, row, row + 1, distance)) << i;
  }
  return sights;
}

/** Clear if every ray through the voxel, and the ring of rays round those, surely ends beyond it. */
export function sightsOfWholes(scan: Scan, x: i32, y: i32, z: i32, voxels: i32): i32 {
  let sights = 0;
  for (let left = project(scan, x, y, z, voxels); left !== 0; left &= left - 1) {
    const i = ctz(left);
    const distance = load<f64>(distances + 8 * i);
    const beyond = distance + (VOXEL_RADIUS + scan.maxError);
    if (beyond > scan.range) continue;
    const column = load<f64>(columns + 8 * i);
    const row = load<f64>(rows + 8 * i);
    const halfAngle = VOXEL_RADIUS / max(distance, VOXEL_RADIUS);
    // Columns crowd together towards the poles, as the cosine of the elevation, which this stays below.
    const elevation = scan.firstElevation + row * scan.elevationStep;
    const crowding = max(1 - 0.405285 * elevation * elevation - 0.06, halfAngle / Math.PI);
    const halfColumns = halfAngle / (crowding * scan.azimuthStep);
    const halfRows = halfAngle / scan.elevationStep;
    const firstColumn = <i32>floor(column - halfColumns);
    const lastColumn = <i32>ceil(column + halfColumns);
    sights |=
      sightThrough(scan, firstColumn, lastColumn, <i32>floor(row - halfRows), <i32>ceil(row + halfRows), beyond) << i;
  }
  return sights;
}

/** Returns the voxels that were projected: not those whose centres are out of range, or far out of view. */
function project(scan: Scan, x: i32, y: i32, z: i32, voxels: i32): i32 {
  const dy = both(y - scan.originY);
  const dz = both(z - scan.originZ);
  const leastAhead = both(scan.leastAhead / VOXEL);
  let projected = 0;
  for (let left = voxels; left !== 0;) {
    const i = ctz(left);
    left &= ~(3 << i);
    const dx = sub(pair(x + i, x + i + 1), both(scan.originX));
    const distance = mul(both(VOXEL), f64x2.sqrt(dot(dx, dy, dz, dx, dy, dz)));
    const ahead = dot(dx, dy, dz, both(scan.forwardX), both(scan.forwardY), both(scan.forwardZ));
    const missed = i64x2.bitmask(v128.or(less(both(scan.range), distance), less(ahead, mul(leastAhead, distance))));
    if (missed === 3) continue;
    projected |= (missed ^ 3) << i;
    const aside = dot(dx, dy, dz, both(scan.leftX), both(scan.leftY), both(scan.leftZ));
    const above = dot(dx, dy, dz, both(scan.upX), both(scan.upY), both(scan.upZ));
    const level = f64x2.sqrt(add(mul(ahead, ahead), mul(aside, aside)));
    const azimuth = inline.always(roughAngles(aside, ahead));
    const elevation = inline.always(roughAngles(above, level));
    v128.store(distances + 8 * i, distance);
    v128.store(columns + 8 * i, div(sub(azimuth, both(scan.firstAzimuth)), both(scan.azimuthStep)));
    v128.store(rows + 8 * i, div(sub(elevation, both(scan.firstElevation)), both(scan.elevationStep)));
  }
  return projected & voxels;
}

/** As `sightThrough`, for two columns and two rows within the image. */
function sightBetween(scan: Scan, column: i32, row: i32, distance: f64): i32 {
  const address = rangeAt(scan, column * scan.rows + row);
  const near = f64x2.promote_low_f32x4(v128.load64_zero(address));
  const next = f64x2.promote_low_f32x4(v128.load64_zero(address + 4 * scan.rows));
  if (v128.any_true(v128.or(less(near, both(distance)), less(next, both(distance))))) return HIDDEN;
  if (!scan.hasDropouts) return CLEAR;
  const readings = popcnt(i64x2.bitmask(f64x2.eq(near, near)) | (i64x2.bitmask(f64x2.eq(next, next)) << 2));
  return readings < 2 ? OUT_OF_VIEW : CLEAR;
}

/** Whether the rays of a rectangle all reach a distance. At least half must have given a reading. */
function sightThrough(scan: Scan, firstColumn: i32, lastColumn: i32, firstRow: i32, lastRow: i32, distance: f64): i32 {
  const count = scan.columns;
  if (!scan.isAllRound && (firstColumn < 0 || lastColumn >= count)) return OUT_OF_VIEW;
  if (!scan.isPoleToPole && (firstRow < 0 || lastRow >= scan.rows)) return OUT_OF_VIEW;
  const low = min(scan.rows - 1, max(0, firstRow));
  const high = max(0, min(scan.rows - 1, lastRow));
  let majority = 0;
  for (let column = firstColumn; column <= lastColumn; column++) {
    const start = scan.rows * (column < 0 ? column + count : column >= count ? column - count : column);
    for (let row = low; row <= high; row++) {
      const range = load<f32>(rangeAt(scan, start + row));
      if (range < distance) return HIDDEN;
      majority += isNaN(range) ? -1 : 1;
    }
  }
  return majority < 0 ? OUT_OF_VIEW : CLEAR;
}
