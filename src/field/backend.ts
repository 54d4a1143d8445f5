import type { Vec3 } from '../math/vec3.js';
import type { VoxelGrid } from './voxel-grid.js';

/** Computes distance transforms. All back ends give the same integers, so a flight does not depend on which one ran. */
export interface FieldBackend {
  /** What is computing now. It changes to `cpu` after a fallback. */
  readonly name: 'cpu' | 'gpu.js';
  /**
   * The squared distance, in voxels, from each corner to the surface of the occupied cubes: negative inside them and
   * cut off at ±reach². Covers the corners at least `reach` from the grid's faces (see `innerCorners`), x fastest.
   * The next call may overwrite the result.
   */
  transform(voxels: VoxelGrid, reach: number): Int16Array;
  /**
   * Given by a back end for which each call is a costly round trip. A map then calls only this, ahead of need, and leaves
   * any tile that it failed to foresee to the CPU.
   */
  readonly batches?: BatchTransform;
  dispose(): void;
}

export interface BatchTransform {
  /** How many grids of this size one call can take. It may be none. */
  capacity(size: Vec3): number;
  /** `FieldBackend.transform` for grids of one size, in one round trip. The results are the caller's to keep. */
  transform(grids: readonly VoxelGrid[], reach: number): Int16Array[];
}
