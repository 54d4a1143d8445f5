import type * as GpuJs from 'gpu.js';

/** Every kernel's output has room for so many rows of so many values, 10 MB, whatever a slab needs of them. */
export const ROW_LENGTH = 2048;
export const ROWS = 1280;

export type Kernel = GpuJs.IKernelRunShortcut;

/** Copies the first values of the output that has just been computed, at once, and gives them to `use` when they have come. */
export type ReadBack = (count: number, use: (values: Float32Array) => void) => Promise<void>;

/** What differs between gpu.js's two back ends. */
export interface GpuLink {
  readonly api: 'WebGPU' | 'WebGL';
  readonly renderer: string;
  readonly isSoftware: boolean;
  readonly settings: GpuJs.IGPUSettings;
  /** For the kernels, and further ones for the last, whose output is read back. */
  readonly kernelSettings: { all?: GpuJs.IGPUKernelSettings; last?: GpuJs.IGPUKernelSettings };
  /** Makes the kernel's next run compute only the first rows of its output. */
  limit(kernel: Kernel, rows: number): void;
  /** Each has a buffer of its own, and serves one call at a time. */
  createReadBack(output: unknown): ReadBack;
  /** Frees what it has made, and these outputs of kernels. */
  close(outputs?: readonly unknown[]): void;
}

/** By the name that WebGL or WebGPU gives. */
export const isSoftwareRenderer = (name: string): boolean =>
  /swiftshader|llvmpipe|softpipe|software|basic render/i.test(name);
