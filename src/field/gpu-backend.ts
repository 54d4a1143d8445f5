import type * as GpuJs from 'gpu.js';
import kernelFile from '../../shaders/distance-pass.js?raw';
import type { Vec3 } from '../math/vec3.js';
import type { FieldBackend } from './backend.js';
import { createCpuBackend } from './cpu-backend.js';
import { MAX_REACH } from './lattice.js';
import { createVoxelGrid, innerCorners, type VoxelGrid } from './voxel-grid.js';

type Library = Pick<typeof GpuJs, 'GPU'> & { Input: new (value: Float32Array, size: Vec3) => GpuJs.Input };

const KERNEL = kernelFile.slice(kernelFile.indexOf('function distancePass'));

let loading: Promise<Library> | undefined;

/** gpu.js takes the global name `GPU`, which is WebGPU's: give it back. */
async function loadLibrary(): Promise<Library> {
  const before = Object.getOwnPropertyDescriptor(globalThis, 'GPU');
  try {
    const loaded = await import('gpu.js');
    return (loaded.default ?? loaded) as unknown as Library;
  } finally {
    if (before) Object.defineProperty(globalThis, 'GPU', before);
    else Reflect.deleteProperty(globalThis, 'GPU');
  }
}

/** The three passes on a WebGL2 context of their own. */
class Passes {
  private readonly gpu: GpuJs.GPU;
  private readonly kernels: GpuJs.IKernelRunShortcut[];

  constructor(
    private readonly library: Library,
    private readonly context: WebGL2RenderingContext,
  ) {
    this.gpu = new library.GPU({ canvas: context.canvas, context, mode: 'webgl2' });
    this.kernels = [0, 1, 2].map((axis) =>
      this.gpu.createKernel(KERNEL as unknown as GpuJs.KernelFunction, {
        output: [1, 1, 1],
        constants: { alongX: +(axis === 0), alongY: +(axis === 1), alongZ: +(axis === 2), maxReach: MAX_REACH },
        dynamicOutput: true,
        dynamicArguments: true,
        pipeline: axis < 2,
        precision: 'single',
        tactic: 'precision',
      }),
    );
  }

  /** Throws unless the context lasted: a lost one returns zeros. */
  run(voxels: VoxelGrid, reach: number): Int16Array {
    this.requireContext();
    const corners = innerCorners(voxels, reach);
    const size: Vec3 = [...voxels.size];
    let cells: unknown = new this.library.Input(signedCells(voxels, reach * reach), voxels.size);
    this.kernels.forEach((kernel, axis) => {
      size[axis] = corners[axis];
      kernel.setOutput([...size]);
      cells = kernel(cells as GpuJs.KernelVariable, reach);
    });
    this.requireContext();
    const result = new Int16Array(size[0] * size[1] * size[2]);
    (cells as Float32Array[][]).flat().forEach((row, i) => result.set(row, i * size[0]));
    return result;
  }

  /** Browsers allow few contexts at a time, and losing this one frees all that gpu.js put in it. */
  dispose(): void {
    if (!this.context.isContextLost()) this.context.getExtension('WEBGL_lose_context')?.loseContext();
  }

  private requireContext(): void {
    if (this.context.isContextLost()) throw new Error('the WebGL context was lost');
  }
}

/** `cap` for each free voxel, and its negative for each occupied one. */
function signedCells({ size, rowWords, bits }: VoxelGrid, cap: number): Float32Array {
  const cells = new Float32Array(size[0] * size[1] * size[2]);
  for (let row = 0, at = 0; row < size[1] * size[2]; row++) {
    for (let x = 0; x < size[0]; x++) cells[at++] = (bits[row * rowWords + (x >> 5)] >>> (x & 31)) & 1 ? -cap : cap;
  }
  return cells;
}

/** A driver that computes other values would change flights without a sign, so one small grid is compared first. */
function checkAgainst(cpu: FieldBackend, passes: Passes): void {
  const voxels = createVoxelGrid([13, 12, 11]);
  voxels.bits.fill(0b1111, 0, 12 * 7).fill(0x1fff, 0, 12 * 5);
  voxels.bits[12 * 8 + 6] = 1 << 8;
  const expected = cpu.transform(voxels, 3);
  if (passes.run(voxels, 3).some((value, i) => value !== expected[i])) throw new Error('the GPU gave wrong distances');
}

/**
 * The gpu.js back end, for pages and workers. It never fails: without WebGL2, or from the moment its context is lost,
 * the CPU computes the same values, `name` says `cpu`, and `onFallback` is told why, once.
 */
export async function createGpuBackend(onFallback?: (reason: string) => void): Promise<FieldBackend> {
  const cpu = createCpuBackend();
  let passes: Passes | undefined;
  const dispose = (): void => {
    passes?.dispose();
    passes = undefined;
  };
  const fallBack = (error: unknown): void => {
    dispose();
    onFallback?.(error instanceof Error ? error.message : String(error));
  };
  try {
    const canvas = typeof OffscreenCanvas === 'undefined' ? undefined : new OffscreenCanvas(1, 1);
    const context = canvas?.getContext('webgl2', { alpha: false, antialias: false, depth: false });
    if (!context?.getExtension('EXT_color_buffer_float'))
      throw new Error('WebGL2 with float textures is not available');
    passes = new Passes(await (loading ??= loadLibrary()), context);
    checkAgainst(cpu, passes);
  } catch (error) {
    fallBack(error);
  }
  return {
    get name() {
      return passes ? 'gpu.js' : 'cpu';
    },
    transform(voxels, reach) {
      try {
        if (passes) return passes.run(voxels, reach);
      } catch (error) {
        fallBack(error);
      }
      return cpu.transform(voxels, reach);
    },
    dispose,
  };
}
