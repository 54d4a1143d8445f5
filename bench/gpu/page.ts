// The page's side of bench/gpu.ts.
import { chooseBackend } from '../../src/babylon/worker/choose-backend.js';
import type { FieldBackend } from '../../src/field/backend.js';
import { createCpuBackend } from '../../src/field/cpu-backend.js';
import { timeWholeField } from '../../src/field/gpu-trial.js';
import { KnownMap } from '../../src/field/known-map.js';
import { countIndices, forEachIndex, TILE } from '../../src/field/lattice.js';
import { openWebGl } from '../../src/field/transform/webgl.js';
import { openWebGpu } from '../../src/field/transform/webgpu.js';
import { createFlight } from '../../src/sim/flight.js';
import { havokLoader } from '../../src/sim/havok-loader.js';
import type { Level } from '../../src/world/level.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { computedSince, gpuSpy } from '../../tests/browser/field-harness/gpu-spy.js';

export type Name = 'CPU' | 'WebGL' | 'WebGPU';

const backends = new Map<Name, FieldBackend>([['CPU', createCpuBackend()]]);
const havok = havokLoader([new URL('HavokPhysics.wasm', location.href).href]);
let lastMap: KnownMap;

/** Undefined where the browser does not have it. */
export async function start(name: Name): Promise<{ renderer: string; ms: number } | undefined> {
  const began = performance.now();
  const link = name === 'WebGL' ? openWebGl() : await openWebGpu();
  if (!link) return undefined;
  const { createGpuBackend } = await import('../../src/field/gpu-backend.js');
  backends.set(name, await createGpuBackend(link, reportError));
  return { renderer: `${link.renderer}${link.isSoftware ? ', in software' : ''}`, ms: performance.now() - began };
}

export interface Build {
  ms: number;
  /** The voxels computed, over those of the field, and over those of its tiles that have something within reach. */
  excess: [number, number];
  /** Textures and buffers. */
  made: number;
}

export async function field(name: Name, level: Level): Promise<Build> {
  const { bounds, vehicle } = level;
  const obstacles = new ObstacleIndex(level.obstacles);
  const [runs, made] = [gpuSpy.runs.length, gpuSpy.made];
  lastMap = new KnownMap({ obstacles, bounds, radius: vehicle.radius, backend: backends.get(name) });
  const ms = await timeWholeField(lastMap, bounds);
  const { fetched, onDemand } = lastMap.field.tileCounts;
  if (name !== 'CPU' && onDemand > 0) throw new Error(`${name} left ${onDemand} tiles to the CPU`);
  const tiles = computedSince(runs) / TILE ** 3;
  return { ms, excess: [tiles / countIndices(lastMap.lattice.tiles), tiles / fetched], made: gpuSpy.made - made };
}

/** Of every corner of the last field. */
export function fieldHash(): number {
  const { field, lattice } = lastMap;
  const max = lattice.origin.map((x, axis) => x + TILE * (lattice.tiles.max[axis] + 1)) as typeof lattice.origin;
  let hash = 0;
  forEachIndex({ min: lattice.origin, max }, (i, j, k) => {
    hash = Math.imul(hash ^ Math.round(1e6 * field.cornerDistance(i, j, k)), 0x01000193) + 1;
  });
  return hash;
}

/** After each tick it waits for the GPU, as a flight in real time does. `share` is that of the tiles that came from there. */
export async function fly(name: Name, level: Level): Promise<{ hash: string; share: number }> {
  const flight = await createFlight(level, { havok, backend: backends.get(name) });
  const map = flight.mapOf();
  while (!flight.outcome) {
    await map.arrivals();
    flight.step();
  }
  const { fetched, onDemand } = map.tileCounts;
  const { hash } = flight.result();
  flight.dispose();
  return { hash, share: fetched / (fetched + onDemand) };
}

export async function auto(): Promise<string> {
  const { backend, status } = await chooseBackend('auto', () => {});
  backend.dispose();
  return `${status.backend} (${status.reason})`;
}
