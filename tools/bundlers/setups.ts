// The ways in which an app with the plugin is built and served, each with what it must then say.
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { serveFolder } from '../../src/cli/static-server.js';
import { ROOT, run, withServer } from '../../tests/package/processes.js';

export interface Setup {
  name: string;
  /** Builds and serves the app in `folder` while `visit` runs. `modules` is the node_modules above it. */
  serve(folder: string, modules: string, visit: (url: string) => Promise<void>): Promise<void>;
  says: RegExp;
}

/** As npm installs them side by side. */
export const BUNDLERS = [
  'vite6@npm:vite@6',
  'vite7@npm:vite@7',
  'vite8@npm:vite@8',
  'webpack@5',
  'webpack-cli@6',
  'esbuild',
];

const FLIES = /^arrived round the wall/;
const LOOPBACK = ['--host', '127.0.0.1', '--port', '0'];

export function freshApp(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  cpSync(join(ROOT, 'tools/bundlers/app'), folder, { recursive: true });
}

async function serveBuild(folder: string, query: string, visit: (url: string) => Promise<void>): Promise<void> {
  const server = await serveFolder(join(folder, 'dist'), 0);
  try {
    await visit(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${query}`);
  } finally {
    server.close();
  }
}

const viteBuild = (version: number): Setup => ({
  name: `Vite ${version}, build`,
  says: FLIES,
  async serve(folder, modules, visit) {
    await run(folder, process.execPath, join(modules, `vite${version}/bin/vite.js`), 'build');
    await serveBuild(folder, '', visit);
  },
});

const viteServer = (version: number, config?: object): Setup => ({
  name: `Vite ${version}, dev server${config ? ` with ${JSON.stringify(config)}` : ''}`,
  says: FLIES,
  serve(folder, modules, visit) {
    if (config) writeFileSync(join(folder, 'vite.config.js'), `export default ${JSON.stringify(config)};`);
    return withServer(folder, [join(modules, `vite${version}/bin/vite.js`), '--force', ...LOOPBACK], visit);
  },
});

const webpack: Setup = {
  name: 'webpack 5',
  says: FLIES,
  async serve(folder, modules, visit) {
    const flags = ['--mode', 'production', '--entry', './main.js', '--output-path', 'dist'];
    await run(folder, process.execPath, join(modules, 'webpack/bin/webpack.js'), ...flags);
    cpSync(join(folder, 'index.html'), join(folder, 'dist/index.html'));
    await serveBuild(folder, '', visit);
    await serveBuild(folder, `?havokUrl=${copyHavok(folder, modules)}`, visit);
  },
};

function copyHavok(folder: string, modules: string): string {
  cpSync(join(modules, 'std-trees-sim/dist/lib/HavokPhysics.wasm'), join(folder, 'dist/own/physics.wasm'));
  return 'own/physics.wasm';
}

const esbuild = (name: string, flags: string[], copied: string[], says: RegExp): Setup => ({
  name,
  says,
  async serve(folder, modules, visit) {
    await run(folder, join(modules, '.bin/esbuild'), 'main.js', '--bundle', '--outdir=dist', ...flags);
    cpSync(join(folder, 'index.html'), join(folder, 'dist/index.html'));
    for (const file of copied) cpSync(join(modules, 'std-trees-sim/dist/lib', file), join(folder, 'dist/drone', file));
    await serveBuild(folder, copied.length > 0 ? '?workerUrl=drone/flight-worker.js' : '', visit);
  },
});

const FILES = ['flight-worker.js', 'HavokPhysics.wasm'];
export const ESBUILD = esbuild('esbuild, with workerUrl', ['--format=esm', '--splitting'], FILES, FLIES);

export const SETUPS: Setup[] = [
  ...[6, 7, 8].flatMap((version) => [viteBuild(version), viteServer(version)]),
  viteServer(7, { optimizeDeps: { exclude: ['std-trees-sim'] } }),
  webpack,
  ESBUILD,
  esbuild('esbuild as one script, with workerUrl', [], FILES, FLIES),
  esbuild('esbuild without workerUrl: the error', ['--format=esm'], [], /`workerUrl`/),
  esbuild('esbuild without Havok: the error', ['--format=esm'], FILES.slice(0, 1), /`havokUrl`/),
];
