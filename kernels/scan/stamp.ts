// The least squared distance from each of a block's 5 × 5 × 5 corners to some voxels: see src/field/stamp.ts. The 25
// rows of corners along x lie side by side in four vectors of eight 16-bit lanes, y fastest.

/** For each x, 32 lanes. Out of reach is 0xffff. */
const squares = memory.data(5 * 64, 16);
const gapsX = memory.data(16, 16);

export function stampedSquares(): usize {
  return squares;
}

/**
 * Each voxel is six integers: its position from the block's first corner, then for each axis the first corner that it
 * may lower and, 8 bits higher, the last. Returns the work done, in corners: one for each of a voxel's rows, or all its
 * corners if the row is within reach.
 */
export function stampVoxels(voxels: usize, count: i32, reach: i32): i32 {
  const cap = i16x8.splat(<i16>(reach * reach));
  let corners = 0;
  for (let at: usize = 0; at < 5 * 64; at += 16) v128.store(squares + at, i16x8.splat(-1));
  for (let voxel = voxels, end = voxels + 24 * count; voxel < end; voxel += 24) {
    const x = load<i32>(voxel);
    const firstX = load<u8>(voxel, 12);
    const lastX = load<u8>(voxel, 13);
    v128.store(gapsX, inline.always(squaredGaps(voxel)));
    const ys = inline.always(squaredGaps(voxel + 4));
    const zs = inline.always(squaredGaps(voxel + 8));
    const a = i16x8.add_sat_u(
      v128.shuffle<i16>(ys, ys, 0, 1, 2, 3, 4, 0, 1, 2),
      v128.shuffle<i16>(zs, zs, 0, 0, 0, 0, 0, 1, 1, 1),
    );
    const b = i16x8.add_sat_u(
      v128.shuffle<i16>(ys, ys, 3, 4, 0, 1, 2, 3, 4, 0),
      v128.shuffle<i16>(zs, zs, 1, 1, 2, 2, 2, 2, 2, 3),
    );
    const c = i16x8.add_sat_u(
      v128.shuffle<i16>(ys, ys, 1, 2, 3, 4, 0, 1, 2, 3),
      v128.shuffle<i16>(zs, zs, 3, 3, 3, 3, 4, 4, 4, 4),
    );
    const d = i16x8.add_sat_u(
      v128.shuffle<i16>(ys, ys, 4, 7, 7, 7, 7, 7, 7, 7),
      v128.shuffle<i16>(zs, zs, 4, 4, 4, 4, 4, 4, 4, 4),
    );
    for (let i: i32 = firstX; i <= <i32>lastX; i++) {
      const along = v128.load16_splat(gapsX + 2 * i);
      lower(squares + 64 * i, a, along);
      lower(squares + 64 * i + 16, b, along);
      lower(squares + 64 * i + 32, c, along);
      lower(squares + 64 * i + 48, d, along);
    }
    const nearest = v128.load16_splat(gapsX + 2 * min<i32>(lastX, max<i32>(firstX, x)));
    const rows = spanOf(voxel + 4) * spanOf(voxel + 8);
    const rowsInReach = inline.always(countBelow(a, b, nearest, cap) + countBelow(c, d, nearest, cap));
    corners += rows + rowsInReach * (<i32>lastX - firstX);
  }
  return corners;
}

/** Along one axis, from a voxel to each corner that it may lower. The other lanes are out of reach. */
function squaredGaps(axis: usize): v128 {
  const corners = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  const voxel = v128.load16_splat(axis);
  const gaps = i16x8.max_s(i16x8.sub(voxel, corners), i16x8.sub(i16x8.sub(corners, voxel), i16x8.splat(1)));
  const isBefore = i16x8.lt_s(corners, i16x8.splat(load<u8>(axis, 12)));
  const isAfter = i16x8.gt_s(corners, i16x8.splat(load<u8>(axis, 13)));
  return v128.or(i16x8.mul(gaps, gaps), v128.or(isBefore, isAfter));
}

function spanOf(axis: usize): i32 {
  return <i32>load<u8>(axis, 13) - load<u8>(axis, 12) + 1;
}

function lower(address: usize, across: v128, along: v128): void {
  v128.store(address, i16x8.min_u(v128.load(address), i16x8.add_sat_u(across, along)));
}

function countBelow(first: v128, second: v128, along: v128, cap: v128): i32 {
  const isBelow = i16x8.lt_u(i16x8.add_sat_u(first, along), cap);
  return popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(isBelow, i16x8.lt_u(i16x8.add_sat_u(second, along), cap))));
}
