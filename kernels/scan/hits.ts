// Lists the voxels in which a scan's rays end.
import { add, atMost, both, floors, less, loadFloats, mul } from './pairs';
import { directions, headingOf, tiltOf } from './rays';
import { rangeAt, Scan, VOXEL } from './scan';

/** Carries an exact hit on a voxel's face into the voxel behind it, m. */
const NUDGE = 1e-5;
const THIN = 1 << 12;
const NEW_CHUNK = 1 << 13;

/** What was last listed, by a hash of the voxel: listing that again would change nothing. */
const SLOTS = 1024;
const listed = memory.data(8 * SLOTS, 8);

/**
 * The scan's origin is in voxels, and its rays have been aimed. Only hits from voxel `low` along each axis up to but not
 * including (endX, endY, endZ) count. `skipped` is 0, or has a byte for each ray that is not 0 if it is to be left out.
 * Writes integers from `list` on, at most four for each ray, and returns their end. A hit is its index in its chunk, and
 * `THIN` if it fell between the neighbouring rays. With `NEW_CHUNK`, that chunk's coordinates follow.
 */
export function listHits(scan: Scan, low: f64, endX: f64, endY: f64, endZ: f64, skipped: usize, list: usize): usize {
  const columns = scan.columns;
  const rows = scan.rows;
  const steepening = 1 + max(scan.azimuthStep, scan.elevationStep);
  const gap = VOXEL + 2 * scan.maxError;
  let lastVoxel: i64 = -1;
  let lastChunk: i64 = -1;
  memory.fill(listed, 0xff, 8 * SLOTS);
  for (let column = 0; column < columns; column++) {
    const heading = headingOf(column);
    // The edges of the image take the other side's neighbour, or themselves.
    const toLeft = 4 * rows * (column + 1 < columns ? 1 : scan.isAllRound ? 1 - columns : 0);
    const toRight = 4 * rows * (column > 0 ? -1 : scan.isAllRound ? columns - 1 : 0);
    const ranges = rangeAt(scan, column * rows);
    for (let row = 0; row < rows; row += 2) {
      const tilt = tiltOf(row);
      const lengths = mul(add(loadFloats(ranges + 4 * row), both(NUDGE)), both(1 / VOXEL));
      const w = add(both(scan.originZ), mul(lengths, directions(heading, tilt, 2)));
      let isInMap = isWithin(w, low, endZ);
      if (!v128.any_true(isInMap)) continue;
      const u = add(both(scan.originX), mul(lengths, directions(heading, tilt, 0)));
      const v = add(both(scan.originY), mul(lengths, directions(heading, tilt, 1)));
      isInMap = v128.and(isInMap, v128.and(isWithin(u, low, endX), isWithin(v, low, endY)));
      const xs = floors(u);
      const ys = floors(v);
      const zs = floors(w);
      const voxels = v128.or(lowBits(xs), v128.or(i64x2.shl(lowBits(ys), 20), i64x2.shl(lowBits(zs), 40)));
      for (let lanes = i64x2.bitmask(isInMap); lanes !== 0; lanes &= lanes - 1) {
        const lane = ~lanes & 1;
        if (skipped !== 0 && load<u8>(skipped + column * rows + row + lane) !== 0) continue;
        const voxel = select(i64x2.extract_lane(voxels, 1), i64x2.extract_lane(voxels, 0), lane);
        if (voxel === lastVoxel) continue;
        lastVoxel = voxel;
        const at = ranges + 4 * (row + lane);
        const behind = load<f32>(at) * steepening + gap;
        const isInner = i32(row + lane > 0) & i32(row + lane < rows - 1);
        const isThin = areBeyond(at + toLeft, at + toRight, behind) | (isInner & areBeyond(at - 4, at + 4, behind));
        const slot = listed + 8 * ((<u32>(voxel ^ (voxel >> 30)) * 0x9e3779b1) >>> 22);
        const entry = (voxel << 1) | isThin;
        if (load<i64>(slot) === entry) continue;
        store<i64>(slot, entry);
        const hit = (<i32>((voxel & 15) | ((voxel >> 16) & 0xf0) | ((voxel >> 32) & 0xf00))) | (isThin * THIN);
        const chunk = voxel & ~0xf0000f0000f;
        store<i32>(list, chunk === lastChunk ? hit : hit | NEW_CHUNK);
        store<i32>(list, laneOf(xs, lane) >> 4, 4);
        store<i32>(list, laneOf(ys, lane) >> 4, 8);
        store<i32>(list, laneOf(zs, lane) >> 4, 12);
        list += select(4, 16, chunk === lastChunk);
        lastChunk = chunk;
      }
    }
  }
  return list;
}

function isWithin(values: v128, low: f64, end: f64): v128 {
  return v128.and(atMost(both(low), values), less(values, both(end)));
}

/** Twenty bits tell apart the voxels of 100 km. */
function lowBits(integers: v128): v128 {
  return v128.and(integers, i64x2.splat(0xfffff));
}

function laneOf(integers: v128, lane: i32): i32 {
  return select(i32x4.extract_lane(integers, 2), i32x4.extract_lane(integers, 0), lane);
}

function areBeyond(one: usize, other: usize, distance: f64): i32 {
  return i32(load<f32>(one) > distance) & i32(load<f32>(other) > distance);
}
