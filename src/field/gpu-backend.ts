import type { BatchTransform, FieldBackend } from './backend.js';
import { createCpuBackend } from './cpu-backend.js';
import { GpuPasses, loadLibrary } from './transform/gpu-passes.js';
import { closeWebGl, openWebGl } from './transform/webgl.js';
import { createVoxelGrid, type VoxelGrid } from './voxel-grid.js';

/** A driver that computes other values would change flights without a sign, so one small batch is compared first. */
function checkAgainst(cpu: FieldBackend, passes: GpuPasses): void {
  const grids = [createVoxelGrid([13, 12, 11]), createVoxelGrid([13, 12, 11])];
  grids[0].bits.fill(0b1111, 0, 12 * 7).fill(0x1fff, 0, 12 * 5);
  grids[0].bits[12 * 8 + 6] = 1 << 8;
  grids[1].bits.forEach((_, row, bits) => (bits[row] = (row * 0x9e5) & 0x1fff));
  passes.transform(grids, 3).forEach((found, i) => {
    if (found.join() !== cpu.transform(grids[i], 3).join()) throw new Error('the GPU gave wrong distances');
  });
}

/**
 * The gpu.js back end, for pages and workers. It never fails: without WebGL2, or from the moment its context is lost,
 * the CPU computes the same values, `name` says `cpu`, and `onFallback` is told why, once. It takes over `context`.
 */
export async function createGpuBackend(
  onFallback?: (reason: string) => void,
  context?: WebGL2RenderingContext,
): Promise<FieldBackend> {
  const cpu = createCpuBackend();
  let passes: GpuPasses | undefined;
  const dispose = (): void => {
    if (context) closeWebGl(context);
    passes = undefined;
  };
  const fallBack = (error: unknown): void => {
    dispose();
    onFallback?.(error instanceof Error ? error.message : String(error));
  };
  const transform = (grids: readonly VoxelGrid[], reach: number): Int16Array[] => {
    try {
      if (passes) return passes.transform(grids, reach);
    } catch (error) {
      fallBack(error);
    }
    return grids.map((voxels) => cpu.transform(voxels, reach).slice());
  };
  try {
    context ??= openWebGl().context;
    passes = new GpuPasses(await loadLibrary(), context);
    checkAgainst(cpu, passes);
  } catch (error) {
    fallBack(error);
  }
  const batches: BatchTransform = { capacity: (size) => passes?.capacity(size) ?? 0, transform };
  return {
    get name() {
      return passes ? 'gpu.js' : 'cpu';
    },
    get batches() {
      return passes && batches;
    },
    transform: (voxels, reach) => transform([voxels], reach)[0],
    dispose,
  };
}
