import { chooseBackend } from '../../../src/babylon/worker/choose-backend.js';
import { createCpuBackend } from '../../../src/field/cpu-backend.js';
import { createGpuBackend } from '../../../src/field/gpu-backend.js';
import { havokLoader } from '../../../src/sim/havok-loader.js';
import { shippedHavokUrl } from '../../../src/sim/physics/havok-url.js';
import { BATCHED_LEVELS, flyCounting } from '../../field/batched-flights.js';
import { countDifferences, knownMapDrift, randomGrid, sensedMapDrift } from '../../field/cases.js';

function gridDifferences(backend, firstSeed, count) {
  let differences = 0;
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    const { voxels, reach } = randomGrid(seed);
    const inverse = { ...voxels, bits: voxels.bits.map((word) => ~word) };
    const expected = createCpuBackend().transform(voxels, reach).slice();
    differences += countDifferences(backend.transform(voxels, reach), expected);
    // Neighbours in a batch must not show through. Swapping free and occupied swaps the sign.
    backend.batches?.transform([inverse, voxels, inverse], reach).forEach((found, i) => {
      differences += countDifferences(i === 1 ? found : found.map((x) => -x), expected);
    });
  }
  return differences;
}

/** Runs a check on a new back end. It is also given the back end's WebGL context. */
async function onBackend(check, { withoutWebGl = false } = {}) {
  const { getContext } = OffscreenCanvas.prototype;
  const contexts = [];
  OffscreenCanvas.prototype.getContext = function (...args) {
    contexts.push(withoutWebGl ? null : getContext.apply(this, args));
    return contexts.at(-1);
  };
  const globalBefore = globalThis.GPU;
  const fallbacks = [];
  const backend = await createGpuBackend((reason) => fallbacks.push(reason));
  OffscreenCanvas.prototype.getContext = getContext;
  const result = { found: await check(backend, contexts.find(Boolean)), name: backend.name, fallbacks };
  backend.dispose();
  return {
    ...result,
    globalKept: globalThis.GPU === globalBefore,
    released: contexts.find(Boolean)?.isContextLost() ?? true,
  };
}

/** Counts the calls that wait for the GPU. */
async function flyAll(backend, context) {
  let readBacks = 0;
  for (const name of ['readPixels', 'getBufferSubData', 'finish', 'clientWaitSync']) {
    const call = context[name].bind(context);
    context[name] = (...args) => (readBacks++, call(...args));
  }
  const havok = havokLoader([shippedHavokUrl()]);
  const flights = {};
  for (const name in BATCHED_LEVELS) flights[name] = await flyCounting(name, { havok, backend }, () => readBacks);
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
  const { backend, status } = await chooseBackend('auto', () => {});
  OffscreenCanvas.prototype.getContext = getContext;
  backend.dispose();
  return status;
}

export const checks = {
  flights: () => onBackend(flyAll),
  auto: async () => [
    await chooseOn('Radeon', false),
    await chooseOn('llvmpipe', false),
    await chooseOn('Masked', true),
  ],
  grids: () => onBackend((backend) => gridDifferences(backend, 0, 42)),
  known: () => onBackend((backend) => knownMapDrift(1, 4, backend)),
  sensed: () => onBackend((backend) => sensedMapDrift(1, 15, backend)),
  noWebGl: () => onBackend((backend) => gridDifferences(backend, 0, 3), { withoutWebGl: true }),
  lostContext: () =>
    onBackend((backend, context) => {
      const before = [gridDifferences(backend, 1, 2), backend.name];
      // In the middle of a transform, after which the result reads as zeros.
      const { drawArrays } = context;
      context.drawArrays = (...args) => {
        context.getExtension('WEBGL_lose_context')?.loseContext();
        drawArrays.apply(context, args);
      };
      return [...before, knownMapDrift(2, 3, backend)];
    }),
};
