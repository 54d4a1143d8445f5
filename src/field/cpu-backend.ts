import type { FieldBackend } from './backend.js';
import { ScalarTransform } from './transform/scalar-transform.js';
import { simdTransform } from './transform/simd-transform.js';

/** In WebAssembly where that may run, and otherwise in plain JavaScript. */
export function createCpuBackend(): FieldBackend {
  const scalar = new ScalarTransform();
  return {
    name: 'cpu',
    transform: (voxels, reach) => simdTransform(voxels, reach) ?? scalar.transform(voxels, reach),
    dispose: () => undefined,
  };
}
