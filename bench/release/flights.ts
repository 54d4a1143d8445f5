// Whole flights, through the command line.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FlightResult } from '../../src/sim/types.js';
import { mean } from '../../src/stress/analysis/statistics.js';
import { interleave, jsonLines, mapPair, runCommand, scratchFolder, type Pair } from './builds.js';
import { printFigures, printTargets, type Row } from './figures.js';

const MAPS = [
  { name: 'known map', flags: [], most: 1.1 },
  { name: 'lidar', flags: ['--set', 'sensor.type=lidar'], most: 0.65 },
];

interface Flown {
  /** Of the whole command. */
  wallSeconds: number;
  /** With the worker's. */
  cpuSeconds: number;
  results: FlightResult[];
}

function stress(folder: string, level: string, flights: number, flags: string[] = []): Flown {
  const out = scratchFolder();
  const run = runCommand(folder, ['stress', level, '--seeds', flights, '--workers', 1, '--out', out, ...flags]);
  const read = <Line>(file: string): Line[] => jsonLines(readFileSync(join(out, file), 'utf8'));
  const workerMs = read<{ cpuMs?: number }>('workers.jsonl').reduce((sum, { cpuMs = 0 }) => sum + cpuMs, 0);
  return { wallSeconds: run.wallSeconds, cpuSeconds: run.cpuSeconds + workerMs / 1000, results: read('results.jsonl') };
}

const isReached = ({ outcome }: FlightResult): boolean => outcome === 'reached';
/** Infinite if any flight did not arrive. */
const meanTime = (results: FlightResult[]): number =>
  mean(results.map((each) => (isReached(each) ? each.time : Infinity)));

/** The present build may rest, as release 0.2 always did. */
export function campaign(folders: Pair<string>, flights: number): void {
  const resting = (folder: string): string[] => (folder === folders[1] ? ['--set', 'planner.rests=true'] : []);
  const runs = interleave(folders, MAPS, (folder, { flags }) =>
    stress(folder, 'forest', flights, [...flags, ...resting(folder)]),
  );
  MAPS.forEach(({ name, most }, i) => {
    const row = (title: string, of: (flown: Flown) => number): Row => {
      const [before, now] = mapPair(runs, (each) => of(each[i]));
      return [title, before, now, now / before];
    };
    const wall = row('wall time a flight, s', (flown) => flown.wallSeconds / flights);
    const flightTime = row('mean flight time, s', ({ results }) => meanTime(results));
    printFigures(
      `${flights} flights of \`forest\` on one worker: ${name}`,
      [
        ['0.2', 3],
        ['now', 3],
        ['ratio', 3],
      ],
      [
        wall,
        row('CPU time a flight, s', (flown) => flown.cpuSeconds / flights),
        row('replanning, mean, ms', ({ results }) => mean(results.map(({ replanMs }) => replanMs.mean))),
        flightTime,
      ],
    );
    printTargets(["wall time ÷ release 0.2's", wall[3], most], ["flight time ÷ release 0.2's", flightTime[3], 1.02]);
  });
}

/** The longest replanning of each level's second flight, when the code is compiled. `more` are level files. */
export function ticks(folders: Pair<string>, more: string[]): void {
  const levels = [...readdirSync('levels/ladder').map((file) => join('levels/ladder', file)), ...more];
  const [before, now] = interleave(
    folders,
    levels,
    (folder, level) => stress(folder, level, 2).results[1].replanMs.max,
  );
  printFigures(
    'The longest tick, ms',
    [
      ['0.2', 1],
      ['now', 1],
    ],
    levels.map((level, i) => [level, before[i], now[i]]),
  );
  const longest = Math.max(...now);
  printTargets(['longest tick, ms', longest, 20], ["÷ release 0.2's", longest / Math.max(...before), 0.25]);
}

/** The most that memory may grow and be called flat. */
const FLAT = 1.25;

export function memory([, present]: Pair<string>): void {
  const rows = MAPS.map(({ name, flags }): Row => {
    const [short, long] = [50, 500].map((length) => {
      const course = [`bounds.max=10,${length - 23},4`, `goals.0.position=0,${length - 25},1.5`];
      const sets = course.flatMap((setting) => ['--set', setting]);
      const { lines, peakMb } = runCommand<FlightResult>(present, ['fly', 'forest', ...flags, ...sets]);
      return isReached(lines[0]) ? peakMb : NaN;
    });
    return [name, short, long, long / short];
  });
  printFigures(
    'Peak resident memory of `fly forest`, MB',
    [
      ['50 m', 0],
      ['500 m', 0],
      ['ratio', 2],
    ],
    rows,
  );
  printTargets(...rows.map(([name, , , ratio]): [string, number, number] => [`${name}, ratio`, ratio, FLAT]));
}

/** For MIGHTY's hard forest, which is not ours to ship. Flight times are the same on every machine. */
export function mighty([, present]: Pair<string>, level: string, seeds: number[]): void {
  const { results, cpuSeconds } = stress(present, level, seeds.length);
  printFigures(
    `${level} (${cpuSeconds.toFixed(0)} s of CPU time)`,
    [
      ['time, s', 2],
      ['length, m', 1],
      ['least clearance, m', 3],
    ],
    results.map((each, i) => [`seed ${seeds[i]}: ${each.outcome}`, each.time, each.length, each.minClearance]),
  );
  printTargets(['mean flight time, s', meanTime(results), 79]);
}
