import type { FieldBackend, SlabTransform } from './backend.js';
import { createCpuBackend } from './cpu-backend.js';
import type { GpuLink } from './transform/gpu-link.js';
import { GpuPasses } from './transform/gpu-passes.js';
import { createVoxelGrid } from './voxel-grid.js';

/** A driver that computes other values would change flights without a sign, so two small grids are compared first. */
async function checkAgainst(cpu: FieldBackend, passes: GpuPasses): Promise<void> {
  const grids = [createVoxelGrid([29, 12, 11]), createVoxelGrid([29, 12, 11])];
  grids[0].bits.fill(0b1111, 0, 12 * 7).fill(0x1fffffff, 0, 12 * 5);
  grids[0].bits[12 * 8 + 6] = 1 << 8;
  grids[1].bits.forEach((_, row, bits) => (bits[row] = Math.imul(row, 0x9e3779b1) >>> 3));
  await Promise.all(
    grids.map((voxels) =>
      passes.transform(voxels, 3, (found) => {
        if (found.join() !== cpu.transform(voxels, 3).join()) throw new Error('the GPU gave wrong distances');
      }),
    ),
  );
}

/**
 * The gpu.js back end, for pages and workers. It takes over `link`, and rejects if that does not compute the field. From
 * the moment the GPU is lost, the CPU computes the same values, `name` says `cpu`, and `onLoss` is told why, once.
 */
export async function createGpuBackend(link: GpuLink, onLoss: (cause: unknown) => void): Promise<FieldBackend> {
  const cpu = createCpuBackend();
  const passes = new GpuPasses(link);
  let isRunning = true;
  const dispose = (): void => {
    if (isRunning) passes.dispose();
    isRunning = false;
  };
  try {
    await passes.start();
    await checkAgainst(cpu, passes);
  } catch (error) {
    dispose();
    throw error;
  }
  const slabs: SlabTransform = {
    fits: (size, reach) => passes.fits(size, reach),
    transform: (voxels, reach, use) =>
      passes.transform(voxels, reach, use).catch((cause: unknown) => {
        if (!isRunning) return;
        dispose();
        onLoss(cause);
      }),
  };
  return {
    get name() {
      return isRunning ? 'gpu.js' : 'cpu';
    },
    get slabs() {
      return isRunning ? slabs : undefined;
    },
    transform: cpu.transform,
    dispose,
  };
}
