// Counts what reaches WebGL and WebGPU themselves, for the tests and for bench/gpu.ts.

/** `runs` has the pixels or threads of each run of a kernel, `made` counts textures and WebGPU's buffers. */
export const gpuSpy = { runs: [] as number[], made: 0, blockingReads: 0 };

function spyOn(type: string, method: string, note: (...args) => unknown): void {
  const prototype = globalThis[type]?.prototype;
  const call = prototype?.[method];
  if (!call) return;
  prototype[method] = function (...args) {
    note(...args);
    return call.apply(this, args);
  };
}

let scissored = 0;
spyOn('WebGL2RenderingContext', 'scissor', (_x, _y, width, height) => (scissored = width * height));
spyOn('WebGL2RenderingContext', 'drawArrays', () => gpuSpy.runs.push(scissored));
spyOn('WebGL2RenderingContext', 'createTexture', () => gpuSpy.made++);
spyOn('WebGL2RenderingContext', 'readPixels', (...args) => (gpuSpy.blockingReads += +ArrayBuffer.isView(args[6])));
// gpu.js's groups are of 8 × 8 threads.
spyOn('GPUComputePassEncoder', 'dispatchWorkgroups', (x, y) => gpuSpy.runs.push(64 * x * y));
spyOn('GPUDevice', 'createBuffer', () => gpuSpy.made++);

/** The values computed by the first of each slab's three passes, which is the widest, since there had been so many runs. */
export const computedSince = (runs: number): number =>
  gpuSpy.runs.slice(runs).reduce((sum, count, i) => sum + (i % 3 === 0 ? count : 0), 0);
