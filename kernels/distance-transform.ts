// AssemblyScript. `npm run kernels` compiles it into src/field/transform/simd-code.ts.
// The transform of src/field/backend.ts, an axis at a time, on eight 16-bit corners at once. Distances are cut off at
// `reach`, so each pass takes the least over a short window. A store may run past a row's end: rows are written in
// order, and every buffer has spare vectors after it.

const LANES = 8;
const VECTOR = 16;
/** Corners along a tile's edge. */
const CORNERS = 17;
/** The largest squared distance. */
const MOST = 0x7fff;
/** Addresses that do not depend on the grid: a tile's values, and the middle of the table of roots. */
const TILE: usize = VECTOR;
const ROOTS: usize = TILE + 2 * CORNERS * CORNERS * CORNERS + 2 * MOST;

let sizeY: i32, sizeZ: i32, rowWords: i32, reach: i32;
/** The inner corners along each axis. */
let nx: i32, ny: i32, nz: i32;
/** Addresses. `surface` holds one layer's surface corners as rows of bits; `rows` and `layers` list those that have any. */
let bits: usize, surface: usize, rows: usize, layers: usize;
let alongX: usize, alongXY: usize, result: usize;
let top: usize;

function reserve(bytes: i32): usize {
  const address = top;
  top += (bytes + 4 * VECTOR) & -VECTOR;
  return address;
}

/** Lays out the memory for a grid. Returns where its voxels go, or 0 if there is not enough. */
export function prepare(x: i32, y: i32, z: i32, words: i32, cutOff: i32): usize {
  sizeY = y;
  sizeZ = z;
  rowWords = words;
  reach = cutOff;
  nx = x - 2 * reach + 1;
  ny = y - 2 * reach + 1;
  nz = z - 2 * reach + 1;
  top = (ROOTS + 2 * MOST + 2 * VECTOR) & -VECTOR;
  bits = reserve(4 * words * y * z);
  surface = reserve(4 * words * y);
  rows = reserve(4 * y);
  layers = reserve(4 * z);
  alongX = reserve(2 * nx * y);
  alongXY = reserve(2 * nx * ny * z);
  result = reserve(2 * nx * ny * nz);
  const lacking = i32(top >> 16) + 1 - memory.size();
  return lacking > 0 && memory.grow(lacking) < 0 ? 0 : bits;
}

/** Returns where the squared distances are. */
export function transform(): usize {
  const area = 2 * nx * ny;
  let layerCount = 0;
  let rowCount = 0;
  memory.fill(surface, 0, 4 * rowWords * sizeY);
  for (let z = 1; z < sizeZ; z++) {
    const hasChanged = findSurface(z);
    if (hasChanged) rowCount = transformRows();
    if (rowCount === 0) continue;
    const layer = alongXY + z * area;
    if (hasChanged) transformLines(alongX, rows, rowCount, nx, layer, ny);
    else memory.copy(layer, layer - area, area);
    store<i32>(layers + 4 * layerCount++, z);
  }
  transformLines(alongXY, layers, layerCount, nx * ny, result, nz);
  negateInside();
  return result;
}

/** The corners at height z that touch both free and occupied voxels. Returns whether they differ from the layer below's. */
function findSurface(z: i32): bool {
  const row = 4 * rowWords;
  const layer = row * sizeY;
  let changes: u32 = 0;
  for (let y = 1; y < sizeY; y++) {
    // The voxel before the first counts as a copy of it: corner 0 is out of every inner corner's reach.
    let anyBefore: u32 = 0;
    let allBefore: u32 = 1;
    for (let offset = y * row; offset < (y + 1) * row; offset += 4) {
      const at = bits + z * layer + offset;
      const a = load<u32>(at);
      const b = load<u32>(at - row);
      const c = load<u32>(at - layer);
      const d = load<u32>(at - layer - row);
      const some = a | b | c | d;
      const all = a & b & c & d;
      const corners = (some | (some << 1) | anyBefore) & ~(all & ((all << 1) | allBefore));
      changes |= corners ^ load<u32>(surface + offset);
      store<u32>(surface + offset, corners);
      anyBefore = some >> 31;
      allBefore = all >> 31;
    }
  }
  return changes !== 0;
}

/** Along x, by the distance to each run of surface corners. Returns the number of rows that have one. */
function transformRows(): i32 {
  const cap = i16x8.splat(i16(reach * reach));
  let rowCount = 0;
  for (let y = 1; y < sizeY; y++) {
    const row = alongX + 2 * nx * y;
    let isEmpty = true;
    for (let word = 0; word < rowWords; word++) {
      for (let left = u64(load<u32>(surface + 4 * (y * rowWords + word))); left !== 0;) {
        if (isEmpty) for (let x = 0; x < nx; x += LANES) v128.store(row + 2 * x, cap);
        isEmpty = false;
        const first = ctz(left);
        const end = ctz(left + (1 << first));
        left &= -1 << end;
        lowerNearRun(row, 32 * word + i32(first) - reach, 32 * word + i32(end) - 1 - reach);
      }
    }
    if (!isEmpty) store<i32>(rows + 4 * rowCount++, y);
  }
  return rowCount;
}

