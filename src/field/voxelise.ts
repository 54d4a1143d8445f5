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

/** Half the slope in t of the squared distance from the point `from + t·along` to a voxel. It is piecewise linear and rises. */
const gapSlope = (from: Vec3, along: Vec3, x: number, y: number, z: number, t: number): number =>
  along[0] * beyond(from[0] + t * along[0], x) +
  along[1] * beyond(from[1] + t * along[1], y) +
  along[2] * beyond(from[2] + t * along[2], z);

/** The least of that squared distance for t from 0 to 1. */
function squaredGap(from: Vec3, along: Vec3, x: number, y: number, z: number): number {
  let low = 0;
  let high = 1;
  for (let face = 0; face < 6; face++) {
    const axis = face >> 1;
    const kink = ((axis === 0 ? x : axis === 1 ? y : z) + (face & 1) - from[axis]) / along[axis];
    if (!(kink > low && kink < high)) continue;
    if (gapSlope(from, along, x, y, z, kink) < 0) low = kink;
    else high = kink;
  }
  const atLow = gapSlope(from, along, x, y, z, low);
  const atHigh = gapSlope(from, along, x, y, z, high);
  const t = atLow >= 0 ? low : atHigh <= 0 ? high : low + ((high - low) * atLow) / (atLow - atHigh);
  const dx = beyond(from[0] + t * along[0], x);
  const dy = beyond(from[1] + t * along[1], y);
  const dz = beyond(from[2] + t * along[2], z);
  return dx * dx + dy * dy + dz * dz;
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

/** An axis at a time, from z down to x, narrowing the part of the segment (t from `begin` to `end`) that is near enough. */
function markCapsule(
  chunk: Chunk,
  from: Vec3,
  along: Vec3,
  radius: number,
  axis = 2,
  row = 0,
  begin = 0,
  end = 1,
): void {
  const origin = from[axis];
  const run = along[axis];
  const low = origin + Math.min(begin * run, end * run) - radius;
  const high = origin + Math.max(begin * run, end * run) + radius;
  let first = firstInChunk(low, high);
  let last = lastInChunk(high);
  if (axis === 0) {
    while (first <= last && squaredGap(from, along, first, row & 15, row >> 4) > radius * radius) first++;
    while (first < last && squaredGap(from, along, last, row & 15, row >> 4) > radius * radius) last--;
    chunk[row] |= rowMask(first, last);
    return;
  }
  const slack = radius + 2 * GRAZE;
  for (let at = first; at <= last; at++) {
    const enters = (at - slack - origin) / run;
    const leaves = (at + 1 + slack - origin) / run;
    const since = Math.max(begin, Math.min(enters, leaves));
    const until = Math.min(end, Math.max(enters, leaves));
    if (since <= until) markCapsule(chunk, from, along, radius, axis - 1, TILE * row + at, since, until);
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
      return markCapsule(chunk, local(shape.from), sub(local(shape.to), local(shape.from)), shape.radius * PER_METRE);
    case 'triangle':
      return markTriangle(chunk, [shape.a, shape.b, shape.c].map(local));
  }
}
