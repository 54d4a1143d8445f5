// npm run bench:gpu [-- --rounds N --no-flights -- CHROMIUM'S FLAGS]: the field on the CPU and through gpu.js, on this
// machine's GPU or else in software. It needs no display, and fails if a hash differs or the GPU's work is wasted.
import { readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import type { Page } from '@playwright/test';
import { parseLevel, readLevel } from '../src/world/input/read-level.js';
import type * as Bench from './gpu/page.js';
import type { Name } from './gpu/page.js';
import { inPage } from './in-page.js';
import { printTable } from './table.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, 'no-flights': { type: 'boolean' } },
});
const rounds = Number(values.rounds);
if (!(rounds >= 1)) throw new Error('--rounds must be at least 1');

/** Without a display Chromium takes no GPU unless told to, and on Linux reaches one only through Vulkan. */
const FLAGS = ['--enable-gpu', '--ignore-gpu-blocklist', '--enable-unsafe-webgpu', '--use-angle=default'];
const LINUX_FLAGS = [
  '--use-angle=vulkan',
  '--enable-features=Vulkan',
  '--disable-vulkan-surface',
  '--disable-gpu-compositing',
];

const folder = new URL('../levels/benchmark/', import.meta.url);
const levels = readdirSync(folder).map((name) => readLevel(readFileSync(new URL(name, folder)), name));
const forest = JSON.parse(readFileSync(new URL('../forest.json', folder), 'utf8'));
const flights = {
  known: parseLevel(forest),
  large: parseLevel({ ...forest, bounds: { min: [-40, -40, 0], max: [40, 40, 4] } }),
  lidar: parseLevel({ ...forest, sensor: { type: 'lidar' } }),
};

const median = (all: number[]): number => all.toSorted((a, b) => a - b)[all.length >> 1];
const faults = new Set<string>();

type Answer<Key extends keyof typeof Bench> = Awaited<ReturnType<(typeof Bench)[Key]>>;

async function measure(page: Page): Promise<void> {
  page.on('pageerror', ({ message }) => faults.add(message));
  const call = <Key extends keyof typeof Bench>(key: Key, ...args: unknown[]): Promise<Answer<Key>> =>
    page.evaluate(`bench.${key}(...${JSON.stringify(args)})`);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable');
  const taskMs = async (): Promise<number> =>
    1000 * (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration')!.value;
  /** Adds how long the page's thread was busy, ms. */
  async function busy<T>(run: () => Promise<T>): Promise<T & { busyMs: number }> {
    const before = await taskMs();
    return { ...(await run()), busyMs: (await taskMs()) - before };
  }
  const hashes = new Map<string, unknown>();
  const compare = (what: string, name: Name, hash: unknown): void => {
    if (name === 'CPU') hashes.set(what, hash);
    else if (hashes.get(what) !== hash) faults.add(`${what}: the hash through ${name} is not the CPU's`);
  };

  console.log(`Chromium ${page.context().browser()!.version()}, ${cpus().length} × ${cpus()[0].model}`);
  const names: Name[] = ['CPU'];
  for (const name of ['WebGL', 'WebGPU'] as const) {
    const started = await call('start', name).catch((error: Error) => void faults.add(`${name}: ${error.message}`));
    console.log(
      `${name}: ${started ? `${started.renderer}; started in ${started.ms.toFixed(0)} ms` : 'not available'}`,
    );
    if (started) names.push(name);
  }
  console.log(`auto takes: ${await call('auto')}`);

  // The first round warms up and compares every corner. The back ends take turns, so that all meet the same load.
  const builds = names.map(() => [] as (Bench.Build & { busyMs: number })[]);
  for (let round = 0; round <= rounds; round++) {
    for (const level of levels) {
      for (const [i, name] of names.entries()) {
        const build = await busy(() => call('field', name, level));
        if (round > 0) builds[i].push(build);
        else compare(level.name, name, await call('fieldHash'));
        if (build.made > 0) faults.add(`${level.name}: ${name} made a texture or a buffer`);
        if (build.excess[0] > 2) faults.add(`${level.name}: ${name} computed over twice the voxels that it kept`);
      }
    }
  }
  printTable(
    `The whole field of each of ${levels.length} benchmark levels, ${rounds} times`,
    ['Back end', 'Median, ms', 'Least', 'Most', 'Thread busy, median', 'Voxels computed / kept', 'Without empty tiles'],
    builds.map((all, i) => {
      const times = all.map(({ ms }) => ms);
      const figures = [median(times), Math.min(...times), Math.max(...times), median(all.map(({ busyMs }) => busyMs))];
      const most = (way: number): string =>
        i === 0 ? '' : Math.max(...all.map(({ excess }) => excess[way])).toFixed(2);
      return [names[i], ...figures.map((ms) => ms.toFixed(1)), most(0), most(1)];
    }),
  );
  if (values['no-flights']) return;

  const rows = names.map((name): string[] => [name]);
  for (const [what, level] of Object.entries(flights)) {
    const flown = names.map(() => [] as (Answer<'fly'> & { busyMs: number })[]);
    for (let round = 0; round < rounds; round++) {
      for (const [i, name] of names.entries()) {
        flown[i].push(await busy(() => call('fly', name, level)));
        compare(`the ${what} flight`, name, flown[i][round].hash);
      }
    }
    flown.forEach((all, i) =>
      rows[i].push(`${median(all.map(({ busyMs }) => busyMs)).toFixed(0)} ms, ${(100 * all[0].share).toFixed(0)}%`),
    );
  }
  const title = "A flight through the forest: the thread's median busy time, and the share of tiles from the GPU";
  printTable(title, ['Back end', ...Object.keys(flights)], rows);
}

await inPage('bench/gpu/page.ts', measure, [
  ...FLAGS,
  ...(process.platform === 'linux' ? LINUX_FLAGS : []),
  ...positionals,
]);
console.log(faults.size > 0 ? `\n${[...faults].join('\n')}` : "\nEvery hash is the CPU's, and no texture was made.");
process.exitCode = faults.size > 0 ? 1 : 0;
