import { VOXEL, type DistanceField, type Occupancy, type WorldMap } from '../../field/distance-field.js';
import { forEachIndex } from '../../field/lattice.js';
import { createChunk } from '../../field/occupancy.js';
import {
  boxContains,
  boxesOverlap,
  clamp,
  clampToBox,
  distance,
  growBox,
  scale,
  type Box3,
  type Vec3,
} from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import type { FreeSpace } from '../space/free-space.js';
import { Cell, divide } from './cell.js';
import type { CommonCells } from './common-cells.js';
import {
  covers,
  cutAlongFace,
  halve,
  holdsGap,
  mayHoldSqueeze,
  mayReach,
  reachOf,
  type Clearances,
} from './division.js';
import { MASK_SIZE, NARROW, Region, regionsOf, TIGHT, WIDE, type Tightness } from './region.js';
import { openSqueezes, placeOfCorner } from './squeeze.js';
import { toVoxels } from './straighten.js';
import { CELLS } from './tuning.js';

/**
 * The free space as a k-d tree of boxes, as large as the space is open. It is divided only where a search goes, is kept
 * from search to search, and forgets only the leaves in which the map has changed.
 */
export class CellTree {
  /** Made when they are first needed: in a forest they seldom are. */
  private top: Cell | undefined = undefined;
  private squares: Clearances | undefined = undefined;
  private revision: number;
  /** Changes wait here while a search is under way, so that it has one map to finish on. */
  private changes: Box3[] = [];
  private isSearched = false;
  /** Where the first search in these cells began, and the map's revision then. */
  private begun: { from: Vec3; revision: number } | undefined;

  /** The `common` cells serve until this drone's space changes. */
  constructor(
    private readonly map: WorldMap,
    private readonly space: FreeSpace,
    private readonly meter: Meter,
    private common?: CommonCells,
  ) {
    this.revision = map.revision;
    if (space.occupancy !== common?.occupancy) this.common = undefined;
  }

  get root(): Cell {
    if (this.top) return this.top;
    const { min, max } = cornersWithin(this.space.innerBounds);
    const made = new Cell(min, max, undefined);
    return (this.top = this.common ? (this.common.root ??= made) : made);
  }

  private get clearances(): Clearances {
    if (this.squares) return this.squares;
    const [{ field, threshold, innerBounds }, { min, max }] = [this.space, this.root];
    // A route is pulled inside such thin bounds as hold no corner, and must still be free then, m.
    const overhang = Math.max(
      ...[min, max]
        .map((corner) => scale(corner, VOXEL))
        .map((point) => distance(point, clampToBox(point, innerBounds))),
    );
    // The field's values are rounded down by less than a tenth of a millimetre.
    const squared = (room: number): number => {
      const voxels = Math.min(threshold + Math.max(room, overhang) + 1e-4, field.truncation) / VOXEL;
      return Math.ceil(voxels * voxels - 1e-6);
    };
    return (this.squares = { free: squared(0), narrow: squared(CELLS.narrowRoom), wide: squared(CELLS.wideRoom) });
  }

  private get occupancy(): Occupancy {
    return this.common?.occupancy ?? this.space.occupancy ?? occupancyOfField(this.space.field);
  }

  /** Divides the space anew, with the gaps that only the true shapes leave. False if that cannot be done, or has been. */
  refine(): boolean {
    if (!this.space.refine()) return false;
    this.top = this.common = undefined;
    return true;
  }

  /** Where a way through a free corner passes, in voxels too. */
  placeOf(corner: Vec3): Vec3 {
    const place = this.space.isRefined ? placeOfCorner(this.space, corner) : undefined;
    return place ? toVoxels(place) : corner;
  }

  /** To be called every tick, since the map keeps only its latest changes. `others` are those of the blockages. */
  noteChanges(others: readonly Box3[] = []): void {
    if (others.length > 0) this.changes = this.changes.concat(others);
    if (this.revision !== this.map.revision) this.changes = this.changes.concat(this.map.changesSince(this.revision));
    this.revision = this.map.revision;
    if (!this.isSearched) this.forgetChanged();
  }

