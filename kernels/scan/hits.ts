// Lists the voxels in which a scan's rays end. A hit is two integers. The first has the voxel's index in its chunk
// (12 bits), whether the hit fell between the neighbouring rays (1 bit), and the chunk's z. The second has the chunk's x
// and y, 16 bits each. Chunks count from the sensor's, and may be negative.
import { add, atMost, both, less, loadFloats, lowHalves, mul, TO_INTEGER } from './pairs';
import { directions, headingOf, tiltOf } from './rays';
import { rangeAt, Scan, VOXEL } from './scan';

/** Carries an exact hit on a voxel's face into the voxel behind it, m. */
const NUDGE = 1e-5;
const THIN = 1 << 12;
/** In a chunk that is out of any sensor's range. */
const NO_HIT: i64 = 1 << 62;

/** The hit last listed, by a hash of its voxel: listing that again would change nothing. */
const SLOTS = 1024;
const listed = memory.data(8 * SLOTS, 8);

/** The voxels that count, along x, y and z: from `lowest` up to but not including these. */
let lowest: v128, endsX: v128, endsY: v128, endsZ: v128;

/**
 * The scan's origin is in voxels, and its rays have been aimed. `skipped` is 0, or has a byte for each ray that is not 0
 * if it is to be left out. Writes hits from `list` on, which has room for one a ray and four more, and returns their end.
 */
export function listHits(scan: Scan, low: f64, endX: f64, endY: f64, endZ: f64, skipped: usize, list: usize): usize {
  lowest = both(low);
  endsX = both(endX);
  endsY = both(endY);
  endsZ = both(endZ);
  const end = locateHits(scan, skipped, list);
  for (let slot = 0; slot < SLOTS; slot++) store<i64>(listed + 8 * slot, NO_HIT);
  // Of the rays that end in one voxel in a row, the first counts. There is no branch here: none could be predicted.
  let kept = list;
  let lastVoxel = NO_HIT;
  for (let at = list; at < end; at += 8) {
    const hit = load<i64>(at);
    const voxel = hit & ~THIN;
    const slot = listed + 8 * ((<u32>(voxel ^ (voxel >> 19)) * 0x9e3779b1) >>> 22);
    const before = load<i64>(slot);
    const after = select(before, hit, voxel === lastVoxel);
    store<i64>(slot, after);
    store<i64>(kept, hit);
    kept += 8 * i32(after !== before);
    lastVoxel = voxel;
  }
  return kept;
}

