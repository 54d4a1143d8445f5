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
  dispose(): void;
}
