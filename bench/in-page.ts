import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { chromium, type Page } from '@playwright/test';
import { build } from 'rolldown';
import { serveFolder } from '../src/cli/static-server.js';
import { rawText } from '../tools/build/plugins.js';
import { chromiumLaunchOptions } from '../tools/chromium.js';

/** Opens a module in Chromium, bundled with the built plugin. Its exports are the page's `bench`. Of two like `flags` the last counts. */
export async function inPage<T>(entry: string, use: (page: Page) => Promise<T>, flags: string[] = []): Promise<T> {
  const dir = mkdtempSync(join(tmpdir(), 'std-trees-bench-'));
  const alias = { '../../src/exports/babylon.js': resolve('dist/lib/babylon.js') };
  await build({ input: { page: entry }, resolve: { alias }, plugins: [rawText()], output: { dir } });
  for (const file of ['flight-worker.js', 'HavokPhysics.wasm']) cpSync(join('dist/lib', file), join(dir, file));
  const script = "import * as bench from './page.js'; globalThis.bench = bench;";
  writeFileSync(join(dir, 'index.html'), `<script type="module">${script}</script>`);
  const server = await serveFolder(dir, 0);
  // Only an isolated page may measure its memory.
  server.prependListener('request', (_, response) => {
    response.setHeader('cross-origin-opener-policy', 'same-origin');
    response.setHeader('cross-origin-embedder-policy', 'require-corp');
  });
  const options = chromiumLaunchOptions();
  const browser = await chromium.launch({
    ...options,
    args: [...options.args, '--enable-blink-features=ForceEagerMeasureMemory', '--js-flags=--expose-gc', ...flags],
  });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`, { timeout: 120_000 });
    return await use(page);
  } finally {
    await browser.close();
    server.close();
    rmSync(dir, { recursive: true });
  }
}
