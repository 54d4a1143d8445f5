import { expect, test } from 'vitest';
import { createCpuBackend } from '../../src/field/cpu-backend.js';
import { innerCorners } from '../../src/field/voxel-grid.js';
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

test('the CPU transform equals brute force on random grids of awkward sizes', () => {
  const backend = createCpuBackend();
  const signs = new Set();
  for (let seed = 0; seed < 120; seed++) {
    const { voxels, reach } = randomGrid(seed);
    const expected = bruteForce(voxels, reach);
    expect(backend.transform(voxels, reach).join(), `seed ${seed}`).toBe(expected.join());
    for (const value of expected) signs.add(Math.sign(value));
  }
  expect(signs.size).toBe(3);
});
