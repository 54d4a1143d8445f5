// Plans in a warm process, on a field that is already built.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { createPlanner, Plan, Planner } from '../../src/exports/planner.js';
import { median } from '../../src/stress/analysis/statistics.js';
import { interleave, mapPair, type Pair } from './builds.js';
import { benchmarkLevels, column, costAt, fileOf, gcopter, geometricMean } from './figures.js';
import { printFigures, printTargets, withMeans, type Row } from './figures.js';
import { otherForests } from './other-forests.js';

type CreatePlanner = typeof createPlanner;

const readBenchmark = (name: string): Parameters<CreatePlanner>[0] => JSON.parse(readFileSync(fileOf(name), 'utf8'));

/** Each build's planner, after enough plans of all lengths for V8 to have compiled it. */
async function warmedUp(folders: Pair<string>): Promise<Pair<CreatePlanner>> {
  const libraries = await Promise.all(
    mapPair(folders, (folder) => import(pathToFileURL(join(folder, 'dist/lib/planner.js')).href)),
  );
  return mapPair(libraries, ({ createPlanner: create }: { createPlanner: CreatePlanner }) => {
    for (const name of benchmarkLevels) {
      const planner = create(readBenchmark(name));
      [60, ...Array<number>(20).fill(5)].forEach((ms, i) => planner.plan({ seed: 1000 + i, budget: { ms } }));
    }
    return create;
  });
}

/** When the first plan came (ms), and its cost. */
function firstPlan(planner: Planner, seed: number): [number, number] {
  for (const ms of [10, 100, 1000]) {
    const { convergence } = planner.plan({ seed, budget: { ms } });
    if (convergence.length > 0) return convergence[0];
  }
  return [Infinity, Infinity];
}

export async function first(folders: Pair<string>, seeds: number[]): Promise<void> {
  const creators = await warmedUp(folders);
  const rows = benchmarkLevels.map((name): Row => {
    const planners = mapPair(creators, (create) => create(readBenchmark(name)));
    const plans = interleave(planners, seeds, firstPlan);
    const [before, now] = mapPair(plans, (each) => median(each.map(([ms]) => ms)));
    const costs = mapPair(plans, (each) => median(each.map(([, cost]) => cost)));
    const { firstCost } = gcopter[name];
    return [name, before, now, now / before, ...costs, firstCost, costs[1] / firstCost];
  });
  printFigures(
    `First plan, warm (medians of ${seeds.length} seeds)`,
    [
      ['0.2, ms', 2],
      ['now, ms', 2],
      ['ratio', 3],
      ['cost, 0.2', 0],
      ['cost, now', 0],
      ['GCOPTER', 0],
      ['now ÷ GCOPTER', 3],
    ],
    withMeans(rows),
  );
  printTargets(
    ["time ÷ release 0.2's", geometricMean(column(rows, 2)), 1],
    ["cost ÷ GCOPTER's first", geometricMean(column(rows, 6)), 1],
  );
}

const plansOf100Ms = (planners: Pair<Planner>, seeds: number[]): Pair<Plan[]> =>
  interleave(planners, seeds, (planner, seed) => planner.plan({ seed, budget: { ms: 100 } }));

function convergenceRow(name: string, plans: Pair<Plan[]>, best: number): Row {
  const ratios = (each: Plan[], ms: number): number[] => each.map((plan) => costAt(plan, ms) / best);
  const at = (ms: number): number[] => [
    ...mapPair(plans, (each) => median(ratios(each, ms))),
    Math.max(...ratios(plans[1], ms)),
  ];
  return [name, best, ...at(10), ...at(100)];
}

function printConvergence(title: string, yardstick: string, rows: Row[]): void {
  const at = (ms: number): [string, number][] => [
    [`${ms} ms: 0.2`, 4],
    ['now', 4],
    ['worst seed', 4],
  ];
  printFigures(title, [[yardstick, 1], ...at(10), ...at(100)], withMeans(rows));
  printTargets(
    ['at 10 ms, geometric mean', geometricMean(column(rows, 2)), 1.01],
    ['at 100 ms, worst level', Math.max(...column(rows, 5)), 1.002],
  );
}

export async function convergence(folders: Pair<string>, seeds: number[]): Promise<void> {
  const creators = await warmedUp(folders);
  const rows = benchmarkLevels.map((name) => {
    const planners = mapPair(creators, (create) => create(readBenchmark(name)));
    return convergenceRow(name, plansOf100Ms(planners, seeds), gcopter[name].costAt1s);
  });
  printConvergence(`Cost ÷ GCOPTER's at 1 s (medians of ${seeds.length} seeds)`, 'GCOPTER', rows);
}

/** GCOPTER has no figures for these, so the yardstick is the cheapest plan seen, with a run of 1 s by each build. */
export async function forests(folders: Pair<string>, seeds: number[]): Promise<void> {
  const creators = await warmedUp(folders);
  const rows = otherForests().map((level) => {
    const planners = mapPair(creators, (create) => create(level));
    const plans = plansOf100Ms(planners, seeds);
    const long = mapPair(planners, (planner) => planner.plan({ seed: 0, budget: { ms: 1000 } }));
    return convergenceRow(level.name, plans, Math.min(...[...long, ...plans.flat()].map(({ cost }) => cost)));
  });
  printConvergence(`Other forests: cost ÷ the best known (medians of ${seeds.length} seeds)`, 'best', rows);
}
