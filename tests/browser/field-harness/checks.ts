import { chooseBackend } from '../../../src/babylon/worker/choose-backend.js';
import { createCpuBackend } from '../../../src/field/cpu-backend.js';
import { createGpuBackend } from '../../../src/field/gpu-backend.js';
import { timeWholeField } from '../../../src/field/gpu-trial.js';
import { KnownMap } from '../../../src/field/known-map.js';
import { openWebGl } from '../../../src/field/transform/webgl.js';
import { openWebGpu } from '../../../src/field/transform/webgpu.js';
import { havokLoader } from '../../../src/sim/havok-loader.js';
import { shippedHavokUrl } from '../../../src/sim/physics/havok-url.js';
import { ObstacleIndex } from '../../../src/world/obstacle-index.js';
import { BATCHED_LEVELS, flyFetching } from '../../field/batched-flights.js';
import { countDifferences, knownMapDrift, randomGrid, sensedMapDrift } from '../../field/cases.js';
import { computedSince, gpuSpy } from './gpu-spy.js';

/** All are sent at once, so that none may show through in the next. A grid that never comes back counts as one. */
async function gridDifferences({ slabs }, count) {
  let differences = count;
  const trips = Array.from({ length: count }, (_, seed) => {
    const { voxels, reach } = randomGrid(seed);
    return slabs.transform(voxels, reach, (found) => {
      differences += countDifferences(found, createCpuBackend().transform(voxels, reach)) - 1;
    });
  });
  await Promise.all(trips);
  return differences;
}

/** The voxels computed for a small level's field, over those that it keeps. */
async function excessOf(backend) {
  const bounds = { min: [0, 0, 0], max: [7.5, 7.5, 1] };
  const map = new KnownMap({ obstacles: new ObstacleIndex([{ type: 'ground', z: 0 }]), bounds, radius: 0.2, backend });
  const runs = gpuSpy.runs.length;
  await timeWholeField(map, bounds);
  return computedSince(runs) / (map.field.tileCounts.fetched * 16 ** 3);
}

/** Runs a check on a new back end, and counts what is made after its start. */
async function onBackend(api, check) {
  const link = api === 'WebGL' ? openWebGl() : await openWebGpu();
  const globalBefore = globalThis.GPU;
  const fallbacks = [];
  const backend = await createGpuBackend(link, ({ message }) => fallbacks.push(message));
  gpuSpy.made = gpuSpy.blockingReads = 0;
  const result = { found: await check(backend, link), name: backend.name, fallbacks };
  backend.dispose();
  return {
    ...result,
    made: gpuSpy.made,
    blockingReads: gpuSpy.blockingReads,
    globalKept: globalThis.GPU === globalBefore,
    released: link.settings.context?.isContextLost() ?? true,
  };
}

/** In the middle of the next transform, after which nothing can be read back. */
function loseGpu({ settings: { context } }) {
  const [owner, method, lose] = context
    ? [context, 'drawArrays', () => context.getExtension('WEBGL_lose_context')?.loseContext()]
    : [GPUDevice.prototype, 'createCommandEncoder', GPUDevice.prototype.destroy];
  const call = owner[method];
  owner[method] = function (...args) {
    lose.call(this);
    return call.apply(this, args);
  };
}

async function flyAll(backend) {
  const havok = havokLoader([shippedHavokUrl()]);
  const flights = {};
  for (const name in BATCHED_LEVELS) flights[name] = await flyFetching(name, { havok, backend });
  return flights;
}

/** What `auto` makes of a browser that gives this name to its renderer, and may call it slow. */
async function chooseOn(renderer, isSlow) {
  const { getContext } = OffscreenCanvas.prototype;
  OffscreenCanvas.prototype.getContext = function (type, { failIfMajorPerformanceCaveat, ...options } = {}) {
    if (failIfMajorPerformanceCaveat && isSlow) return null;
    const context = getContext.call(this, type, options);
    const getParameter = context.getParameter.bind(context);
    context.getParameter = (key) => (key === context.RENDERER ? renderer : getParameter(key));
    return context;
  };
  const notices = [];
  const { backend, status } = await chooseBackend('auto', (reason) => notices.push(reason));
  OffscreenCanvas.prototype.getContext = getContext;
  backend.dispose();
  return { ...status, notices };
}

export const checks = {
  flights: (api) => onBackend(api, flyAll),
  gridsAndLoss: (api) =>
    onBackend(api, async (backend, link) => {
      const before = [await gridDifferences(backend, 42), backend.name];
      loseGpu(link);
      return [...before, await knownMapDrift(2, 3, backend)];
    }),
  maps: (api) =>
    onBackend(api, async (backend) => ({
      known: await knownMapDrift(1, 4, backend),
      sensed: await sensedMapDrift(1, 15, backend),
      excess: await excessOf(backend),
    })),
  async auto() {
    // By this clock each run of a kernel takes a second, and the CPU no time.
    performance.now = () => 1000 * gpuSpy.runs.length;
    return [await chooseOn('llvmpipe', false), await chooseOn('Masked', true), await chooseOn('Radeon', false)];
  },
  async autoOnFastGpu() {
    performance.now = () => 0;
    const info = { vendor: 'amd', architecture: 'rdna-3', description: '', isFallbackAdapter: false };
    Object.defineProperty(GPUAdapter.prototype, 'info', { get: () => info });
    const withWebGpu = await chooseOn('Radeon', false);
    info.isFallbackAdapter = true;
    return [withWebGpu, await chooseOn('Radeon', false)];
  },
};
