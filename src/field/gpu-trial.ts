import type { Box3 } from '../math/vec3.js';
import { ObstacleIndex } from '../world/obstacle-index.js';
import type { Obstacle } from '../world/obstacle.js';
import type { FieldBackend } from './backend.js';
import { createCpuBackend } from './cpu-backend.js';
import { KnownMap } from './known-map.js';

/** A GPU may take so many times as long as the CPU, since the thread is free for part of that time. */
const SLOWEST = 2;
/** The first round compiles, and any may be disturbed. */
const ROUNDS = 4;

/** Of the trial's wood, m: large enough that the GPU's latency does not decide. */
const BOUNDS: Box3 = { min: [0, 0, 0], max: [14, 28, 4] };

/** Computes all of a new map's field, and returns how long that took, ms. */
export async function timeWholeField(map: KnownMap, bounds: Box3): Promise<number> {
  const began = performance.now();
  map.field.fetch([bounds]);
  await map.field.arrivals();
  map.build(bounds);
  return performance.now() - began;
}

/** Times a small wood's field with each, and throws if the GPU's best is over twice the CPU's. */
export async function requireSpeed(gpu: FieldBackend): Promise<void> {
  const trunks = Array.from({ length: 40 }, (_, i): Obstacle => {
    return { type: 'cylinder', base: [(i * 8.65) % 14, i * 0.7, 0], radius: 0.3, height: 4 };
  });
  const obstacles = new ObstacleIndex([{ type: 'ground', z: 0 }, ...trunks]);
  const time = (backend: FieldBackend): Promise<number> =>
    timeWholeField(new KnownMap({ obstacles, bounds: BOUNDS, radius: 0.2, backend }), BOUNDS);
  let [cpuMs, gpuMs] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    gpuMs = Math.min(gpuMs, await time(gpu));
    cpuMs = Math.min(cpuMs, await time(createCpuBackend()));
    // Further rounds would only hold up the start.
    if (gpuMs > 20 * cpuMs) break;
  }
  if (gpuMs > SLOWEST * cpuMs)
    throw new Error(`a trial took ${gpuMs.toFixed(0)} ms on the GPU, and ${cpuMs.toFixed(0)} ms on the CPU`);
}
