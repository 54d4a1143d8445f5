// What a scan says of voxels, found by projecting them into it, so that no ray is ever marched. The scan's origin is in
// voxels from the centre of voxel (0, 0, 0).
import { add, both, choose, div, dot, greater, less, mul, roughAngles, sub, wholeOf } from './pairs';
import { rangeAt, Scan, VOXEL } from './scan';

/** The radius of the ball round a voxel, m. */
const VOXEL_RADIUS = 0.8660254037844386 * VOXEL;

const OUT_OF_VIEW = 0;
const CLEAR = 1;
const HIDDEN = 1 << 16;

/**
 * Some voxels, as bits, of the row that begins at (x, y, z). The answer takes their place: it has their bits where they
 * are clear, and 16 places higher where they are hidden. The rest are out of view.
 */
@unmanaged
class Row {
  x: i32;
  y: i32;
  z: i32;
  voxels: i32;
}

/** Voxels go through each stage in lots of about this many, so that the processor works on several at once. */
const LOT = 128;
const COLUMN_BYTES = 8 * (LOT + 18);
/** For each voxel of a lot: its offset from the origin, which `project` turns into its distance (m), column and row. */
const firsts = memory.data(COLUMN_BYTES, 16);
const seconds = memory.data(COLUMN_BYTES, 16);
const thirds = memory.data(COLUMN_BYTES, 16);
/** Its `Row`, and its place in that. */
const homes = memory.data(COLUMN_BYTES, 16);

const onlyRow = changetype<Row>(memory.data(offsetof<Row>(), 16));

/** Answers for the centres of one row's voxels. */
export function lookAtRow(scan: Scan, x: i32, y: i32, z: i32, voxels: i32): i32 {
  onlyRow.x = x;
  onlyRow.y = y;
  onlyRow.z = z;
  onlyRow.voxels = voxels;
  lookAtRows(scan, changetype<usize>(onlyRow), 1, false);
  return onlyRow.voxels;
}

/** Answers for the voxels' centres, or for the whole of each. */
export function lookAtRows(scan: Scan, rows: usize, count: i32, asWholes: bool): void {
  const end = rows + count * offsetof<Row>();
  for (let next = rows; next < end;) {
    let size: usize = 0;
    for (; next < end && size < 8 * LOT; next += offsetof<Row>()) size = addToLot(scan, changetype<Row>(next), size);
    project(scan, size);
    for (let at: usize = 0; at < size; at += 8) {
      const distance = load<f64>(firsts + at);
      if (distance > scan.range) continue;
      const column = load<f64>(seconds + at);
      const row = load<f64>(thirds + at);
      const sight = asWholes ? sightOfWhole(scan, distance, column, row) : sightOfCentre(scan, distance, column, row);
      load<Row>(homes + at).voxels |= sight << load<i32>(homes + at, 4);
    }
  }
}

/** Takes the size of the lot in bytes, and returns the new one. */
function addToLot(scan: Scan, row: Row, size: usize): usize {
  const dy = row.y - scan.originY;
  const dz = row.z - scan.originZ;
  for (let left = row.voxels; left !== 0; left &= left - 1, size += 8) {
    store<f64>(firsts + size, row.x + ctz(left) - scan.originX);
    store<f64>(seconds + size, dy);
    store<f64>(thirds + size, dz);
    store<Row>(homes + size, row);
    store<i32>(homes + size, ctz(left), 4);
  }
  row.voxels = 0;
  return size;
}

/** A voxel that is far out of view gets an infinite distance. */
function project(scan: Scan, size: usize): void {
  const leastAhead = both(scan.leastAhead / VOXEL);
  for (let at: usize = 0; at < size; at += 16) {
    const dx = v128.load(firsts + at);
    const dy = v128.load(seconds + at);
    const dz = v128.load(thirds + at);
    const distance = mul(both(VOXEL), f64x2.sqrt(dot(dx, dy, dz, dx, dy, dz)));
    const ahead = dot(dx, dy, dz, both(scan.forwardX), both(scan.forwardY), both(scan.forwardZ));
    const isAside = less(ahead, mul(leastAhead, distance));
    v128.store(firsts + at, choose(isAside, both(Infinity), distance));
    if (i64x2.all_true(v128.or(isAside, less(both(scan.range), distance)))) continue;
    const aside = dot(dx, dy, dz, both(scan.leftX), both(scan.leftY), both(scan.leftZ));
    const above = dot(dx, dy, dz, both(scan.upX), both(scan.upY), both(scan.upZ));
    const level = f64x2.sqrt(add(mul(ahead, ahead), mul(aside, aside)));
    const azimuth = inline.always(roughAngles(aside, ahead));
    const elevation = inline.always(roughAngles(above, level));
    v128.store(seconds + at, div(sub(azimuth, both(scan.firstAzimuth)), both(scan.azimuthStep)));
    v128.store(thirds + at, div(sub(elevation, both(scan.firstElevation)), both(scan.elevationStep)));
  }
}

/** Clear if the four rays round the voxel's centre all get that far, give or take their noise. */
function sightOfCentre(scan: Scan, distance: f64, exactColumn: f64, exactRow: f64): i32 {
  const column = wholeOf(floor(exactColumn));
  const row = wholeOf(floor(exactRow));
  distance -= scan.maxError < VOXEL / 2 ? scan.maxError : VOXEL / 2;
  const isInner = <u32>column < <u32>(scan.columns - 1) && <u32>row < <u32>(scan.rows - 1);
  return isInner
    ? sightBetween(scan, column, row, distance)
    : sightThrough(scan, column, column + 1, row, row + 1, distance);
}

/** Clear if every ray through the voxel, and the ring of rays round those, surely ends beyond it. */
function sightOfWhole(scan: Scan, distance: f64, column: f64, row: f64): i32 {
  const beyond = distance + (VOXEL_RADIUS + scan.maxError);
  if (beyond > scan.range) return OUT_OF_VIEW;
  const halfAngle = VOXEL_RADIUS / greater(distance, VOXEL_RADIUS);
  // Columns crowd together towards the poles, as the cosine of the elevation, which this stays below.
  const elevation = scan.firstElevation + row * scan.elevationStep;
  const crowding = greater(1 - 0.405285 * elevation * elevation - 0.06, halfAngle / Math.PI);
  const halfColumns = halfAngle / (crowding * scan.azimuthStep);
  const halfRows = halfAngle / scan.elevationStep;
  const firstColumn = wholeOf(floor(column - halfColumns));
  const lastColumn = wholeOf(ceil(column + halfColumns));
  return sightThrough(
    scan,
    firstColumn,
    lastColumn,
    wholeOf(floor(row - halfRows)),
    wholeOf(ceil(row + halfRows)),
    beyond,
  );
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
