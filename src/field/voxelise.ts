import { addScaled, clamp, sub, type Box3, type Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';
import { PER_METRE, TILE } from './lattice.js';
import { rowMask, type Chunk } from './occupancy.js';

// Lengths here are in voxels, from the chunk's corner. Every shape is convex, so it fills one span of each row.

/** An overlap shallower than this (1 µm) does not occupy a voxel. */
const GRAZE = 1e-5;

const lastVoxel = (high: number): number => Math.ceil(high - GRAZE) - 1;
/** Something flat that lies on a boundary takes the voxel below it. */
const firstVoxel = (low: number, high: number): number => Math.min(Math.floor(low + GRAZE), lastVoxel(high));
const firstInChunk = (low: number, high: number): number => Math.max(0, firstVoxel(low, high));
const lastInChunk = (high: number): number => Math.min(TILE - 1, lastVoxel(high));
const spanMask = (low: number, high: number): number => rowMask(firstVoxel(low, high), lastVoxel(high));
/** How far x lies beyond the voxel that begins at `start`: negative before it, zero in it. */
const beyond = (x: number, start: number): number => (x < start ? x - start : Math.max(0, x - start - 1));

function markBox(chunk: Chunk, min: Vec3, max: Vec3): void {
  const mask = spanMask(min[0], max[0]);
  for (let z = firstInChunk(min[2], max[2]); z <= lastInChunk(max[2]); z++) {
    for (let y = firstInChunk(min[1], max[1]); y <= lastInChunk(max[1]); y++) chunk[z * TILE + y] |= mask;
  }
}

/** Marks a disc in the layers from `firstZ` to `lastZ`. */
function markDisc(chunk: Chunk, center: Vec3, radius: number, firstZ: number, lastZ: number): void {
  for (let y = firstInChunk(center[1] - radius, center[1] + radius); y <= lastInChunk(center[1] + radius); y++) {
    const dy = beyond(center[1], y);
    const half = Math.sqrt(Math.max(0, radius * radius - dy * dy));
    const mask = spanMask(center[0] - half, center[0] + half);
    for (let z = firstZ; z <= lastZ; z++) chunk[z * TILE + y] |= mask;
  }
}

function markSphere(chunk: Chunk, center: Vec3, radius: number): void {
  for (let z = firstInChunk(center[2] - radius, center[2] + radius); z <= lastInChunk(center[2] + radius); z++) {
    const dz = beyond(center[2], z);
    markDisc(chunk, center, Math.sqrt(Math.max(0, radius * radius - dz * dz)), z, z);
  }
}

/**
 * The capsule being marked: its start (0…2), run (3…5) and radius (6); then, for x, y and z, where the part of its
 * segment that is near enough begins and ends (t, 7…12). Numbers passed between functions would each be allocated.
 */
const capsule = new Float64Array(13).fill(1, 12);

/** Half the slope in t of the squared distance from the segment's point t to a voxel. It is piecewise linear and rises. */
const gapSlope = (x: number, y: number, z: number, t: number): number =>
  capsule[3] * beyond(capsule[0] + t * capsule[3], x) +
  capsule[4] * beyond(capsule[1] + t * capsule[4], y) +
  capsule[5] * beyond(capsule[2] + t * capsule[5], z);

/** The least of that squared distance for t from 0 to 1. */
function squaredGap(x: number, y: number, z: number): number {
  let low = 0;
  let high = 1;
  for (let face = 0; face < 6; face++) {
    const axis = face >> 1;
    const kink = ((axis === 0 ? x : axis === 1 ? y : z) + (face & 1) - capsule[axis]) / capsule[3 + axis];
    if (!(kink > low && kink < high)) continue;
    if (gapSlope(x, y, z, kink) < 0) low = kink;
    else high = kink;
  }
  const atLow = gapSlope(x, y, z, low);
  const atHigh = gapSlope(x, y, z, high);
  const t = atLow >= 0 ? low : atHigh <= 0 ? high : low + ((high - low) * atLow) / (atLow - atHigh);
  const dx = beyond(capsule[0] + t * capsule[3], x);
  const dy = beyond(capsule[1] + t * capsule[4], y);
  const dz = beyond(capsule[2] + t * capsule[5], z);
  return dx * dx + dy * dy + dz * dz;
}

/**
 * Zero if the capsule overlaps a voxel. Otherwise, how many voxels it surely misses from there along x, in the direction
 * `step` (±1). The segment's nearest point to the voxel's centre mostly settles that.
 */
function missesFrom(x: number, y: number, z: number, step: number): number {
  const radius = capsule[6];
  const ax = capsule[3];
  const ay = capsule[4];
  const az = capsule[5];
  const cx = x + 0.5 - capsule[0];
  const cy = y + 0.5 - capsule[1];
  const cz = z + 0.5 - capsule[2];
  const share = (cx * ax + cy * ay + cz * az) / (ax * ax + ay * ay + az * az);
  const t = share > 1 ? 1 : share > 0 ? share : 0;
  const dx = Math.abs(cx - t * ax);
  const dy = Math.abs(cy - t * ay);
  const dz = Math.abs(cz - t * az);
  const squared = dx * dx + dy * dy + dz * dz;
  // The plane through that point, square to the way to the centre, has all of the segment behind it.
  const excess = squared - 0.5 * (dx + dy + dz) - (radius + GRAZE) * Math.sqrt(squared);
  if (excess > 0) return step * (cx - t * ax) >= 0 || excess > TILE * dx ? TILE : Math.ceil(excess / dx) | 0;
  const gx = dx > 0.5 ? dx - 0.5 : 0;
  const gy = dy > 0.5 ? dy - 0.5 : 0;
  const gz = dz > 0.5 ? dz - 0.5 : 0;
  if (gx * gx + gy * gy + gz * gz < radius * (radius - GRAZE)) return 0;
  return squaredGap(x, y, z) <= radius * radius ? 0 : 1;
}

/** The part of a convex polygon with `side·(p[axis] − limit) ≥ 0`. */
function clipToSide(points: Vec3[], axis: number, limit: number, side: number): Vec3[] {
  if (points.every((point) => side * (point[axis] - limit) >= 0)) return points;
  const kept: Vec3[] = [];
  points.forEach((point, i) => {
    const next = points[(i + 1) % points.length];
    const here = side * (point[axis] - limit);
    const there = side * (next[axis] - limit);
    if (here >= 0) kept.push(point);
    if (here * there < 0) kept.push(addScaled(point, sub(next, point), here / (here - there)));
  });
  return kept;
}

/** Visits the chunk's slices along an axis that touch a polygon, with the part that does. */
function forEachSlice(points: Vec3[], axis: number, visit: (at: number, part: Vec3[]) => void): void {
  const [low, high] = extent(points, axis);
  for (let at = firstInChunk(low, high); at <= lastInChunk(high); at++) {
    const part = clipToSide(clipToSide(points, axis, at - 2 * GRAZE, 1), axis, at + 1 + 2 * GRAZE, -1);
    if (part.length > 0) visit(at, part);
  }
}

function extent(points: Vec3[], axis: number): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const point of points) {
    low = Math.min(low, point[axis]);
    high = Math.max(high, point[axis]);
  }
  return [low, high];
}

