import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@playwright/test';
import { build, preview } from 'vite';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { chromiumLaunchOptions } from '../../tools/chromium.js';
import { BATCHED_LEVELS, flyFetching } from '../field/batched-flights.js';
import { countDifferences, sensedMapDrift } from '../field/cases.js';

const ON_GPU = { name: 'gpu.js', fallbacks: [], globalKept: true, released: true, made: 0, blockingReads: 0 };
let outDir, server;

// Chromium gives WebGPU in software only when asked.
const launchOptions = chromiumLaunchOptions();
test.use({ launchOptions: { ...launchOptions, args: [...launchOptions.args, '--enable-unsafe-webgpu'] } });

test.beforeAll(async () => {
  outDir = mkdtempSync(join(tmpdir(), 'field-harness-'));
  const config = {
    configFile: false,
    root: fileURLToPath(new URL('field-harness', import.meta.url)),
    logLevel: 'error',
    build: { outDir, minify: true },
    worker: { format: 'es' },
    preview: { host: '127.0.0.1', port: 0 },
  } as const;
  await build(config);
  server = await preview(config);
});

test.afterAll(async () => {
  await server?.close();
  rmSync(outDir, { recursive: true, force: true });
});

async function run(page, where: 'inPage' | 'inWorker', check: string, api = 'WebGL') {
  await page.goto(server.resolvedUrls.local[0]);
  return page.evaluate(([where, check, api]) => window[where](check, api), [where, check, api]);
}

for (const api of ['WebGL', 'WebGPU']) {
  test(`${api} equals the CPU on random grids of awkward sizes, and hands over to it when lost`, async ({ page }) => {
    expect(await run(page, 'inPage', 'gridsAndLoss', api)).toEqual({
      ...ON_GPU,
      name: 'cpu',
      found: [0, 'gpu.js', 0],
      fallbacks: [expect.stringMatching(`${api} (context|device) was lost`)],
    });
  });
}

test('known and sensed maps updated on gpu.js, in a worker, equal fresh ones and those of Node', async ({ page }) => {
  const { found, ...rest } = await run(page, 'inWorker', 'maps');
  expect(rest).toEqual(ON_GPU);
  expect(found).toMatchObject({ known: 0, sensed: { differences: 0 } });
  expect(found.sensed.fetched).toBeGreaterThan(0);
  expect(countDifferences(found.sensed.values, (await sensedMapDrift(1, 15)).values)).toBe(0);
  expect(found.excess).toBeGreaterThan(1);
  expect(found.excess).toBeLessThan(2);
});

for (const api of ['WebGL', 'WebGPU']) {
  test(`flights get tiles through ${api}, with the hashes of Node`, { tag: '@thorough' }, async ({ page }) => {
    const { found, ...rest } = await run(page, 'inWorker', 'flights', api);
    expect(rest).toEqual(ON_GPU);
    for (const name in BATCHED_LEVELS) {
      const { same, fetchedShare } = found[name];
      expect(same, name).toEqual({ ...(await flyFetching(name, { havok: nodeHavok })).same, outcome: 'reached' });
      expect(fetchedShare, name).toBeGreaterThan(BATCHED_LEVELS[name].sensor ? 0 : 0.5);
    }
  });
}

test('auto tries no software renderer, and gives up a GPU that is slow, with a notice', async ({ page }) => {
  const slow = expect.stringMatching(/^a trial took \d+ ms on the GPU/);
  expect(await run(page, 'inWorker', 'auto')).toEqual([
    { backend: 'cpu', reason: 'WebGL runs in software: llvmpipe', notices: [] },
    { backend: 'cpu', reason: 'WebGL runs in software: Masked', notices: [] },
    { backend: 'cpu', reason: slow, notices: [slow] },
  ]);
});

test('auto keeps a GPU that passes its trial, and prefers WebGPU', { tag: '@thorough' }, async ({ page }) => {
  expect(await run(page, 'inWorker', 'autoOnFastGpu')).toEqual([
    { backend: 'gpu.js', reason: 'WebGPU runs on a GPU: amd rdna-3', notices: [] },
    { backend: 'gpu.js', reason: 'WebGL runs on a GPU: Radeon', notices: [] },
  ]);
});
