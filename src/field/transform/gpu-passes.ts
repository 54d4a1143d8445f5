import type * as GpuJs from 'gpu.js';
import passFile from '../../../shaders/distance-pass.js?raw';
import unpackFile from '../../../shaders/unpack-voxels.js?raw';
import type { Vec3 } from '../../math/vec3.js';
import type { BatchTransform } from '../backend.js';
import { MAX_REACH } from '../lattice.js';
import { innerCorners, type VoxelGrid } from '../voxel-grid.js';

type Library = Pick<typeof GpuJs, 'GPU'> & { Input: new (value: Float32Array, size: Vec3) => GpuJs.Input };

/** The most voxels in a batch: 256 tiles at the usual reach, whose textures take about 60 MB. */
const MOST_VOXELS = 1 << 23;

let loading: Promise<Library> | undefined;

/** gpu.js takes the global name `GPU`, which is WebGPU's: give it back. */
async function importLibrary(): Promise<Library> {
  const before = Object.getOwnPropertyDescriptor(globalThis, 'GPU');
  try {
    const loaded = await import('gpu.js');
    return (loaded.default ?? loaded) as unknown as Library;
  } finally {
    if (before) Object.defineProperty(globalThis, 'GPU', before);
    else Reflect.deleteProperty(globalThis, 'GPU');
  }
}

export const loadLibrary = (): Promise<Library> => (loading ??= importLibrary());

/** The transform as gpu.js kernels. Voxels go up as bits, stay there between the passes, and distances come back once. */
export class GpuPasses implements BatchTransform {
  private readonly unpack: GpuJs.IKernelRunShortcut;
  private readonly passes: GpuJs.IKernelRunShortcut[];
  private readonly mostVoxels: number;
  private pixels = new Float32Array(0);

  constructor(
    private readonly library: Library,
    private readonly context: WebGL2RenderingContext,
  ) {
    // gpu.js resizes its canvas for each output. Nothing is drawn there, so it gets one that has no pixels.
    const gpu = new library.GPU({ canvas: new OffscreenCanvas(1, 1), context, mode: 'webgl2' });
    const createKernel = (file: string, settings: GpuJs.IGPUKernelSettings = {}): GpuJs.IKernelRunShortcut =>
      gpu.createKernel(file.slice(file.search(/function \w+\(/)) as unknown as GpuJs.KernelFunction, {
        output: [1, 1, 1],
        dynamicOutput: true,
        dynamicArguments: true,
        pipeline: true,
        precision: 'single',
        tactic: 'precision',
        ...settings,
      });
    this.unpack = createKernel(unpackFile);
    this.passes = [0, 1, 2].map((axis) =>
      createKernel(passFile, {
        constants: { alongX: +(axis === 0), alongY: +(axis === 1), alongZ: +(axis === 2), maxReach: MAX_REACH },
        // Four values to a pixel, for a quarter of the bytes to read back.
        optimizeFloatMemory: axis === 2,
      }),
    );
    const side: number = context.getParameter(context.MAX_TEXTURE_SIZE);
    this.mostVoxels = Math.min(MOST_VOXELS, (side * side) / 2);
  }

  capacity(size: Vec3): number {
    return Math.floor(this.mostVoxels / (size[0] * size[1] * size[2]));
  }

  /** Throws unless the context lasted: a lost one returns zeros. */
  transform(grids: readonly VoxelGrid[], reach: number): Int16Array[] {
    this.requireContext();
    const size: Vec3 = [...grids[0].size];
    const corners = innerCorners(grids[0], reach);
    const stacked = (): Vec3 => [size[0], size[1], size[2] * grids.length];
    let cells = this.unpack.setOutput(stacked())(this.bytesOf(grids), reach * reach) as GpuJs.Texture;
    this.passes.forEach((pass, axis) => {
      size[axis] = corners[axis];
      cells = pass.setOutput(stacked())(cells, reach, size[2]) as GpuJs.Texture;
    });
    const values = this.readBack(cells);
    this.requireContext();
    const count = size[0] * size[1] * size[2];
    return grids.map((_, i) => new Int16Array(values.subarray(i * count, (i + 1) * count)));
  }

  private bytesOf(grids: readonly VoxelGrid[]): GpuJs.Input {
    const { size, rowWords, bits } = grids[0];
    const bytes = new Float32Array(bits.byteLength * grids.length);
    grids.forEach(({ bits }, i) =>
      bytes.set(new Uint8Array(bits.buffer, bits.byteOffset, bits.byteLength), i * bits.byteLength),
    );
    return new this.library.Input(bytes, [4 * rowWords, size[1], size[2] * grids.length]);
  }

  /** From the last pass's framebuffer, which is still bound. `toArray` would make an array for each row. */
  private readBack(texture: GpuJs.Texture): Float32Array {
    const { context } = this;
    const [width, height] = (texture as unknown as { size: Int32Array }).size;
    if (this.pixels.length < 4 * width * height) this.pixels = new Float32Array(4 * width * height);
    context.readPixels(0, 0, width, height, context.RGBA, context.FLOAT, this.pixels);
    return this.pixels;
  }

  private requireContext(): void {
    if (this.context.isContextLost()) throw new Error('the WebGL context was lost');
  }
}
