import { PER_METRE, TILE } from '../field/lattice.js';
import { rowMask, type Chunk } from '../field/occupancy.js';
import { voxelise } from '../field/voxelise.js';
import { cross, distance, lerp, norm, scale, sub, type Box3, type Vec3 } from '../math/vec3.js';
import { shapeBounds, signedDistance } from '../world/geometry.js';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import type { Obstacle, Shape } from '../world/obstacle.js';
import { grouped } from '../world/text.js';
import { MAP_LIMITS } from './map-options.js';

const CHUNK_EDGE = TILE / PER_METRE;
/** Large shapes may visit each chunk this often, on average, before the map is called too large. */
const MOST_VISITS = 20 * MAP_LIMITS.chunks;

export const tooLarge = (what: string): InputError =>
  new InputError(`${what}; crop it with --bounds, coarsen it with --voxel, or check --unit`);

/** Takes the first run of voxels left in a row out of a chunk, with the rows and layers beside it that share the run. */
function takeBox(chunk: Chunk, y: number, z: number): [Vec3, Vec3] {
  const row = chunk[z * TILE + y];
  const x = 31 - Math.clz32(row & -row);
  let [xEnd, yEnd, zEnd] = [x + 1, y + 1, z + 1];
  while (row & (1 << xEnd)) xEnd++;
  const run = rowMask(x, xEnd - 1);
  const hasRun = (bits: number): boolean => (bits & run) === run;
  while (yEnd < TILE && hasRun(chunk[z * TILE + yEnd])) yEnd++;
  while (zEnd < TILE && chunk.subarray(zEnd * TILE + y, zEnd * TILE + yEnd).every(hasRun)) zEnd++;
  for (let k = z; k < zEnd; k++) for (let j = y; j < yEnd; j++) chunk[k * TILE + j] &= ~run;
  return [
    [x, y, z],
    [xEnd, yEnd, zEnd],
  ];
}

/**
 * The voxels that a map touches, on the world's lattice, where the distance field is exact. Shapes are shrunk by
 * `coarseness`, the voxel's edge in the field's voxels, so that the field's own voxeliser serves for every size.
 */
export class VoxelSet {
  private readonly chunks = new Map<number, { corner: Vec3; bits: Chunk }>();
  /** The region in chunks, both ends included. */
  private readonly first: Vec3;
  private readonly last: Vec3;
  private visits = 0;

  /** Chunks outside `region` stay empty. */
  constructor(
    region: Box3,
    private readonly coarseness: number,
  ) {
    const toChunks = (p: Vec3): Vec3 => p.map((x) => Math.floor(x / coarseness / CHUNK_EDGE)) as Vec3;
    this.first = sub(toChunks(region.min), [1, 1, 1]);
    this.last = sub(toChunks(region.max), [-1, -1, -1]);
  }

  addPoint(x: number, y: number, z: number): void {
    const perMetre = PER_METRE / this.coarseness;
    const [i, j, k] = [Math.floor(x * perMetre), Math.floor(y * perMetre), Math.floor(z * perMetre)];
    const bits = this.chunkAt(Math.floor(i / TILE), Math.floor(j / TILE), Math.floor(k / TILE));
    if (bits) bits[(k & (TILE - 1)) * TILE + (j & (TILE - 1))] |= 1 << (i & (TILE - 1));
  }

  /** Whether at least `count` voxels are marked within `reach` (m) of a point's, along each axis. */
  isCrowded(point: Vec3, reach: number, count: number): boolean {
    const perMetre = PER_METRE / this.coarseness;
    const [x, y, z] = point.map((at) => Math.floor(at * perMetre));
    const steps = Math.floor(reach * perMetre + 1e-6) + 1;
    for (let k = z - steps; k <= z + steps; k++) {
      for (let j = y - steps; j <= y + steps; j++) {
        for (let i = x - steps; i <= x + steps; i++) {
          const chunk = this.chunks.get(this.keyOf(Math.floor(i / TILE), Math.floor(j / TILE), Math.floor(k / TILE)));
          const row = chunk?.bits[(k & (TILE - 1)) * TILE + (j & (TILE - 1))] ?? 0;
          if (row & (1 << (i & (TILE - 1))) && --count === 0) return true;
        }
      }
    }
    return false;
  }

  addBox({ min, max }: Box3): void {
    const shape: Shape = { type: 'box', min: this.shrunk(min), max: this.shrunk(max) };
    const [from, to] = this.chunksOf(shape);
    this.checkRoomFor(sub(to, from).reduce((count, side) => count * Math.max(0, side + 1), 1));
    this.fill(shape, from, to);
  }

