import { expect, test, vi } from 'vitest';
import { MAX_REACH } from '../../src/field/lattice.js';
import { fixedPointFor, takeRoots } from '../../src/field/transform/roots.js';
import { ScalarTransform } from '../../src/field/transform/scalar-transform.js';
import { SIMD_CODE } from '../../src/field/transform/simd-code.js';
import { simdTransform } from '../../src/field/transform/simd-transform.js';
import { createVoxelGrid, innerCorners } from '../../src/field/voxel-grid.js';
import { Random } from '../../src/math/random.js';
import { compileKernel } from '../../tools/build/kernels.js';
import { randomGrid } from './cases.js';

/** Each corner against every cube within reach. */
function bruteForce(voxels, reach) {
  const { size, rowWords, bits } = voxels;
  const [nx, ny, nz] = innerCorners(voxels, reach);
  const gap = (offset) => (offset < 0 ? (offset + 1) * (offset + 1) : offset * offset);
  return Int16Array.from({ length: nx * ny * nz }, (_, at) => {
    const [i, j, k] = [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))].map((x) => x + reach);
    const toFreeAndOccupied = [reach ** 2, reach ** 2];
    for (let z = k - reach; z < k + reach; z++) {
      for (let y = j - reach; y < j + reach; y++) {
        for (let x = i - reach; x < i + reach; x++) {
          const kind = (bits[(z * size[1] + y) * rowWords + (x >> 5)] >>> (x & 31)) & 1;
          toFreeAndOccupied[kind] = Math.min(toFreeAndOccupied[kind], gap(x - i) + gap(y - j) + gap(z - k));
        }
      }
    }
    return toFreeAndOccupied[1] - toFreeAndOccupied[0];
  });
}

test('both CPU transforms equal brute force on random grids of awkward sizes', () => {
  const scalar = new ScalarTransform();
  const signs = new Set();
  for (let seed = 0; seed < 120; seed++) {
    const { voxels, reach } = randomGrid(seed);
    const expected = bruteForce(voxels, reach);
    expect(scalar.transform(voxels, reach).join(), `seed ${seed}`).toBe(expected.join());
    expect(simdTransform(voxels, reach).join(), `seed ${seed}`).toBe(expected.join());
    for (const value of expected) signs.add(Math.sign(value));
  }
  expect(signs.size).toBe(3);
});

test.each([8, 11, 40])('both ways of taking roots give the rounded distances, at a reach of %i', (reach) => {
  const random = new Random(reach);
  const voxels = createVoxelGrid([2 * reach + 35, 2 * reach + 18, 2 * reach + 17]);
  voxels.bits.fill(-1, 0, voxels.rowWords * voxels.size[1] * (reach + 3));
  for (let n = 0; n < 30; n++) voxels.bits[random.index(voxels.bits.length)] ^= 7 << random.index(32);
  const { roots, stepsPerVoxel } = fixedPointFor(reach);
  const [values, size, start] = [simdTransform(voxels, reach), innerCorners(voxels, reach), 36 + 19];
  const at = (n) => values[start + (n % 17) + 36 * ((Math.floor(n / 17) % 17) + 19 * Math.floor(n / 289))];
  const squares = Array.from({ length: 17 ** 3 }, (_, n) => at(n));
  const expected = squares.map((x) => Math.floor(Math.sign(x) * Math.sqrt(Math.abs(x)) * stepsPerVoxel));
  // A copy is not in the kernel's memory.
  for (const from of [values, values.slice()]) {
    const tile = new Int16Array(17 ** 3);
    expect(takeRoots({ values: from, size }, start, roots, tile)).toBe(Math.min(...squares));
    expect(tile.join()).toBe(expected.join());
  }
});

test('the largest reach does not overflow 16 bits', () => {
  const voxels = createVoxelGrid([2 * MAX_REACH + 9, 2 * MAX_REACH + 2, 2 * MAX_REACH + 2]);
  const occupy = (x, y, z) => (voxels.bits[(z * voxels.size[1] + y) * voxels.rowWords + (x >> 5)] |= 1 << (x & 31));
  occupy(3, MAX_REACH, MAX_REACH);
  occupy(MAX_REACH, 2, 2);
  const gaps = Array.from({ length: 10 }, (_, x) => Math.min(MAX_REACH, MAX_REACH + x - 4));
  expect([...simdTransform(voxels, MAX_REACH).subarray(0, 10)]).toEqual(gaps.map((gap) => gap * gap));
});

test('the CPU back end works where WebAssembly is forbidden', async () => {
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const { createCpuBackend } = await import('../../src/field/cpu-backend.js');
  const { voxels, reach } = randomGrid(1);
  const result = createCpuBackend().transform(voxels, reach);
  vi.unstubAllGlobals();
  vi.resetModules();
  expect(result.join()).toBe(bruteForce(voxels, reach).join());
});

test('the compiled kernel is that of its source', async () => {
  expect(SIMD_CODE).toBe(await compileKernel());
});
