// Coordinates here are the world's voxel corners, and lengths are in voxels.
import { VOXEL } from '../../field/distance-field.js';
import { intersectBoxes } from '../../field/lattice.js';
import { MinHeap } from '../../math/min-heap.js';
import { boxesOverlap, clampToBox, distance, lerp, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import { heightAway } from '../space/view.js';
import type { CellTree } from './cell-tree.js';
import type { Cell } from './cell.js';
import { WIDE, type Region, type Tightness } from './region.js';
import { CELL_SEARCH } from './tuning.js';

/** Where a search may end: at any of the corners, or at any free corner within `radius` of `center`. */
export interface Target {
  center: Vec3;
  corners: Vec3[];
  radius: number;
}

/** A way into a region, or to its end. */
export interface Arrival {
  region: Region;
  corner: Vec3;
  cost: number;
  before: Arrival | undefined;
  /** The last corner of the region before. */
  exit: Vec3 | undefined;
  isEnd: boolean;
}

/** The part of a cell that touches one face of a region. What it holds is found out only when its turn comes. */
interface Face {
  from: Arrival;
  cell: Cell;
  box: Box3;
  side: number;
  tightness: Tightness;
  crossing: Vec3;
}

const STEPS: Vec3[] = [
  [-1, 0, 0],
  [1, 0, 0],
  [0, -1, 0],
  [0, 1, 0],
  [0, 0, -1],
  [0, 0, 1],
];
/** Puts an item behind all the usual ones. Linings are searched only for the sake of the proof. */
const LAST = 1e9;
const LEAST_SAVING = CELL_SEARCH.leastSaving / VOXEL;

/**
 * Weighted A* from region to region, through any pair of neighbouring corners. It can be paused. When it runs dry, no
 * chain of free corners leads to the target.
 */
export class CellSearch {
  status: 'searching' | 'found' | 'exhausted' = 'searching';
  private readonly queue = new MinHeap();
  private readonly items: (Arrival | Face | undefined)[] = [];
  private readonly vacant: number[] = [];
  private readonly visits = new Map<Region, Arrival[]>();
  private end: Arrival | undefined = undefined;

  constructor(
    private readonly cells: CellTree,
    private readonly meter: Meter,
    origin: Omit<Target, 'radius'>,
    private readonly target: Target,
    /** See `VIEW`. */
    private readonly heightToll = 0,
  ) {
    for (const corner of origin.corners) {
      const region = cells.regionAt(corner);
      if (region) this.arrive(region, corner, distance(origin.center, corner), undefined, undefined);
    }
  }

  /** From the origin to the target, once found. */
  arrivals(): Arrival[] {
    const found: Arrival[] = [];
    for (let at = this.end; at; at = at.before) found.push(at);
    return found.reverse();
  }

  advance(count: number): void {
    for (let n = 0; n < count && this.status === 'searching'; n++) {
      if (this.queue.size === 0) return void (this.status = 'exhausted');
      const index = this.queue.pop();
      const item = this.items[index] as Arrival | Face;
      this.items[index] = undefined;
      this.vacant.push(index);
      this.meter.add(WORK.opening);
      if ('cell' in item) this.enter(item);
      else if (item.isEnd) [this.status, this.end] = ['found', item];
      else this.expand(item);
    }
  }

  private push(item: Arrival | Face, priority: number): void {
    const index = this.vacant.pop() ?? this.items.length;
    this.items[index] = item;
    this.queue.push(index, priority);
  }

  private costAcross({ cost, corner, region }: Arrival, to: Vec3): number {
    const toll = this.heightToll * heightAway(corner, to, this.target.center);
    return cost + distance(corner, to) * lengthFactors[region.tightness] + toll;
  }

  private estimate(corner: Vec3): number {
    return CELL_SEARCH.heuristicWeight * distance(corner, this.target.center);
  }

  private arrive(
    region: Region,
    corner: Vec3,
    cost: number,
    before: Arrival | undefined,
    exit: Vec3 | undefined,
  ): void {
    if (this.isDominated(region, corner, cost)) return;
    this.push({ region, corner, cost, before, exit, isEnd: false }, cost + this.estimate(corner));
  }

  /** A large region may be worth entering at several places. */
  private isDominated(region: Region, corner: Vec3, cost: number): boolean {
    const allowed = cost * (1 + CELL_SEARCH.leastSavingShare) + LEAST_SAVING;
    const visits = this.visits.get(region);
    for (let i = 0; visits && i < visits.length; i++) if (this.costAcross(visits[i], corner) <= allowed) return true;
    return false;
  }

  /** Whether a leaf is known to hold nothing at this tightness that is worth entering. */
  private isDone(cell: Cell, tightness: Tightness, crossing: Vec3, cost: number): boolean {
    const regions = cell.regions[tightness];
    if (!regions) return cell.kind === 'narrow' && tightness === WIDE;
    for (let i = 0; i < regions.length; i++) if (!this.isDominated(regions[i], crossing, cost)) return false;
    return true;
  }

  private expand(from: Arrival): void {
    const { region } = from;
    if (this.isDominated(region, from.corner, from.cost)) return;
    const visits = this.visits.get(region);
    if (visits) visits.push(from);
    else this.visits.set(region, [from]);
    this.tryEnd(from);
    const { min, max } = region.box;
    for (let side = 0; side < 6; side++) {
      const axis = side >> 1;
      // A region with a mask has no neighbours but across the faces of its cell.
      if (region.mask && (side & 1 ? max[axis] < region.cell.max[axis] : min[axis] > region.cell.min[axis])) continue;
      const box: Box3 = { min: [min[0], min[1], min[2]], max: [max[0], max[1], max[2]] };
      box.min[axis] = box.max[axis] = side & 1 ? max[axis] + 1 : min[axis] - 1;
      if (boxesOverlap(box, this.cells.root)) this.offer(from, this.cells.root, box, side, WIDE);
    }
  }

  private tryEnd(from: Arrival): void {
    const { center, corners, radius } = this.target;
    const { region } = from;
    const end = (corner: Vec3): void => {
      const cost = this.costAcross(from, corner);
      this.push({ region, corner, cost, before: from, exit: corner, isEnd: true }, cost + this.estimate(corner));
    };
    if (distance(center, clampToBox(center, region.box)) > Math.max(radius, ATTACHMENT_REACH)) return;
    for (const corner of corners) if (region.has(corner[0], corner[1], corner[2])) end(corner);
    const nearest = radius > 0 ? region.nearest(region.box, center) : undefined;
    if (nearest && distance(nearest, center) <= radius) end(nearest);
  }

  /** Queues the smallest known cell that holds all of a box. */
  private offer(from: Arrival, top: Cell, box: Box3, side: number, widest: Tightness): void {
    let cell = top;
    for (let parts = cell.parts; parts; parts = cell.parts) {
      const last = parts[0].max[cell.axis];
      if (box.min[cell.axis] <= last && box.max[cell.axis] > last) break;
      cell = parts[box.max[cell.axis] <= last ? 0 : 1];
    }
    if (cell.kind === 'blocked') return;
    const crossing = this.crossing(from.corner, box, side >> 1);
    const across = this.costAcross(from, crossing);
    for (let tightness = widest; tightness <= cell.tightest; tightness++) {
      const cost = across + entryCost(from, tightness);
      if (this.isDone(cell, tightness, crossing, cost)) continue;
      const isLastResort = tightness > WIDE && cell.isLining && !this.isAtAnEnd(from, cell);
      const priority = cost + this.estimate(crossing) + (isLastResort ? LAST : 0);
      return this.push({ from, cell, box, side, tightness, crossing }, priority);
    }
  }

  /** A start or a goal may lie in a lining. */
  private isAtAnEnd({ cost }: Arrival, cell: Cell): boolean {
    const { center, radius } = this.target;
    return cost < ATTACHMENT_REACH || distance(center, clampToBox(center, cell)) < radius + ATTACHMENT_REACH;
  }

  /** About where the shortest way from a corner to the target would touch a flat box. */
  private crossing(corner: Vec3, box: Box3, axis: number): Vec3 {
    const { center } = this.target;
    const near = Math.abs(box.min[axis] - corner[axis]);
    const share = near / (near + Math.abs(box.min[axis] - center[axis]) + 1e-9);
    return clampToBox(lerp(corner, center, share), box);
  }

  private enter({ from, cell, box, side, tightness, crossing }: Face): void {
    const { cells } = this;
    cells.resolve(cell);
    if (cell.parts) {
      for (const part of cell.parts) {
        if (boxesOverlap(box, part)) this.offer(from, part, intersectBoxes(box, part), side, WIDE);
      }
      return;
    }
    const step = STEPS[side];
    for (const region of cells.regionsIn(cell, tightness)) {
      if (!boxesOverlap(box, region.box)) continue;
      const corner = region.nearest(intersectBoxes(box, region.box), crossing, from.region, step);
      if (corner)
        this.arrive(
          region,
          corner,
          this.costAcross(from, corner) + entryCost(from, tightness),
          from,
          sub(corner, step),
        );
    }
    // Its tighter regions wait until the search would pay for them.
    if (tightness < cell.tightest) this.offer(from, cell, box, side, (tightness + 1) as Tightness);
  }
}

/** The furthest that a target's corners lie from its centre. */
const ATTACHMENT_REACH = 16;

const { entryCosts, lengthFactors } = CELL_SEARCH;

const entryCost = ({ region }: Arrival, tightness: Tightness): number =>
  Math.max(0, entryCosts[tightness] - entryCosts[region.tightness]) / VOXEL;
