// Families of levels, flown by release 0.2 and by the present build in turn, the latter also with `planner.rests`.
//   npm run build -- cli lib && npx tsx bench/families.ts FOLDER|FILE[:SEEDS]… [--first-seed 1] [--release DIR]
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { integerBetween } from '../src/cli/level-options.js';
import { mean } from '../src/stress/analysis/statistics.js';
import { arrivals, changeOf, geometricMeanTime, type Timed } from './paired.js';
import { builds } from './release/builds.js';
import { printTable } from './table.js';

interface Flown extends Timed {
  passed: boolean;
  /** A drone's mean, for each tick. */
  work: number;
  cpuSeconds: number;
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'first-seed': { type: 'string', default: '1' }, release: { type: 'string' } },
});
const [release, present] = await Promise.all(
  builds(flags.release).map((folder) => import(pathToFileURL(join(folder, 'dist/lib/simulation.js')).href)),
);
const ARMS = [
  { name: 'release 0.2', library: release, settings: [] },
  { name: 'default', library: present, settings: [] },
  { name: 'resting', library: present, settings: ['planner.rests=true'] },
];

async function fly({ name, library, settings }: (typeof ARMS)[number], file: string, seed: number): Promise<Flown> {
  const began = process.cpuUsage();
  const flight = await library.createFlight(library.readLevel(readFileSync(file), file, settings), {
    seed,
    history: false,
  });
  const work = [];
  while (!flight.outcome) {
    flight.step();
    work.push(mean(flight.snapshots.map((snapshot: Flown) => snapshot.work)));
  }
  flight.dispose();
  const { outcome, time, passed } = flight.result();
  const { user, system } = process.cpuUsage(began);
  if (!passed) console.error(`${name}: ${basename(file)}, seed ${seed}: ${outcome} after ${time} s`);
  return { outcome, time, passed, work: mean(work), cpuSeconds: (user + system) / 1e6 };
}

const rows = [];
for (const family of positionals) {
  const [, path, count = '1'] = /^(.*?)(?::(\d+))?$/.exec(family)!;
  const files = statSync(path).isDirectory() ? readdirSync(path).map((file) => join(path, file)) : [path];
  const flights: Flown[][] = [];
  for (const file of files) {
    for (let i = 0; i < Number(count); i++) {
      const flown: Flown[] = [];
      // Each arm in turn goes first, so that none pays for compiling another's code.
      for (const arm of ARMS.map((_, k) => (k + flights.length) % ARMS.length))
        flown[arm] = await fly(ARMS[arm], file, integerBetween(0)(flags['first-seed']) + i);
      flights.push(flown);
    }
  }
  const cpu = ARMS.map((_, arm) => mean(flights.map((flown) => flown[arm].cpuSeconds)));
  const arrived = arrivals(flights);
  rows.push([
    basename(path),
    `${ARMS.map((_, arm) => flights.filter((flown) => flown[arm].passed).length).join(', ')} of ${flights.length}`,
    geometricMeanTime(arrived.map(([before]) => before)).toFixed(2),
    ...[1, 2].map((arm) => changeOf(flights.map((flown) => [flown[0], flown[arm]]))),
    `${mean(arrived.map(([, now]) => now.work)).toFixed(0)}, ${Math.max(...arrived.map(([, now]) => now.work)).toFixed(0)}`,
    ...[1, 2].map((arm) => (cpu[arm] / cpu[0]).toFixed(2)),
  ]);
  console.error(rows.at(-1)!.join(' | '));
}
printTable(
  'Flight time (geometric mean; changes ± two standard errors), work a tick by default, and CPU time ÷ that of release 0.2',
  [
    'family',
    'passed: 0.2, default, resting',
    '0.2, s',
    'default',
    'resting',
    'work: mean, most',
    'CPU: default',
    'resting',
  ],
  rows,
);