  /** Brings the cells up to date, and keeps them as they are until `endSearch`. An earlier search must not go on. */
  beginSearch(from: Vec3): void {
    this.endSearch();
    this.noteChanges();
    const begun = (this.begun ??= { from, revision: this.revision });
    if (begun.revision !== this.revision && distance(begun.from, from) > CELLS.keptFor)
      this.top = this.common = this.begun = undefined;
    this.isSearched = true;
  }

  endSearch(): void {
    this.isSearched = false;
  }

  private forgetChanged(): void {
    if (this.common && this.changes.length > 0) this.top = this.common = undefined;
    const { top, changes } = this;
    this.changes = [];
    if (!top) return;
    const reach = reachOf(this.clearances.wide) - 1;
    const corner = (point: Vec3, by: number): Vec3 => [
      Math.round(point[0] / VOXEL) + by,
      Math.round(point[1] / VOXEL) + by,
      Math.round(point[2] / VOXEL) + by,
    ];
    for (const { min, max } of changes) this.forget(top, corner(min, -reach), corner(max, reach));
  }

  /** Finds out what kind a cell is. */
  resolve(cell: Cell): void {
    if (cell.kind !== 'unknown') return;
    const { clearances, occupancy } = this;
    this.meter.add(WORK.cellSplit);
    // A voxel further than matters to the cell itself: where the linings of two solids just meet, they form a gap.
    const reach = reachOf(clearances.wide) + 1;
    const near = (cell.extents ?? occupancy.extentsIn(growBox(cell, reach), CELLS.mostExtents))?.filter((extent) =>
      mayReach(extent, cell, reach * reach),
    );
    const holdsSqueeze = this.space.isRefined && (!near || mayHoldSqueeze(near, this.root, clearances));
    const extents = near
      ?.filter((extent) => mayReach(extent, cell, clearances.wide))
      .map((extent) => (holdsSqueeze ? { ...extent, isSolid: false } : extent));
    const areSolid = extents?.every(({ isSolid }) => isSolid) ?? false;
    cell.extents = undefined;
    if (extents?.length === 0) cell.kind = 'wide';
    else if (extents?.some((extent) => covers(extent, cell, clearances.free))) cell.kind = 'blocked';
    else if (cell.max.every((x, axis) => x - cell.min[axis] < MASK_SIZE)) {
      cell.kind = 'mixed';
      // The rounded edges of boxes are many and harmless, so they are spared a third mask.
      cell.tightest = areSolid ? NARROW : TIGHT;
      if (extents?.some((extent) => covers(extent, cell, clearances.wide))) cell.regions[WIDE] = [];
    } else {
      const cut = extents && cutAlongFace(cell, extents, clearances, occupancy.grain);
      const isClear = extents?.every((extent) => extent.isSolid && !mayReach(extent, cell, clearances.free));
      const isShell = isClear && (!cut || extents?.some((extent) => covers(extent, cell, clearances.wide)));
      if (isShell) [cell.kind, cell.tightest] = ['narrow', NARROW];
      else divide(cell, cut ?? halve(cell), near);
    }
    cell.isLining = areSolid && cell.tightest === NARROW && !holdsGap(near ?? [], this.root, clearances);
  }

  /** Of a leaf. */
  regionsIn(cell: Cell, tightness: Tightness): Region[] {
    return (cell.regions[tightness] ??= this.findRegions(cell, tightness));
  }

  /** The region that holds a corner: the widest. */
  regionAt(corner: Vec3): Region | undefined {
    if (!boxContains(this.root, corner)) return undefined;
    let cell = this.root;
    for (this.resolve(cell); cell.parts; this.resolve(cell)) {
      cell = cell.parts[corner[cell.axis] <= cell.parts[0].max[cell.axis] ? 0 : 1];
    }
    for (const tightness of [WIDE, NARROW, TIGHT] as const) {
      const region = this.regionsIn(cell, tightness).find((region) => region.has(...corner));
      if (region) return region;
    }
    return undefined;
  }