function lowerNearRun(row: usize, first: i32, last: i32): void {
  const most = i16x8.splat(i16(reach));
  for (let x = max(0, first - reach + 1) & -LANES; x < min(nx, last + reach); x += LANES) {
    const lanes = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
    const before = i16x8.sub(i16x8.splat(i16(first - x)), lanes);
    const after = i16x8.add(i16x8.splat(i16(x - last)), lanes);
    const gap = i16x8.min_s(i16x8.max_s(i16x8.max_s(before, after), i16x8.splat(0)), most);
    v128.store(row + 2 * x, i16x8.min_u(v128.load(row + 2 * x), i16x8.mul(gap, gap)));
  }
}

/** From `width` interleaved lines, in which only the listed positions hold values, to `length` corners each. */
function transformLines(source: usize, positions: usize, count: i32, width: i32, target: usize, length: i32): void {
  const cap = i16x8.splat(i16(reach * reach));
  const stride = 2 * width;
  for (let i = 0, first = positions, end = positions, last = positions + 4 * count; i < length; i++) {
    // The positions within reach.
    while (first < last && load<i32>(first) <= i) first += 4;
    while (end < last && load<i32>(end) < i + 2 * reach) end += 4;
    const middle = i + reach;
    // Three vectors at a time: a tile's whole row.
    for (let at = 0; at < stride; at += 3 * VECTOR) {
      let a = cap;
      let b = cap;
      let c = cap;
      for (let entry = first; entry < end; entry += 4) {
        const position = load<i32>(entry);
        const squared = i16x8.splat(i16((position - middle) * (position - middle)));
        const from = source + stride * position + at;
        a = i16x8.min_u(a, i16x8.add(squared, v128.load(from)));
        b = i16x8.min_u(b, i16x8.add(squared, v128.load(from, VECTOR)));
        c = i16x8.min_u(c, i16x8.add(squared, v128.load(from, 2 * VECTOR)));
      }
      const to = target + stride * i + at;
      v128.store(to, a);
      v128.store(to, b, VECTOR);
      v128.store(to, c, 2 * VECTOR);
    }
  }
}

/** A corner off the surface is inside if any one of its voxels is occupied. */
function negateInside(): void {
  const laneBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  for (let z = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      const voxels = bits + 4 * rowWords * ((z + reach) * sizeY + y + reach);
      const row = result + 2 * nx * (z * ny + y);
      for (let x = 0; x < nx; x += LANES) {
        const first = x + reach;
        const inside = (i32(load<u16>(voxels + (first >> 3))) >> (first & 7)) & ((1 << min(LANES, nx - x)) - 1);
        if (inside === 0) continue;
        const mask = i16x8.eq(v128.and(i16x8.splat(i16(inside)), laneBits), laneBits);
        v128.store(row + 2 * x, i16x8.sub(v128.xor(v128.load(row + 2 * x), mask), mask));
      }
    }
  }
}

/** Where `takeRoots` puts a tile's values. */
export function tileAddress(): usize {
  return TILE;
}

/** Where it looks up the value for a squared distance of zero. Those of the others lie before and after. */
export function rootsAddress(): usize {
  return ROOTS;
}

/** Fills a tile from the last result, beginning at its corner `start`. Returns the least squared distance. */
export function takeRoots(start: i32): i32 {
  let least = i16x8.splat(i16(MOST));
  let to = TILE;
  for (let z = 0; z < CORNERS; z++) {
    for (let y = 0; y < CORNERS; y++, to += 2 * CORNERS) {
      const from = result + 2 * (start + (z * ny + y) * nx);
      const low = v128.load(from);
      const high = v128.load(from, VECTOR);
      const last = v128.load16_splat(from, 2 * VECTOR);
      least = i16x8.min_s(i16x8.min_s(least, last), i16x8.min_s(low, high));
      const root = v128.load16_splat(ROOTS + 2 * load<i16>(from, 2 * VECTOR));
      // Far from everything, and over level ground, a row's values are all the same.
      v128.store(to, i16x8.all_true(i16x8.eq(low, last)) ? root : rootsOf(from));
      v128.store(to, i16x8.all_true(i16x8.eq(high, last)) ? root : rootsOf(from + VECTOR), VECTOR);
      v128.store16_lane(to, root, 0, 2 * VECTOR);
    }
  }
  least = i16x8.min_s(least, i16x8.shuffle(least, least, 4, 5, 6, 7, 0, 0, 0, 0));
  least = i16x8.min_s(least, i16x8.shuffle(least, least, 2, 3, 0, 0, 0, 0, 0, 0));
  return min(i16x8.extract_lane_s(least, 0), i16x8.extract_lane_s(least, 1));
}

function rootsOf(from: usize): v128 {
  let roots = v128.load16_splat(ROOTS + 2 * load<i16>(from));
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 2), roots, 1);
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 4), roots, 2);
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 6), roots, 3);
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 8), roots, 4);
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 10), roots, 5);
  roots = v128.load16_lane(ROOTS + 2 * load<i16>(from, 12), roots, 6);
  return v128.load16_lane(ROOTS + 2 * load<i16>(from, 14), roots, 7);
}
