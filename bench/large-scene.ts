// npx tsx bench/large-scene.ts [page] [node]: the plugin among 100,000 ground triangles and 3,000 thin-instanced trees,
// and among 10,000 instances. `page` is Chromium with the worker, by the wall clock. `node` is one thread, in CPU time.
// It needs `npm run build -- lib`.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { chromium } from '@playwright/test';
import { build } from 'rolldown';
import { serveFolder } from '../src/cli/static-server.js';
import { chromiumLaunchOptions } from '../tools/chromium.js';
import { measure } from './large-scene/measure.js';

async function inPage(): Promise<unknown> {
  const dir = mkdtempSync(join(tmpdir(), 'std-trees-large-scene-'));
  const alias = { '../../src/exports/babylon.js': resolve('dist/lib/babylon.js') };
  await build({ input: 'bench/large-scene/page.ts', resolve: { alias }, output: { dir } });
  for (const file of ['flight-worker.js', 'HavokPhysics.wasm']) cpSync(join('dist/lib', file), join(dir, file));
  writeFileSync(join(dir, 'index.html'), '<script type="module" src="page.js"></script>');
  const server = await serveFolder(dir, 0);
  // Only an isolated page may measure its memory.
  server.prependListener('request', (_, response) => {
    response.setHeader('cross-origin-opener-policy', 'same-origin');
    response.setHeader('cross-origin-embedder-policy', 'require-corp');
  });
  const options = chromiumLaunchOptions();
  const browser = await chromium.launch({
    ...options,
    args: [...options.args, '--enable-blink-features=ForceEagerMeasureMemory'],
  });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, { timeout: 120_000 });
    return await page.evaluate('figures');
  } finally {
    await browser.close();
    server.close();
    rmSync(dir, { recursive: true });
  }
}

async function inNode(): Promise<unknown> {
  const { createDronePlugin } = await import(new URL('../dist/lib/babylon.js', import.meta.url).href);
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  return measure({
    create: createDronePlugin,
    worker: false,
    now: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000,
    memory: async () => (collect(), process.memoryUsage().heapUsed + process.memoryUsage().external),
    longestTask: async () => NaN,
  });
}

const wanted = process.argv.slice(2);
for (const [name, run] of Object.entries({ page: inPage, node: inNode })) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.log(
    name,
    JSON.stringify(await run(), (_, x) => (typeof x === 'number' ? +x.toFixed(2) : x)),
  );
}
