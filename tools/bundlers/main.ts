// npm run test:bundlers [-- --babylon 9 --only webpack --keep DIR]: packs the library as built, installs it in a fresh
// app with each Babylon, builds that with each bundler, and flies it round a wall in Chromium.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { ROOT, run } from '../../tests/package/processes.js';
import { chromiumLaunchOptions } from '../chromium.js';
import { BUNDLERS, freshApp, SETUPS, type Setup } from './setups.js';

const { values } = parseArgs({
  options: {
    babylon: { type: 'string', multiple: true, default: ['8', '9'] },
    only: { type: 'string', default: '' },
    keep: { type: 'string' },
  },
});
if (!existsSync(join(ROOT, 'dist/lib'))) throw new Error('Run `npm run build -- lib` first.');
const root = values.keep ? resolve(values.keep) : mkdtempSync(join(tmpdir(), 'std-trees-bundlers-'));
mkdirSync(root, { recursive: true });
const browser = await chromium.launch(chromiumLaunchOptions());

/** What the app says at each visit, with any error that it does not catch. */
async function tryOut(setup: Setup, folder: string): Promise<string[]> {
  const said: string[] = [];
  freshApp(join(folder, 'app'));
  await setup.serve(join(folder, 'app'), join(folder, 'node_modules'), async (url) => {
    const page = await browser.newPage({ viewport: { width: 320, height: 200 } });
    page.on('pageerror', (error) => said.push(`uncaught: ${error.message}`));
    try {
      await page.goto(url, { timeout: 180_000 });
      said.push((await page.locator('output:not(:empty)').textContent({ timeout: 180_000 }))!);
    } finally {
      await page.close();
    }
  });
  return said;
}

try {
  const packed = await run(ROOT, 'npm', 'pack', '--ignore-scripts', '--json', '--pack-destination', root);
  const tarball = join(root, JSON.parse(packed)[0].filename);
  for (const babylon of values.babylon) {
    const folder = join(root, `babylon-${babylon}`);
    mkdirSync(folder, { recursive: true });
    if (!existsSync(join(folder, 'package.json')))
      writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    const packages = [tarball, `@babylonjs/core@${babylon}`, ...BUNDLERS];
    await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
    for (const setup of SETUPS.filter(({ name }) => new RegExp(values.only, 'i').test(name))) {
      const said = await tryOut(setup, folder).catch((error: Error) => [`failed: ${error.message}`]);
      const isRight = said.every((text) => setup.says.test(text));
      console.log(
        `${isRight ? 'ok    ' : 'FAILED'} Babylon ${babylon}, ${setup.name}: ${[...new Set(said)].join(' / ')}`,
      );
      if (!isRight) process.exitCode = 1;
    }
  }
} finally {
  await browser.close();
  if (!values.keep) rmSync(root, { recursive: true, force: true });
}
