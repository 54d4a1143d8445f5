import type * as GpuJs from 'gpu.js';
import distanceFile from '../../../shaders/distance-pass.js?raw';
import heightFile from '../../../shaders/height-pass.js?raw';
import type { Vec3 } from '../../math/vec3.js';
import type { SlabTransform } from '../backend.js';
import { MAX_REACH } from '../lattice.js';
import { innerCorners, type VoxelGrid } from '../voxel-grid.js';
import { ROW_LENGTH, ROWS, type GpuLink, type Kernel, type ReadBack } from './gpu-link.js';
import { cellsOf } from './slabs.js';

type Library = Pick<typeof GpuJs, 'GPU'>;

/** The room for a slab's voxels, in numbers of 16 each: twice its cells. */
const MOST_WORDS = (ROW_LENGTH * ROWS) / 8;
/** Slabs under way at once: one is computed while the other is taken apart. */
const LANES = 2;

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

/** The transform as gpu.js kernels. Voxels go up as bits, stay there between the passes, and distances come back once. */
export class GpuPasses implements SlabTransform {
  /** Along z, y and x. Each writes to the same output every time. */
  private readonly kernels: Kernel[] = [];
  private readonly outputs: unknown[] = [];
  /** The one to be used next is first. */
  private readonly lanes: { readBack: ReadBack; trip?: Promise<void> }[] = [];

  constructor(private readonly link: GpuLink) {}

  /** Compiles the kernels, and makes all their textures or buffers. */
  async start(): Promise<void> {
    const { link, kernels, outputs } = this;
    const gpu = new (await (loading ??= importLibrary())).GPU(link.settings);
    for (const file of [heightFile, distanceFile, distanceFile]) {
      const kernel = gpu.createKernel(file.slice(file.search(/function \w+\(/)), {
        output: [ROW_LENGTH, ROWS],
        constants: { rowLength: ROW_LENGTH, maxReach: MAX_REACH },
        pipeline: true,
        precision: 'single',
        tactic: 'precision',
        ...link.kernelSettings.all,
        ...(kernels.length === 2 && link.kernelSettings.last),
      });
      kernels.push(kernel);
      const values = outputs.length === 0 ? [new Uint16Array(MOST_WORDS), 0, 1, 1, 1] : [outputs.at(-1), 0, 1, 1];
      await kernel.build(...(values as GpuJs.KernelVariable[]));
      outputs.push(await this.run(kernel, 1, values));
    }
    while (this.lanes.length < LANES) this.lanes.push({ readBack: link.createReadBack(outputs[2]) });
  }

  fits(size: Vec3, reach: number): boolean {
    return cellsOf(size, reach) <= ROW_LENGTH * ROWS && 2 * Math.ceil(size[0] / 32) * size[1] * size[2] <= MOST_WORDS;
  }

  /** Rejects if the GPU is lost, and from then on. */
  transform(voxels: VoxelGrid, reach: number, use: (squares: Float32Array) => void): Promise<void> {
    const lane = this.lanes.shift()!;
    this.lanes.push(lane);
    const send = async (): Promise<void> => {
      const { size, rowWords, bits } = voxels;
      const [alongZ, alongY, alongX] = this.kernels;
      const [nx, ny, nz] = innerCorners(voxels, reach);
      const words = new Uint16Array(bits.buffer, bits.byteOffset, 2 * bits.length);
      // All is queued before anything is awaited, since the next slab goes through the same outputs.
      await Promise.all([
        this.run(alongZ, cellsOf(size, reach), [words, reach, size[0], size[1], 2 * rowWords]),
        this.run(alongY, size[0] * ny * nz, [this.outputs[0], reach, size[0], size[0] * ny]),
        this.run(alongX, nx * ny * nz, [this.outputs[1], reach, 1, nx]),
        lane.readBack(nx * ny * nz, use),
      ]);
    };
    // An idle lane sends at once, so that the GPU works while the next slab's voxels are gathered.
    const trip = (lane.trip ? lane.trip.then(send) : send()).then(() => {
      if (lane.trip === trip) lane.trip = undefined;
    });
    return (lane.trip = trip);
  }

  dispose(): void {
    for (const kernel of this.kernels) kernel.destroy();
    this.link.close(this.outputs);
  }

  /** Computes the first `count` values of a kernel's output. */
  private run(kernel: Kernel, count: number, values: unknown[]): unknown {
    this.link.limit(kernel, Math.ceil(count / ROW_LENGTH));
    return kernel(...(values as GpuJs.KernelVariable[]));
  }
}
