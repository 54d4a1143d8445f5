import type { Box3, Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';
import type { FieldBackend } from './backend.js';
import { ChangeLog } from './change-log.js';
import { cornersNear } from './corners-near.js';
import { createCpuBackend } from './cpu-backend.js';
import type { Extent, Occupancy, WorldMap } from './distance-field.js';
import { Lattice, slabsOutside, tilesHolding, type Move } from './lattice.js';
import { occupiedCentres, type Chunk, type ChunkSource } from './occupancy.js';
import type { VoxelChange } from './stamp.js';
import { TiledField, type Box2, type FieldSlice } from './tiled-field.js';

export interface MapOptions {
  bounds: Box3;
  /** The vehicle's, m. It sets how far distances are kept. */
  radius: number;
  /** They are kept at least this much further, and well beyond the vehicle's margin, m. */
  lookout?: number;
  margin?: number;
  /** Default: the CPU. The map does not dispose of it. */
  backend?: FieldBackend;
}

/** What known and sensed maps share: a field that follows their occupancy, and a log of its changes. */
export abstract class VoxelMap implements WorldMap, Occupancy {
  abstract readonly grain: number;
  readonly field: TiledField;
  /** The space whose occupancy the map holds: the bounds and what is within the field's reach of them. */
  readonly extent: Box3;
  readonly lattice: Lattice;
  private readonly bounds: Box3;
  private readonly backend: FieldBackend;
  /** Those of `openField`. */
  private readonly otherFields = new Set<TiledField>();
  private readonly changes: ChangeLog;
  readonly source: ChunkSource = (x, y, z) => this.occupiedIn(x, y, z);

  constructor({ bounds, radius, lookout, margin, backend = createCpuBackend() }: MapOptions) {
    this.bounds = bounds;
    this.backend = backend;
    this.lattice = new Lattice(bounds, radius, lookout, margin);
    this.field = new TiledField(this.lattice, this.source, backend);
    this.extent = this.lattice.boxOf(this.lattice.voxels);
    this.changes = new ChangeLog(this.extent);
  }

  get revision(): number {
    return this.changes.revision;
  }

  get isBatched(): boolean {
    return this.backend.slabs !== undefined;
  }

  changesSince(revision: number): Box3[] {
    return this.changes.since(revision);
  }

  get occupancy(): Occupancy {
    return this;
  }

  cornersNear({ min, max }: Box3, squared: number): Uint16Array {
    const { origin } = this.lattice;
    const local = (corner: Vec3): Vec3 => [
      (corner[0] - origin[0]) | 0,
      (corner[1] - origin[1]) | 0,
      (corner[2] - origin[2]) | 0,
    ];
    return cornersNear(this.source, this.lattice, { min: local(min), max: local(max) }, squared);
  }

  abstract extentsIn(corners: Box3, most: number): Extent[] | undefined;
  abstract shapesIn(box: Box3): readonly Shape[];
  abstract isSeen(x: number, y: number, z: number, radius: number, towards?: Vec3): boolean;
  abstract isExplored(x: number, y: number, z: number): boolean;

  /** Computes the field in a box now, so that queries there cost no work. Memory follows the box's size. */
  build(box: Box3 = this.bounds): void {
    this.field.build(box);
  }

  /** Another field of this map, which counts its own work. It takes its tiles' values from `lender`, if given. */
  openField(lender?: TiledField): TiledField {
    const field = new TiledField(this.lattice, this.source, this.backend, lender);
    this.otherFields.add(field);
    return field;
  }

  closeField(field: TiledField): void {
    this.otherFields.delete(field);
    field.leaveBehind({ left: [this.lattice.tiles] });
  }

  /** Frees what is only a cache, of the map and of some of its fields, in the part of one box (m) outside another. */
  leaveBehind(before: Box3, after: Box3, fields: readonly TiledField[], isForGood = false): void {
    const { lattice } = this;
    const left = slabsOutside(tilesHolding(lattice.voxelsIn(before)), tilesHolding(lattice.voxelsIn(after)));
    const move = { left, isForGood };
    if (left.length === 0) return;
    for (const field of fields) field.leaveBehind(move);
    this.dropChunks?.(move);
  }

  /** For views: the field on the plane at height z, every `step` metres. The flight is not affected. */
  slice(box: Box2, z: number, step?: number): FieldSlice {
    return this.field.slice(box, z, step);
  }

  /** For views: the centres of the occupied voxels that touch a box, as x, y, z in turn. The flight is not affected. */
  occupiedVoxels(box: Box3): Float64Array {
    return occupiedCentres(this.source, this.lattice, box);
  }

  /** The occupied voxels of a chunk, or undefined if it has none. */
  protected abstract occupiedIn(x: number, y: number, z: number): Chunk | undefined;

  /** For a map that can make its chunks again. */
  protected dropChunks?(move: Move): void;

  /** Makes one revision of changes to these voxels. In the `reshaped` ones only `shapesIn` has changed. */
  protected commit(changed: VoxelChange[], reshaped: Box3[] = []): void {
    for (const field of [this.field, ...this.otherFields]) for (const voxels of changed) field.invalidate(voxels);
    this.changes.record([...changed, ...reshaped].map((voxels) => this.lattice.boxOf(voxels)));
  }
}
