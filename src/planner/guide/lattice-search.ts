import { VOXEL } from '../../field/distance-field.js';
import { MinHeap } from '../../math/min-heap.js';
import { clamp, distance, length3, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { CELL, LatticeTable } from './lattice-table.js';

/** Steps of the lattice, in voxels. A point is tried again at the next stride only if something blocked it. */
const STRIDES = [8, 4, 2, 1];
/** How much longer a way must look before each stride is worth its work, m. */
const RELUCTANCE = [0, 2, 8, 16];
const HEURISTIC_WEIGHT = 1.5;
/** A point with less room than this costs extra, m. */
const COMFORT = 0.15;
/** The least room of a point on the way, m. */
const LEAST_ROOM = 0.004;
/** The goal is tried in a straight line from this near, m. */
const SHOT_RANGE = 1.5;
/** About 200 MB. A search that meets more corners stops undecided. */
const MAX_CORNERS = 4_000_000;

/**
 * Weighted A* over voxel corners, coarse in the open and down to single voxels beside obstacles. It can be paused, and
 * when it runs dry no way exists.
 */
export class LatticeSearch {
  status: 'searching' | 'found' | 'exhausted' | 'too-large' = 'searching';
  expansions = 0;
  private readonly table = new LatticeTable();
  private readonly open = new MinHeap();
  private readonly expanded = new Set<number>();
  private last = 0;
  private readonly here: Vec3 = [0.5, 0.5, 0.5];
  private readonly there: Vec3 = [0.5, 0.5, 0.5];

  /** `isBeyondMap` marks points from which nothing is known to block the rest of the way. */
  constructor(
    private readonly problem: Problem,
    private readonly from: Vec3,
    private readonly to: Vec3,
    private readonly isBeyondMap: (point: Vec3) => boolean,
  ) {
    // Entry 0 stands for the start, which is on no corner.
    this.table.entry(-0x40000000, 0, 0);
    this.table.values.set([0, problem.space.room(...from)]);
    this.open.push(0, 0);
  }

  /** From the start to the goal, once found. */
  points(): Vec3[] {
    const points = [this.to];
    for (let entry = this.last; entry !== 0; entry = this.table.cells[CELL * entry + 3]) {
      points.push(this.locate(entry, [0.5, 0.5, 0.5]));
    }
    return [this.from, ...points.reverse()];
  }

  advance(expansions: number): void {
    for (let n = 0; n < expansions && this.status === 'searching'; n++) {
      if (this.open.size === 0) this.status = 'exhausted';
      else if (this.table.count > MAX_CORNERS) this.status = 'too-large';
      else this.visit(this.open.pop());
    }
  }

  /** An item is an entry and a stride's number in one. */
  private visit(item: number): void {
    if (this.expanded.has(item)) return;
    this.expanded.add(item);
    this.expansions++;
    const entry = item >> 2;
    const level = item & 3;
    const here = this.locate(entry, this.here);
    const left = distance(here, this.to);
    if (level === 0 && (left < SHOT_RANGE ? this.problem.space.isSegmentFree(here, this.to) : this.isBeyondMap(here))) {
      this.status = 'found';
      this.last = entry;
    } else if (this.expand(entry, STRIDES[level]) && level + 1 < STRIDES.length) {
      // Near either end there is no other way to look for, so nothing is gained by waiting.
      const reluctance = entry === 0 || left < SHOT_RANGE ? 0 : RELUCTANCE[level + 1];
      this.open.push(item + 1, this.table.values[2 * entry] + HEURISTIC_WEIGHT * left + reluctance);
    }
  }

  /** Returns whether any neighbour was blocked. */
  private expand(entry: number, stride: number): boolean {
    const { here, there, table, to } = this;
    const { space } = this.problem;
    const { min, max } = space.bounds;
    const step = stride * VOXEL;
    const i0 = Math.round(here[0] / step);
    const j0 = Math.round(here[1] / step);
    const k0 = Math.round(here[2] / step);
    const length = table.values[2 * entry];
    const roomHere = table.values[2 * entry + 1];
    let blocked = false;
    this.problem.meter.add(27 * WORK.guideNeighbour);
    // A corner up to one step outside the bounds stands for the nearest point on them.
    for (let i = i0 - 1; i <= i0 + 1; i++) {
      const x = clamp(i * step, min[0], max[0]);
      if (Math.abs(x - i * step) >= step) continue;
      for (let j = j0 - 1; j <= j0 + 1; j++) {
        const y = clamp(j * step, min[1], max[1]);
        if (Math.abs(y - j * step) >= step) continue;
        for (let k = k0 - 1; k <= k0 + 1; k++) {
          const z = clamp(k * step, min[2], max[2]);
          if (Math.abs(z - k * step) >= step) continue;
          const next = table.entry(i * stride, j * stride, k * stride);
          const { values } = table;
          if (Number.isNaN(values[2 * next + 1])) values[2 * next + 1] = space.room(x, y, z);
          const room = values[2 * next + 1];
          if (room < LEAST_ROOM) {
            blocked = true;
            continue;
          }
          const gap = length3(x - here[0], y - here[1], z - here[2]);
          const through = length + gap * (room < COMFORT ? 2 - room / COMFORT : 1);
          // Small gains are not worth another visit to the heap.
          if (through + 0.05 >= values[2 * next]) continue;
          there[0] = x;
          there[1] = y;
          there[2] = z;
          if (roomHere + room < gap && !space.isSegmentFree(here, there)) {
            blocked = true;
            continue;
          }
          values[2 * next] = through;
          table.cells[CELL * next + 3] = entry;
          this.open.push(next << 2, through + HEURISTIC_WEIGHT * length3(to[0] - x, to[1] - y, to[2] - z));
        }
      }
    }
    return blocked;
  }

  private locate(entry: number, point: Vec3): Vec3 {
    const { min, max } = this.problem.space.bounds;
    for (let axis = 0; axis < 3; axis++) {
      point[axis] =
        entry === 0 ? this.from[axis] : clamp(this.table.cells[CELL * entry + axis] * VOXEL, min[axis], max[axis]);
    }
    return point;
  }
}
