// Packs the built project and installs it, as a user would, in two folders outside the checkout:
// `bare` has nothing else, and `app` has Babylon, Vite and esbuild too. Both get a copy of the examples.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, run } from './processes.js';

const versionHere = (name) =>
  `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'))).version}`;

async function install(folder, packages) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
  cpSync(join(folder, 'node_modules/std-trees-sim/examples'), folder, { recursive: true });
}

export default async function setUp() {
  if (!existsSync(join(ROOT, 'dist/lib'))) throw new Error('Run `npm run build` first.');
  const folder = (process.env.PACKAGE_FOLDER = mkdtempSync(join(tmpdir(), 'std-trees-package-')));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  try {
    const packed = await run(ROOT, 'npm', 'pack', '--ignore-scripts', '--json', '--pack-destination', folder);
    const source = (process.env.PACKAGE_TARBALL = join(folder, JSON.parse(packed)[0].filename));
    await Promise.all([
      install(join(folder, 'bare'), [source]),
      install(join(folder, 'app'), [source, ...['@babylonjs/core', 'babylonjs', 'vite', 'esbuild'].map(versionHere)]),
    ]);
  } catch (error) {
    removeFolder();
    throw error;
  }
  return removeFolder;
}
