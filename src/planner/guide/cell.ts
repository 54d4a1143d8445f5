import type { Extent } from '../../field/distance-field.js';
import type { Box3, Vec3 } from '../../math/vec3.js';
import type { Cut } from './division.js';
import { WIDE, type Region, type Tightness } from './region.js';

/** A box of the world's voxel corners. Each corner of the level is in exactly one leaf. */
export class Cell implements Box3 {
  /** `wide`, `narrow` and `blocked` hold for all its corners. A `mixed` cell has masks. */
  kind: 'unknown' | 'divided' | 'wide' | 'narrow' | 'blocked' | 'mixed' = 'unknown';
  parts: [Cell, Cell] | undefined = undefined;
  axis = 0;
  /** For each tightness, made when first asked for. The tighter regions of a mixed cell take in the wider ones. */
  regions: (Region[] | undefined)[] = [];
  /** The tightness by which all its free corners are in a region. */
  tightest: Tightness = WIDE;
  /** Whether what is not wide in it only lines a solid's face or edge, so that a way seldom needs it. */
  isLining = false;

  /** `extents` are those near its parent, if they are few and the map has not changed there since. */
  constructor(
    readonly min: Vec3,
    readonly max: Vec3,
    public extents: Extent[] | undefined,
  ) {}
}

export function divide(cell: Cell, { axis, at }: Cut, extents: Extent[] | undefined): void {
  cell.kind = 'divided';
  cell.axis = axis;
  cell.parts = [
    new Cell(cell.min, cell.max.with(axis, at - 1) as Vec3, extents),
    new Cell(cell.min.with(axis, at) as Vec3, cell.max, extents),
  ];
}
