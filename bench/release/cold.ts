// What a fresh process does first.
import type { PlanResult } from '../../src/planner/plan.js';
import type { FlightResult } from '../../src/sim/types.js';
import { median } from '../../src/stress/analysis/statistics.js';
import { interleave, mapPair, runCommand, type Pair, type Run } from './builds.js';
import { benchmarkLevels, column, fileOf, geometricMean, timeToReach } from './figures.js';
import { printFigures, printTargets, withMeans, type Row } from './figures.js';

function coldPlans(folders: Pair<string>, seeds: number[]): void {
  let unsolved = 0;
  const rows = benchmarkLevels.map((name): Row => {
    const runs = interleave(folders, seeds, (folder, seed) =>
      runCommand<PlanResult>(folder, ['plan', fileOf(name), '--budget-ms', 100, '--seed', seed]),
    );
    const medians = (of: (run: Run<PlanResult>) => number): Pair<number> =>
      mapPair(runs, (each) => median(each.map(of)));
    unsolved += runs[1].filter(({ lines }) => lines[0].status !== 'solved').length;
    // A run with no plan counts as its budget, which can only flatter it; ours are counted above.
    const [before, now] = medians(({ lines }) => Math.min(100, timeToReach(lines[0], Infinity)));
    const costs = medians(({ lines }) => lines[0].cost);
    return [name, before, now, now / before, ...costs, ...medians((run) => run.wallSeconds)];
  });
  printFigures(
    `A process's first \`plan --budget-ms 100\` (medians of ${seeds.length} seeds)`,
    [
      ['first plan, ms: 0.2', 1],
      ['now', 1],
      ['ratio', 3],
      ['cost: 0.2', 0],
      ['now', 0],
      ['process, s: 0.2', 2],
      ['now', 2],
    ],
    withMeans(rows),
  );
  printTargets(['runs unsolved', unsolved, 0], ["first plan ÷ release 0.2's", geometricMean(column(rows, 2)), 1]);
}

function coldFlights(folders: Pair<string>, seeds: number[]): void {
  const runs = interleave(folders, [...seeds, ...seeds], (folder, seed) =>
    runCommand<FlightResult>(folder, ['fly', 'forest', '--seed', seed]),
  );
  const row = (name: string, of: (run: Run<FlightResult>) => number): Row => {
    const [before, now] = mapPair(runs, (each) => median(each.map(of)));
    return [name, before, now, now / before];
  };
  const p99 = row('replanning, 99th percentile, ms', ({ lines }) => lines[0].replanMs.p99);
  const whole = row('whole process, s', (run) => run.wallSeconds);
  printFigures(
    `A process's first \`fly forest\` (medians of ${seeds.length} seeds, twice each)`,
    [
      ['0.2', 2],
      ['now', 2],
      ['ratio', 3],
    ],
    [
      row('replanning, mean, ms', ({ lines }) => lines[0].replanMs.mean),
      p99,
      row('replanning, longest, ms', ({ lines }) => lines[0].replanMs.max),
      whole,
      row('its CPU time, s', (run) => run.cpuSeconds),
    ],
  );
  printTargets(['99th percentile, ms', p99[2], 5], ["whole process ÷ release 0.2's", whole[3], 1]);
}

export function cold(folders: Pair<string>, seeds: number[]): void {
  coldPlans(folders, seeds);
  coldFlights(folders, seeds);
}
