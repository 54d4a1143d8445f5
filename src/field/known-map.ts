import { add, growBox, type Vec3 } from '../math/vec3.js';
import { shapeBounds } from '../world/geometry.js';
import type { ObstacleIndex } from '../world/obstacle-index.js';
import type { Obstacle } from '../world/obstacle.js';
import { countIndices, TILE, tilesHolding } from './lattice.js';
import { createChunk, type Chunk } from './occupancy.js';
import { VoxelMap, type MapOptions } from './voxel-map.js';
import { voxelise } from './voxelise.js';

/** A map that knows every obstacle. It voxelises them a chunk at a time, when the field first needs that chunk. */
export class KnownMap extends VoxelMap {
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

  private voxeliseChunk(min: Vec3): Chunk | null {
    const box = this.lattice.boxOf({ min, max: add(min, [TILE - 1, TILE - 1, TILE - 1]) });
    const near = this.obstacles.overlapping(growBox(box, 1e-5));
    if (near.length === 0) return null;
    const chunk = createChunk();
    const corner = add(min, this.lattice.origin);
    for (const obstacle of near) voxelise(obstacle, chunk, corner);
    return chunk.some((row) => row !== 0) ? chunk : null;
  }
}
