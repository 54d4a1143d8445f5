import { distance, growBox, type Box3, type Vec3 } from '../math/vec3.js';
import type { Shape } from '../world/obstacle.js';
import type { DistanceField, Occupancy, UnseenVoxel, WorldMap } from './distance-field.js';
import { KnownMap } from './known-map.js';
import type { TileCounts } from './tile-store.js';
import type { Box2, FieldSlice, TiledField } from './tiled-field.js';
import type { VoxelMap } from './voxel-map.js';

/** Distances are kept this far round the drone along each axis, and dropped each time it has moved this far, m. */
const KEPT = 25;
const STRIDE = 5;
/** That their work has been charged is remembered this far, m. */
const REMEMBERED = 120;

/**
 * One agent's view of a map. Its two fields have the same values and count their work apart, so that nothing but the
 * built-in planner's own queries spends that planner's budget.
 */
export class AgentMap implements WorldMap {
  readonly field: TiledField;
  private readonly metered: TiledField;
  private keptRound: Vec3 | undefined;

  constructor(private readonly map: VoxelMap) {
    if (map instanceof KnownMap) {
      // Agents share a known map, and with it the tiles' values.
      this.field = map.openField(map.field);
      this.metered = map.openField(map.field);
    } else {
      // A sensed map has one agent. What stamping a tile costs depends on who read it before, so nothing is lent.
      this.field = map.openField();
      this.metered = map.field;
    }
  }

  /** A getter, so that a copy of this map with another `field` does not carry it along. */
  get meteredField(): DistanceField {
    return this.metered;
  }

  get occupancy(): Occupancy {
    return this.map;
  }

  get revision(): number {
    return this.map.revision;
  }

  changesSince(revision: number): Box3[] {
    return this.map.changesSince(revision);
  }

  isSeen(x: number, y: number, z: number, radius: number, towards?: Vec3): boolean {
    return this.map.isSeen(x, y, z, radius, towards);
  }

  unseenIn(center: Vec3, radius: number, towards?: Vec3): UnseenVoxel[] {
    return (this.map as WorldMap).unseenIn?.(center, radius, towards) ?? [];
  }

  setPresuming(isOn: boolean): void {
    (this.map as WorldMap).setPresuming?.(isOn);
  }

  shapesIn(box: Box3): readonly Shape[] {
    return this.map.shapesIn(box);
  }

  hitsNear(center: Vec3, radius: number): Vec3[] | undefined {
    return (this.map as WorldMap).hitsNear?.(center, radius);
  }

  isExplored(x: number, y: number, z: number): boolean {
    return this.map.isExplored(x, y, z);
  }

  /** Makes the planner's queries in a box cost no work. A known map's tiles are still computed only when read. */
  build(box: Box3): void {
    if (this.map instanceof KnownMap) for (const field of [this.metered, this.field]) field.prepay(box);
    else this.metered.build(box);
  }

  /** Computes a known map's tiles in a box now. It changes no value and no count of work. */
  compute(box: Box3): void {
    if (this.map instanceof KnownMap) this.map.build(box);
  }

  /** Drops the distances that the drone has left far behind, so that memory does not grow with the way flown. */
  follow(position: Vec3): void {
    const before = (this.keptRound ??= position);
    if (distance(before, position) < STRIDE) return;
    this.keptRound = position;
    for (const reach of [KEPT, REMEMBERED]) {
      const [from, to] = [before, position].map((point) => growBox({ min: point, max: point }, reach));
      this.map.leaveBehind(from, to, [this.field, this.metered], reach === REMEMBERED);
    }
  }

  /** Whether `fetch` has any use: whether a GPU computes tiles. */
  get isBatched(): boolean {
    return this.map.isBatched;
  }

  /** See `TileStore.fetch`. */
  fetch(needed: readonly Box3[], likely: readonly Box3[] = []): void {
    this.map.field.fetch([...needed, ...likely]);
  }

  /** Settles once the tiles that `fetch` has asked for have come. */
  arrivals(): Promise<void> {
    return this.map.field.arrivals();
  }

  /** On a known map, those of all who share it. */
  get tileCounts(): TileCounts {
    return this.map.field.tileCounts;
  }

  slice(box: Box2, z: number, step?: number): FieldSlice {
    return this.map.slice(box, z, step);
  }

  occupiedVoxels(box: Box3): Float64Array {
    return this.map.occupiedVoxels(box);
  }

  /** Stops following the map's changes, so that a shared map does not keep a departed agent's fields. */
  dispose(): void {
    for (const field of [this.field, this.metered]) this.map.closeField(field);
  }
}