/** Lists the hit of every ray that counts, four rays at a time. */
function locateHits(scan: Scan, skipped: usize, list: usize): usize {
  const columns = scan.columns;
  const rows = scan.rows;
  const originX = both(scan.originX);
  const originY = both(scan.originY);
  const originZ = both(scan.originZ);
  const shiftX = both(TO_INTEGER - 16 * floor(scan.originX / 16));
  const shiftY = both(TO_INTEGER - 16 * floor(scan.originY / 16));
  const shiftZ = both(TO_INTEGER - 16 * floor(scan.originZ / 16));
  const steepening = both(1 + max(scan.azimuthStep, scan.elevationStep));
  const gap = both(VOXEL + 2 * scan.maxError);
  for (let column = 0; column < columns; column++) {
    const heading = headingOf(column);
    // The edges of the image take the other side's neighbour, or themselves.
    const toLeft = 4 * rows * (column + 1 < columns ? 1 : scan.isAllRound ? 1 - columns : 0);
    const toRight = 4 * rows * (column > 0 ? -1 : scan.isAllRound ? columns - 1 : 0);
    for (let row = 0, at = rangeAt(scan, column * rows); row < rows; row += 4, at += 16) {
      if (!v128.any_true(f32x4.lt(v128.load(at), f32x4.splat(Infinity)))) continue;
      const tilt = tiltOf(row);
      const nextTilt = tiltOf(row + 2);
      const ranges = loadFloats(at);
      const nextRanges = loadFloats(at + 8);
      const lengths = mul(add(ranges, both(NUDGE)), both(1 / VOXEL));
      const nextLengths = mul(add(nextRanges, both(NUDGE)), both(1 / VOXEL));
      const w = add(originZ, mul(lengths, directions(heading, tilt, 2)));
      const nextW = add(originZ, mul(nextLengths, directions(heading, nextTilt, 2)));
      let counts = inline.always(areWithin(w, nextW, endsZ));
      if (!v128.any_true(counts)) continue;
      const u = add(originX, mul(lengths, directions(heading, tilt, 0)));
      const nextU = add(originX, mul(nextLengths, directions(heading, nextTilt, 0)));
      const v = add(originY, mul(lengths, directions(heading, tilt, 1)));
      const nextV = add(originY, mul(nextLengths, directions(heading, nextTilt, 1)));
      counts = v128.and(counts, inline.always(v128.and(areWithin(u, nextU, endsX), areWithin(v, nextV, endsY))));
      let lanes = i32x4.bitmask(counts);
      if (skipped !== 0) lanes &= i8x16.bitmask(i8x16.eq(v128.load(skipped + column * rows + row), i8x16.splat(0)));

      const behind = add(mul(ranges, steepening), gap);
      const nextBehind = add(mul(nextRanges, steepening), gap);
      const laneRows = i32x4.add(i32x4.splat(row), i32x4(0, 1, 2, 3));
      const isInner = v128.and(i32x4.gt_s(laneRows, i32x4.splat(0)), i32x4.lt_s(laneRows, i32x4.splat(rows - 1)));
      const isNarrow = inline.always(areBeyond(at + toLeft, at + toRight, behind, nextBehind));
      const isFlat = v128.and(isInner, inline.always(areBeyond(at - 4, at + 4, behind, nextBehind)));

      const x = inline.always(voxelsOf(u, nextU, shiftX));
      const y = inline.always(voxelsOf(v, nextV, shiftY));
      const z = inline.always(voxelsOf(w, nextW, shiftZ));
      let first = v128.or(inChunk(x, 0), v128.or(inChunk(y, 4), inChunk(z, 8)));
      first = v128.or(first, i32x4.shl(i32x4.shr_u(v128.or(isNarrow, isFlat), 31), 12));
      first = v128.or(first, i32x4.shl(i32x4.shr_s(z, 4), 13));
      const second = v128.or(i32x4.shr_u(i32x4.shl(x, 12), 16), i32x4.shl(i32x4.shr_s(y, 4), 16));
      list = inline.always(append(list, v128.shuffle<i32>(first, second, 0, 4, 1, 5), lanes));
      list = inline.always(append(list, v128.shuffle<i32>(first, second, 2, 6, 3, 7), lanes >> 2));
    }
  }
  return list;
}

function areWithin(values: v128, next: v128, ends: v128): v128 {
  return lowHalves(
    v128.and(atMost(lowest, values), less(values, ends)),
    v128.and(atMost(lowest, next), less(next, ends)),
  );
}

/** For four rays, whether the ranges at both addresses are greater than their distances. */
function areBeyond(one: usize, other: usize, distances: v128, next: v128): v128 {
  return lowHalves(
    v128.and(less(distances, loadFloats(one)), less(distances, loadFloats(other))),
    v128.and(less(next, loadFloats(one + 8)), less(next, loadFloats(other + 8))),
  );
}

function voxelsOf(values: v128, next: v128, shift: v128): v128 {
  return lowHalves(add(f64x2.floor(values), shift), add(f64x2.floor(next), shift));
}

function inChunk(voxels: v128, place: i32): v128 {
  return i32x4.shr_u(i32x4.shl(voxels, 28), 28 - place);
}

/** Keeps those of two hits whose bit is set. */
function append(list: usize, hits: v128, bits: i32): usize {
  v128.store64_lane(list, hits, 0);
  list += 8 * (bits & 1);
  v128.store64_lane(list, hits, 1);
  return list + 4 * (bits & 2);
}
