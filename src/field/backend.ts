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
  /** Given by a GPU, whose results come later. A map asks it ahead of need, and uses `transform` for what has not come. */
  readonly slabs?: SlabTransform;
  dispose(): void;
}

export interface SlabTransform {
  /** Whether it takes a grid of this size. */
  fits(size: Vec3, reach: number): boolean;
  /**
   * `FieldBackend.transform` without waiting. The result is `use`'s to read until it returns. If the GPU is lost, the
   * promise is fulfilled without a call of `use`.
   */
  transform(voxels: VoxelGrid, reach: number, use: (squares: Float32Array) => void): Promise<void>;
}