  addTriangle(...corners: [Vec3, Vec3, Vec3]): void {
    const [a, b, c] = corners.map((corner) => this.shrunk(corner));
    const shape: Shape = { type: 'triangle', a, b, c };
    const [from, to] = this.chunksOf(shape);
    const [across, along] = sub(to, from).sort((p, q) => q - p);
    this.checkRoomFor(Math.min(across * along, norm(cross(sub(b, a), sub(c, a))) / (2 * CHUNK_EDGE * CHUNK_EDGE)));
    this.fill(shape, from, to);
  }

  /** Empties the set into boxes, merged greedily within each chunk, that cover exactly its voxels. */
  takeBoxes(): { boxes: Obstacle[]; voxels: number } {
    const boxes: Obstacle[] = [];
    let voxels = 0;
    for (const [, { corner, bits }] of [...this.chunks].sort(([a], [b]) => a - b)) {
      const toMetres = (p: Vec3): Vec3 =>
        p.map((x, axis) => ((corner[axis] + x) * this.coarseness) / PER_METRE) as Vec3;
      for (let row = 0; row < bits.length; row++) {
        while (bits[row] !== 0) {
          const [min, max] = takeBox(bits, row % TILE, Math.floor(row / TILE));
          voxels += sub(max, min).reduce((volume, side) => volume * side);
          boxes.push({ type: 'box', min: toMetres(min), max: toMetres(max) });
        }
      }
      if (boxes.length > LEVEL_LIMITS.obstacles) {
        throw tooLarge(`the map makes more boxes than the limit of ${grouped(LEVEL_LIMITS.obstacles)}`);
      }
    }
    return { boxes, voxels };
  }

  private shrunk(point: Vec3): Vec3 {
    return scale(point, 1 / this.coarseness);
  }

  /** The chunks that a shape may touch, with a hair to spare for what lies on their faces. */
  private chunksOf(shape: Shape): [Vec3, Vec3] {
    const { min, max } = shapeBounds(shape);
    return [
      min.map((x, axis) => Math.max(this.first[axis], Math.floor(x / CHUNK_EDGE - 1e-5))) as Vec3,
      max.map((x, axis) => Math.min(this.last[axis], Math.floor(x / CHUNK_EDGE + 1e-5))) as Vec3,
    ];
  }

  /** Halves a block of chunks until each part is one chunk, or out of the shape's reach. */
  private fill(shape: Shape, from: Vec3, to: Vec3): void {
    const sides = sub(to, from);
    if (Math.min(...sides) < 0) return;
    const axis = sides.indexOf(Math.max(...sides));
    if (sides[axis] === 0) return voxelise(shape, this.chunkAt(...from)!, scale(from, TILE));
    if (sides[axis] > 1 && ++this.visits > MOST_VISITS) throw tooLarge('the map has too many large surfaces');
    const middle = from[axis] + Math.floor(sides[axis] / 2);
    for (const [low, high] of [
      [from, to.with(axis, middle)],
      [from.with(axis, middle + 1), to],
    ] as Vec3[][]) {
      const [min, max] = [scale(low, CHUNK_EDGE), scale(sub(high, [-1, -1, -1]), CHUNK_EDGE)];
      if (signedDistance(shape, ...lerp(min, max, 0.5)) <= 0.501 * distance(min, max)) this.fill(shape, low, high);
    }
  }

  private checkRoomFor(chunks: number): void {
    if (chunks > MAP_LIMITS.chunks) throw tooLarge('the map covers too much space');
  }

  /** −1 outside the region. */
  private keyOf(i: number, j: number, k: number): number {
    const { first, last } = this;
    if (i < first[0] || i > last[0] || j < first[1] || j > last[1] || k < first[2] || k > last[2]) return -1;
    return i - first[0] + (last[0] - first[0] + 1) * (j - first[1] + (last[1] - first[1] + 1) * (k - first[2]));
  }

  private chunkAt(i: number, j: number, k: number): Chunk | undefined {
    const key = this.keyOf(i, j, k);
    if (key < 0) return undefined;
    let chunk = this.chunks.get(key);
    if (!chunk) {
      this.checkRoomFor(this.chunks.size + 1);
      this.chunks.set(key, (chunk = { corner: scale([i, j, k], TILE), bits: new Uint16Array(TILE * TILE) }));
    }
    return chunk.bits;
  }
}
