import { isSoftwareRenderer, ROW_LENGTH, ROWS, type GpuLink, type Kernel, type ReadBack } from './gpu-link.js';

/** WebGPU's `GPUBufferUsage.MAP_READ | COPY_DST` and `GPUMapMode.READ`, which TypeScript does not declare. */
const READ_BACK_USAGE = 1 | 8;
const READ = 1;
const LOST = 'the WebGPU device was lost';

/** What a kernel of gpu.js's returns. */
interface Output {
  buffer: GPUBuffer;
  context: { device: GPUDevice; isLost: boolean };
}

/** Undefined where the browser has no adapter. gpu.js asks for the same one, and keeps one device for the thread. */
export async function openWebGpu(): Promise<GpuLink | undefined> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter().catch(() => null);
  if (!adapter?.info) return undefined;
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  const renderer = description || `${vendor} ${architecture}`.trim() || 'unnamed';
  return new WebGpuLink(renderer, isFallbackAdapter || isSoftwareRenderer(renderer));
}

class WebGpuLink implements GpuLink {
  readonly api = 'WebGPU';
  readonly settings = { mode: 'webgpu' } as const;
  /** gpu.js keeps a buffer that is large enough. */
  readonly kernelSettings = { all: { dynamicOutput: true } };
  private readonly buffers: GPUBuffer[] = [];
  private context: Output['context'] | undefined;

  constructor(
    readonly renderer: string,
    readonly isSoftware: boolean,
  ) {}

  limit(kernel: Kernel, rows: number): void {
    // gpu.js's own message is for its programmer.
    if (this.context?.isLost) throw new Error(LOST);
    kernel.setOutput([ROW_LENGTH, rows]);
  }

  /** gpu.js would copy the values once more, and make an array for each row. */
  createReadBack(output: unknown): ReadBack {
    const { buffer, context } = output as Output;
    const { device } = (this.context = context);
    const copy = device.createBuffer({ size: 4 * ROW_LENGTH * ROWS, usage: READ_BACK_USAGE });
    this.buffers.push(copy);
    return async (count, use) => {
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(buffer, 0, copy, 0, 4 * count);
      device.queue.submit([encoder.finish()]);
      await copy.mapAsync(READ, 0, 4 * count).catch((cause: unknown) => {
        throw new Error(LOST, { cause });
      });
      use(new Float32Array(copy.getMappedRange(0, 4 * count)));
      copy.unmap();
    };
  }

  close(outputs: readonly unknown[] = []): void {
    for (const buffer of [...this.buffers, ...(outputs as Output[]).map(({ buffer }) => buffer)]) buffer.destroy();
  }
}
