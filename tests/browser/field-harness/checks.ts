import { createCpuBackend } from '../../../src/field/cpu-backend.js';
import { createGpuBackend } from '../../../src/field/gpu-backend.js';
import { countDifferences, knownMapDrift, randomGrid, sensedMapDrift } from '../../field/cases.js';

function gridDifferences(backend, firstSeed, count) {
  let differences = 0;
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    const { voxels, reach } = randomGrid(seed);
    differences += countDifferences(backend.transform(voxels, reach), createCpuBackend().transform(voxels, reach));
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
  const result = { found: check(backend, contexts[0]), name: backend.name, fallbacks };
  backend.dispose();
  return { ...result, globalKept: globalThis.GPU === globalBefore, released: contexts[0]?.isContextLost() ?? true };
}

export const checks = {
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