  /** Whether the nearest corners to a line, from share `begin` to share `end` of it, are all wide. */
  isWideAlong(from: Vec3, to: Vec3, cell = this.root, begin = 0, end = 1): boolean {
    this.meter.add(WORK.cellVisit);
    this.resolve(cell);
    if (cell.kind === 'mixed') return this.isWideInMasks(from, to, cell, begin, end);
    if (!cell.parts) return cell.kind === 'wide';
    const { axis, parts } = cell;
    const plane = parts[0].max[axis] + 0.5;
    const run = to[axis] - from[axis];
    const first = from[axis] + begin * run < plane ? 0 : 1;
    const last = from[axis] + end * run < plane ? 0 : 1;
    if (first === last) return this.isWideAlong(from, to, parts[first], begin, end);
    const crossing = (plane - from[axis]) / run;
    return (
      this.isWideAlong(from, to, parts[first], begin, crossing) &&
      this.isWideAlong(from, to, parts[last], crossing, end)
    );
  }

  private findRegions(cell: Cell, tightness: Tightness): Region[] {
    if (cell.kind === 'blocked' || tightness > cell.tightest) return [];
    if (cell.kind !== 'mixed') return tightness === cell.tightest ? [new Region(cell, tightness)] : [];
    const { free, narrow, wide } = this.clearances;
    this.meter.add(WORK.cellMask);
    const squared = tightness === WIDE ? wide : tightness === cell.tightest ? free : narrow;
    const blocked = this.occupancy.cornersNear(cell, squared);
    const isRefined = this.space.isRefined && tightness === TIGHT;
    if (isRefined) this.meter.add(WORK.cellSqueezes);
    return regionsOf(cell, isRefined ? openSqueezes(this.space, cell, blocked) : blocked, tightness);
  }

  private isWideInMasks(from: Vec3, to: Vec3, cell: Cell, begin: number, end: number): boolean {
    const regions = this.regionsIn(cell, WIDE);
    const { min, max } = cell;
    const count = Math.ceil((end - begin) * distance(from, to) + 1e-9);
    this.meter.add(count * WORK.cellVisit);
    for (let i = 0; i <= count; i++) {
      const share = begin + ((end - begin) * i) / count;
      const x = clamp(Math.round(from[0] + share * (to[0] - from[0])), min[0], max[0]);
      const y = clamp(Math.round(from[1] + share * (to[1] - from[1])), min[1], max[1]);
      const z = clamp(Math.round(from[2] + share * (to[2] - from[2])), min[2], max[2]);
      let at = 0;
      while (at < regions.length && !regions[at].has(x, y, z)) at++;
      if (at === regions.length) return false;
    }
    return true;
  }

  private forget(cell: Cell, min: Vec3, max: Vec3): void {
    const { parts, axis } = cell;
    if (parts) {
      if (min[axis] <= parts[0].max[axis]) this.forget(parts[0], min, max);
      if (max[axis] >= parts[1].min[axis]) this.forget(parts[1], min, max);
    } else if ((cell.kind !== 'unknown' || cell.extents) && boxesOverlap(cell, { min, max })) {
      // A mixed cell is right for any map.
      [cell.kind, cell.tightest] = cell.kind === 'mixed' ? ['mixed', TIGHT] : ['unknown', WIDE];
      [cell.extents, cell.regions, cell.isLining] = [undefined, [], false];
    }
  }
}

/** Bounds that are too thin to hold a corner get the nearest. */
function cornersWithin({ min, max }: Box3): Box3 {
  const ranges = [0, 1, 2].map((axis) => {
    const [first, last] = [Math.ceil(min[axis] / VOXEL - 1e-9), Math.floor(max[axis] / VOXEL + 1e-9)];
    const middle = Math.round((min[axis] + max[axis]) / 2 / VOXEL);
    return first <= last ? [first, last] : [middle, middle];
  });
  return { min: ranges.map(([first]) => first | 0) as Vec3, max: ranges.map(([, last]) => last | 0) as Vec3 };
}

/** For a user's map, which may have only a field. */
function occupancyOfField(field: DistanceField): Occupancy {
  return {
    grain: MASK_SIZE,
    extentsIn: () => undefined,
    cornersNear(corners, squared) {
      const [near, { min }] = [createChunk(), corners];
      const least = VOXEL * Math.sqrt(squared - 0.5);
      forEachIndex(corners, (x, y, z) => {
        if (field.cornerDistance(x, y, z) < least) near[MASK_SIZE * (z - min[2]) + y - min[1]] |= 1 << (x - min[0]);
      });
      return near;
    },
  };
}
