import { add, growBox, scale, type Box3, type Vec3 } from '../math/vec3.js';
import { shapeBounds, signedDistance } from '../world/geometry.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import type { Obstacle, Shape } from '../world/obstacle.js';
import { VOXEL, type Extent } from './distance-field.js';
import { countIndices, TILE, tilesHolding, type Move } from './lattice.js';
import { createChunk, type Chunk } from './occupancy.js';
import { VoxelMap, type MapOptions } from './voxel-map.js';
import { cornersRound, voxelise } from './voxelise.js';

/** A map that knows every obstacle. It voxelises them a chunk at a time, when the field first needs that chunk. */
export class KnownMap extends VoxelMap {
  readonly grain = 1;
  private readonly obstacles: ObstacleIndex;
  /** Null stands for a chunk found to be empty. */
  private readonly chunks = new Map<number, Chunk | null>();

  constructor(options: MapOptions & { obstacles: ObstacleIndex }) {
    super(options);
    this.obstacles = options.obstacles;
  }

  isSeen(): boolean {
    return true;
  }

  isExplored(): boolean {
    return true;
  }

  shapesIn(box: Box3): readonly Shape[] {
    return this.obstacles.overlapping(box);
  }

  /** Straight from the shapes, so that a wall costs the same however large it is. */
  extentsIn({ min, max }: Box3, most: number): Extent[] | undefined {
    const box = growBox({ min: scale(min, VOXEL), max: scale(max, VOXEL) }, 1.001 * VOXEL);
    return this.obstacles.fewOverlapping(box, most)?.map((obstacle) => {
      const { min, max } = cornersRound(shapeBounds(obstacle));
      const isSolid = obstacle.type === 'box' || obstacle.type === 'ground';
      const distanceTo = (at: Vec3): number =>
        signedDistance(obstacle, at[0] * VOXEL, at[1] * VOXEL, at[2] * VOXEL) / VOXEL;
      return { min, max, isSolid, distanceTo: isSolid ? undefined : distanceTo };
    });
  }

  /** To be called with the obstacles just added to the index or removed from it. */
  obstaclesChanged(obstacles: readonly Obstacle[]): void {
    const changed = obstacles
      .map((obstacle) => this.lattice.voxelsIn(shapeBounds(obstacle)))
      .filter((voxels) => countIndices(voxels) > 0);
    for (const voxels of changed) {
      this.lattice.forEachStored(this.chunks, tilesHolding(voxels), (_, key) => this.chunks.delete(key));
    }
    this.commit(changed);
  }

  protected occupiedIn(x: number, y: number, z: number): Chunk | undefined {
    const key = this.lattice.key(x, y, z);
    let chunk = this.chunks.get(key);
    if (chunk === undefined) this.chunks.set(key, (chunk = this.voxeliseChunk([x * TILE, y * TILE, z * TILE])));
    return chunk ?? undefined;
  }

  protected override dropChunks({ left }: Move): void {
    const { lattice, chunks } = this;
    for (const box of left) lattice.forEachStored(chunks, box, (_, key) => chunks.delete(key));
  }

  private voxeliseChunk(min: Vec3): Chunk | null {
    const box = this.lattice.boxOf({ min, max: add(min, [TILE - 1, TILE - 1, TILE - 1]) });
    const near = this.obstacles.overlapping(growBox(box, 1e-5));
    if (near.length === 0) return null;
    const chunk = createChunk();
    const corner = add(min, this.lattice.origin);
    for (const obstacle of near) voxelise(obstacle, chunk, corner);
    for (let row = 0; row < chunk.length; row++) if (chunk[row] !== 0) return chunk;
    return null;
  }
}