/** An axis at a time, from z down to x, narrowing the part of the segment that is near enough. */
function markCapsule(chunk: Chunk, axis: number, row: number): void {
  const origin = capsule[axis];
  const run = capsule[3 + axis];
  const radius = capsule[6];
  const begin = capsule[7 + 2 * axis];
  const end = capsule[8 + 2 * axis];
  const low = origin + (run < 0 ? end : begin) * run - radius;
  const high = origin + (run < 0 ? begin : end) * run + radius;
  let first = firstInChunk(low, high) | 0;
  let last = lastInChunk(high) | 0;
  if (axis === 0) {
    if ((rowMask(first, last) & ~chunk[row]) === 0) return;
    for (let skip = 1; skip > 0 && first <= last; first += skip) skip = missesFrom(first, row & 15, row >> 4, 1);
    for (let skip = 1; skip > 0 && first < last; last -= skip) skip = missesFrom(last, row & 15, row >> 4, -1);
    chunk[row] |= rowMask(first, last);
    return;
  }
  const slack = radius + 2 * GRAZE;
  for (let at = first; at <= last; at++) {
    const enters = (at - slack - origin) / run;
    const leaves = (at + 1 + slack - origin) / run;
    const since = (capsule[5 + 2 * axis] = Math.max(begin, Math.min(enters, leaves)));
    const until = (capsule[6 + 2 * axis] = Math.min(end, Math.max(enters, leaves)));
    if (since <= until) markCapsule(chunk, axis - 1, TILE * row + at);
  }
}

function markTriangle(chunk: Chunk, corners: Vec3[]): void {
  forEachSlice(corners, 2, (z, layer) => {
    forEachSlice(layer, 1, (y, row) => {
      chunk[z * TILE + y] |= spanMask(...extent(row, 0));
    });
  });
}

/** The world's corners round the voxels that a box (m) overlaps. */
export const cornersRound = ({ min, max }: Box3): Box3 => ({
  min: min.map((low, axis) => firstVoxel(low * PER_METRE, max[axis] * PER_METRE)) as Vec3,
  max: max.map((high) => lastVoxel(high * PER_METRE) + 1) as Vec3,
});

/** Marks every voxel of a chunk that the shape overlaps. `corner` is where the chunk begins in the world, in voxels. */
export function voxelise(shape: Shape, chunk: Chunk, corner: Vec3): void {
  const local = (p: Vec3): Vec3 => addScaled([-corner[0], -corner[1], -corner[2]], p, PER_METRE);
  switch (shape.type) {
    case 'ground':
      chunk.fill(0xffff, 0, TILE * clamp(lastVoxel(shape.z * PER_METRE - corner[2]) + 1, 0, TILE));
      return;
    case 'box':
      return markBox(chunk, local(shape.min), local(shape.max));
    case 'cylinder': {
      const base = local(shape.base);
      const top = base[2] + shape.height * PER_METRE;
      return markDisc(chunk, base, shape.radius * PER_METRE, firstInChunk(base[2], top), lastInChunk(top));
    }
    case 'sphere':
      return markSphere(chunk, local(shape.center), shape.radius * PER_METRE);
    case 'capsule':
      for (let axis = 0; axis < 3; axis++) {
        capsule[axis] = shape.from[axis] * PER_METRE - corner[axis];
        capsule[3 + axis] = shape.to[axis] * PER_METRE - corner[axis] - capsule[axis];
      }
      capsule[6] = shape.radius * PER_METRE;
      return markCapsule(chunk, 2, 0);
    case 'triangle':
      return markTriangle(chunk, [shape.a, shape.b, shape.c].map(local));
  }
}
