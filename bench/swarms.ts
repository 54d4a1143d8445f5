// Flights of swarms: success, time, separation, and the processor time of a drone's tick.
// Run with `npm run build -- lib && npx tsx bench/swarms.ts WHAT… [options]`. WHAT is any of level files, the names of
// shipped levels, `lidars` (ten drones swap sides of an unknown forest) and `crossing` (a circle in a known forest).
//   --seeds N          seeds 1 to N (default 3), or from --first
//   --set key=value    as on the command line
//   --sweep key=a,b    flies each value in turn
//   --judge FILE       a module whose judgeTrace(level, csv).faults lists what is wrong with a flight
//   --warm             flies one flight first, which leaves compiling out of the times
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { loadLevel } from '../src/cli/level-options.js';
import { writeSwarmCsv } from '../src/sim/record/trace-csv.js';
import { mean } from '../src/stress/analysis/statistics.js';
import { readLevel } from '../src/world/input/read-level.js';
import { writeLevel } from '../src/world/input/write-level.js';
import { printTable } from './table.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '3' },
    first: { type: 'string', default: '1' },
    set: { type: 'string', multiple: true, default: [] },
    sweep: { type: 'string' },
    judge: { type: 'string' },
    warm: { type: 'boolean' },
    lib: { type: 'string', default: new URL('../dist/lib', import.meta.url).href },
  },
});

/** The built library, which is what users run. */
const { createFlight }: typeof import('../src/exports/simulation.js') = await import(`${values.lib}/simulation.js`);
const judge: { judgeTrace(level: unknown, csv: string): { faults: string[] } } | undefined =
  values.judge === undefined ? undefined : await import(resolve(values.judge));

const SCENES: Record<string, object> = {
  lidars: {
    bounds: { min: [-8, -12, 0], max: [8, 12, 4] },
    forest: { density: 0.1, margin: 4 },
    sensor: { type: 'lidar', range: 15 },
    swarm: { pattern: 'swap', count: 10 },
    radio: { delay: 0.1 },
  },
  crossing: {
    bounds: { min: [-32, -32, 0.5], max: [32, 32, 5] },
    forest: { density: 0.05 },
    swarm: { pattern: 'circle', count: 20, radius: 30 },
  },
};

interface Run {
  isReached: boolean;
  hasCollided: boolean;
  faults: string[];
  time: number;
  separation: number;
  /** Of the whole process, with its garbage collector and compiler: for one drone's tick (ms), and for the flight (s). */
  tickMs: number;
  processorTime: number;
}

async function fly(name: string, seed: number, settings: string[]): Promise<Run> {
  const level = SCENES[name]
    ? readLevel(JSON.stringify({ version: 1, name, ...SCENES[name] }), name, settings)
    : loadLevel(name, settings);
  const flight = await createFlight(level, { seed, history: judge !== undefined });
  const before = process.cpuUsage();
  while (!flight.outcome) flight.step();
  const { user, system } = process.cpuUsage(before);
  const { outcome, time, ticks, minSeparation = Infinity, hash } = flight.result();
  flight.dispose();
  const verdict = judge?.judgeTrace(JSON.parse(writeLevel(flight.level)), [...writeSwarmCsv(flight.traces)].join(''));
  const run = {
    isReached: outcome === 'reached',
    hasCollided: outcome === 'collided',
    faults: verdict?.faults ?? [],
    time,
    separation: minSeparation,
    tickMs: (user + system) / 1000 / ticks / flight.snapshots.length,
    processorTime: (user + system) / 1e6,
  };
  const figures = [time, minSeparation.toFixed(3), run.tickMs.toFixed(3), hash];
  console.error(level.name, ...settings, seed, outcome, ...figures, ...run.faults.slice(0, 3));
  return run;
}

const [key, swept] = values.sweep?.split('=') ?? [];
const variants = swept?.split(',').map((value) => [...values.set, `${key}=${value}`]) ?? [values.set];
if (values.warm) await fly(positionals[0], 0, variants[0]);
const rows: string[][] = [];
for (const name of positionals) {
  for (const settings of variants) {
    const runs: Run[] = [];
    for (let i = 0; i < Number(values.seeds); i++) runs.push(await fly(name, Number(values.first) + i, settings));
    const count = (has: (run: Run) => boolean): string => String(runs.filter(has).length);
    const times = runs.filter((run) => run.isReached).map((run) => run.time);
    rows.push([
      [name.replace(/^.*\/|\.json$/g, ''), ...settings].join(' '),
      `${times.length} of ${runs.length}`,
      count((run) => run.hasCollided),
      judge ? count((run) => run.faults.length > 0) : '',
      mean(times).toFixed(2),
      Math.max(...times).toFixed(2),
      Math.min(...runs.map((run) => run.separation)).toFixed(3),
      mean(runs.map((run) => run.tickMs)).toFixed(3),
      mean(runs.map((run) => run.time / run.processorTime)).toFixed(2),
    ]);
  }
}
const headings = ['level', 'reached', 'collided', 'with faults', 'mean, s', 'longest, s', 'least separation, m'];
printTable('Swarms', [...headings, "a drone's tick, ms", '× real time'], rows);
