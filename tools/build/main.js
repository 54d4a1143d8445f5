// npm run build [-- site cli lib types] [--out DIR]: builds every part into dist/, or only those named.
import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { buildCli, buildLibrary } from './bundles.js';

const PARTS = {
  types: async (out) => {
    const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
    await promisify(execFile)(process.execPath, [tsc, '-p', 'tools/build/tsconfig.json', '--outDir', out]);
  },
  site: async (out) => {
    const { build } = await import('vite');
    await build({ logLevel: 'warn', build: { outDir: out, license: { fileName: 'third-party-licenses.txt' } } });
  },
  cli: buildCli,
  lib: buildLibrary,
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { out: { type: 'string' } } });
const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}": choose from ${Object.keys(PARTS).join(', ')}.`);

const results = await Promise.allSettled(
  names.map(async (name) => {
    const began = performance.now();
    const out = join(resolve(values.out ?? 'dist'), name);
    await rm(out, { recursive: true, force: true });
    await PARTS[name](out);
    // Standard output is left to `npm pack --json`, which runs this too.
    console.error(`built ${name} in ${((performance.now() - began) / 1000).toFixed(1)} s`);
  }),
);
results.forEach(({ status, reason }, i) => {
  if (status === 'fulfilled') return;
  console.error(`${names[i]} failed:`, reason.stdout || reason.message);
  process.exitCode = 1;
});
