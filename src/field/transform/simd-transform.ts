import { instantiate } from '../../math/inline-wasm.js';
import { innerCorners, type VoxelGrid } from '../voxel-grid.js';
import { SIMD_CODE } from './simd-code.js';

/** The exports of kernels/distance-transform.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  prepare(x: number, y: number, z: number, rowWords: number, reach: number): number;
  transform(): number;
  tileAddress(): number;
  rootsAddress(): number;
  takeRoots(start: number): number;
}

/** One for all maps, since each result is used up at once. Null where WebAssembly or its SIMD is missing or forbidden. */
let kernel: Kernel | null | undefined;
/** Its last result, and the table of roots that it holds. */
let result: Int16Array | undefined;
let heldRoots: Int16Array | undefined;

function loadKernel(): Kernel | null {
  try {
    return instantiate<Kernel>(SIMD_CODE);
  } catch {
    return null;
  }
}

/** As `FieldBackend.transform`, or undefined if the kernel cannot run. The next call overwrites the result. */
export function simdTransform(voxels: VoxelGrid, reach: number): Int16Array | undefined {
  if (kernel === undefined) kernel = loadKernel();
  const { size, rowWords, bits } = voxels;
  const address = kernel?.prepare(size[0], size[1], size[2], rowWords, reach);
  if (!kernel || !address) return undefined;
  const { buffer } = kernel.memory;
  new Int32Array(buffer, address, bits.length).set(bits);
  const corners = innerCorners(voxels, reach);
  return (result = new Int16Array(buffer, kernel.transform(), corners[0] * corners[1] * corners[2]));
}

/** As `takeRoots` of roots.ts, or undefined unless `squares` is what `simdTransform` returned last. */
export function simdRoots(squares: Int16Array, start: number, roots: Int16Array, tile: Int16Array): number | undefined {
  if (!kernel || squares !== result) return undefined;
  const { buffer } = kernel.memory;
  if (roots !== heldRoots) new Int16Array(buffer, kernel.rootsAddress() - roots.length + 1).set((heldRoots = roots));
  const least = kernel.takeRoots(start);
  tile.set(new Int16Array(buffer, kernel.tileAddress(), tile.length));
  return least;
}
