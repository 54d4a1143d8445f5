// AssemblyScript. `npm run kernels` compiles it into src/field/transform/simd-code.ts.
// The transform of src/field/backend.ts, an axis at a time, on eight 16-bit corners at once. Distances are cut off at
// `reach`, so each pass takes the least over a short window. A store may run past a row's end: rows are written in
// order, and every buffer has a spare vector after it.

const LANES = 8;
const VECTOR = 16;

let sizeY: i32, sizeZ: i32, rowWords: i32, reach: i32;
/** The inner corners along each axis. */
let nx: i32, ny: i32, nz: i32;
/** Addresses. `surface` holds one layer's surface corners as rows of bits; `rows` and `layers` list those that have any. */
let bits: usize, surface: usize, rows: usize, layers: usize, nearby: usize;
let alongX: usize, alongXY: usize, result: usize;
let top: usize;

function reserve(bytes: i32): usize {
  const address = top;
  top += (bytes + 2 * VECTOR) & -VECTOR;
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
  top = VECTOR;
  bits = reserve(4 * words * y * z);
  surface = reserve(4 * words * y);
  rows = reserve(4 * y);
  layers = reserve(4 * z);
  nearby = reserve(4 * VECTOR * reach);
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
  for (let i = 0, first = 0; i < length; i++) {
    while (first < count && load<i32>(positions + 4 * first) <= i) first++;
    // For each position within reach: its squared offset in every lane, and the address of its values.
    let end = nearby;
    for (let n = first; n < count; n++, end += 2 * VECTOR) {
      const position = load<i32>(positions + 4 * n);
      const offset = position - reach - i;
      if (offset >= reach) break;
      v128.store(end, i16x8.splat(i16(offset * offset)));
      store<usize>(end, source + 2 * width * position, VECTOR);
    }
    const line = target + 2 * width * i;
    for (let at = 0; at < 2 * width; at += VECTOR) {
      let least = cap;
      for (let entry = nearby; entry < end; entry += 2 * VECTOR) {
        least = i16x8.min_u(least, i16x8.add(v128.load(entry), v128.load(load<usize>(entry, VECTOR) + at)));
      }
      v128.store(line + at, least);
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
