// With the `paper` preset on levels/benchmark: does spatio-temporal deformation beat spatial, and spatial beat none, for
// each search? Also the variants' ratios and, with --judge, a check of every search, deformation and variant.
//   npx tsx bench/paper-ordering.ts [--seeds 10] [--budget-ms 1000 | --work N] [--processes 2] [--judge PATH] [--levels a,b]
// It takes 96 budgets for each seed, shared between the processes. --judge adds about 100 budgets and a minute.
import { fork } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { integerBetween, LEVELS_FOLDER, loadLevel } from '../src/cli/level-options.js';
import { Progress } from '../src/cli/progress.js';
import type { Budget, PlanResult } from '../src/planner/plan.js';
import { prepareLevel, type PreparedLevel } from '../src/sim/plan-level.js';
import { EXPERIMENTS } from '../src/experiments/experiments.js';
import { planWith } from '../src/experiments/trial-runner.js';
import { markdownTable } from '../src/experiments/summary.js';
import { fixed } from '../src/charts/format.js';
import { groupBy } from '../src/math/group-by.js';
import { mean, median } from '../src/stress/analysis/statistics.js';
import { DEFORMATIONS, PRESETS, VARIANTS, type Level, type PlannerChoice } from '../src/world/level.js';

const { values: flags } = parseArgs({
  options: {
    seeds: { type: 'string', default: '10' },
    'budget-ms': { type: 'string', default: '1000' },
    work: { type: 'string' },
    processes: { type: 'string', default: '1' },
    judge: { type: 'string' },
    levels: { type: 'string' },
    // Given to the processes that this script starts.
    part: { type: 'string' },
  },
});
const count = integerBetween(1);
const [seeds, processes] = [count(flags.seeds), count(flags.processes)];
const levels =
  flags.levels?.split(',') ?? readdirSync(join(LEVELS_FOLDER, 'benchmark')).map((file) => file.replace('.json', ''));
const budgetOf = (share: number): Budget =>
  flags.work ? { work: share * count(flags.work) } : { ms: share * count(flags['budget-ms']) };

const SEARCHES = ['krrt', 'krrt-star', 'krrt-sharp'] as const;
/** A* stops by itself. */
const ASTAR_BUDGET = { work: 1e7 };

interface Run {
  level: string;
  seed: number;
  choice: PlannerChoice;
  budget: Budget;
}
type Outcome = Run & { cost: number; faults: string[] };
type Judge = (level: Level, result: PlanResult) => { faults: string[] };

const nameOf = ({ preset, search, deform, variant, heuristicWeight }: PlannerChoice): string =>
  [preset, search, deform, variant, heuristicWeight].filter(Boolean).join(' ');

const treeChoices = PRESETS.flatMap((preset) =>
  SEARCHES.flatMap((search) =>
    DEFORMATIONS.flatMap((deform) =>
      (deform === 'none' ? (['branch'] as const) : VARIANTS).map((variant) => ({ preset, search, deform, variant })),
    ),
  ),
);
const isTabled = ({ preset, search, deform, variant }: PlannerChoice): boolean =>
  preset === 'paper' && (variant === 'branch' || (search === 'krrt-sharp' && deform === 'spatio-temporal'));

function runsOn(level: string): Run[] {
  const tabled = Array.from({ length: seeds }, (_, i) => i + 1).flatMap((seed) =>
    treeChoices.filter(isTabled).map((choice) => ({ level, seed, choice, budget: budgetOf(1) })),
  );
  if (!flags.judge) return tabled;
  const others = treeChoices.filter((choice) => !isTabled(choice));
  const astars = EXPERIMENTS[0].methods.map(({ choice }) => choice).filter(({ search }) => search === 'astar');
  return [
    ...tabled,
    ...others.map((choice) => ({ level, seed: 1, choice, budget: budgetOf(choice.preset === 'fast' ? 0.1 : 0.7) })),
    ...astars.map((choice) => ({ level, seed: 1, choice, budget: ASTAR_BUDGET })),
  ];
}

/** Every `processes`-th seed of each level, so that the methods being compared share a process. */
async function runPart(part: number, report: (outcome: Outcome) => Promise<unknown>): Promise<void> {
  const judge: Judge | undefined = flags.judge && (await import(pathToFileURL(resolve(flags.judge)).href)).judgePlan;
  for (const [index, level] of levels.entries()) {
    let prepared: PreparedLevel | undefined;
    for (const run of runsOn(level).filter(({ seed }) => (index + seed) % processes === part)) {
      if (!prepared) {
        prepared = prepareLevel(loadLevel(level), 1);
        planWith(prepared, {}, 0, { work: 3e5 });
      }
      const result = planWith(prepared, run.choice, run.seed, run.budget);
      const faults = judge && result.status === 'solved' ? judge(prepared.level, result).faults : [];
      await report({ ...run, cost: result.cost, faults });
    }
  }
}

async function gather(): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const progress = new Progress(levels.flatMap(runsOn).length);
  const parts = Array.from({ length: processes }, (_, part) =>
    fork(fileURLToPath(import.meta.url), [...process.argv.slice(2), '--part', `${part}`], {
      serialization: 'advanced',
    }),
  );
  for (const part of parts) part.on('message', (outcome) => progress.update(outcomes.push(outcome as Outcome)));
  const codes = await Promise.all(parts.map((part) => new Promise((done) => part.on('close', done))));
  progress.finish();
  if (codes.some((code) => code !== 0)) throw new Error('a process failed');
  return outcomes;
}

/** Returns whether the order holds for each search, and no solution has a fault. */
function print(outcomes: Outcome[]): boolean {
  const groups = groupBy(outcomes, ({ level, choice }) => `${level} ${nameOf(choice)}`);
  const medians = (choice: PlannerChoice): number[] =>
    levels.map((level) =>
      median(groups.get(`${level} ${nameOf({ preset: 'paper', variant: 'branch', ...choice })}`)!.map((o) => o.cost)),
    );
  const overall = (choice: PlannerChoice): number => Math.exp(mean(medians(choice).map(Math.log)));
  const budget = flags.work ? `${flags.work} units of work` : `${flags['budget-ms']} ms`;
  console.log(
    `Medians of ${seeds} seeds at ${budget}, geometric mean over ${levels.length} levels; ${cpus()[0].model}\n`,
  );

  const orders = SEARCHES.map((search) => {
    const costs = DEFORMATIONS.map((deform) => overall({ search, deform }));
    const [none, spatial, both] = DEFORMATIONS.map((deform) => medians({ search, deform }));
    const ordered = levels.filter((_, i) => both[i] < spatial[i] && spatial[i] < none[i]);
    return { search, costs, ordered, holds: costs[2] < costs[1] && costs[1] < costs[0] };
  });
  const searchRows = orders.map(({ search, costs, ordered, holds }) => [
    search,
    ...costs.map((cost) => `${fixed(cost, 0)} (${fixed(cost / costs[0], 3)})`),
    holds ? 'yes' : 'NO',
    `${ordered.length}/${levels.length}`,
  ]);
  console.log(markdownTable(['search', ...DEFORMATIONS, 'in order', 'levels in order'], searchRows), '\n');

  const baseline = overall({ search: 'krrt-sharp', deform: 'none' });
  const variantRows = EXPERIMENTS[0].methods.flatMap(({ name, choice, authorsRatio }) =>
    authorsRatio ? [[name, fixed(overall(choice), 0), fixed(overall(choice) / baseline, 3), `${authorsRatio}`]] : [],
  );
  console.log(markdownTable(['variant', 'cost', 'ratio to none', "authors' ratio"], variantRows), '\n');

  const levelRows = treeChoices
    .filter(isTabled)
    .map((choice) => [nameOf({ ...choice, preset: undefined }), ...medians(choice).map((cost) => fixed(cost, 0))]);
  console.log(markdownTable(['median cost', ...levels], levelRows), '\n');

  const solved = outcomes.filter(({ cost }) => cost < Infinity);
  const faulty = outcomes.filter(({ faults }) => faults.length > 0);
  const kinds = new Set(solved.map(({ choice }) => nameOf(choice))).size;
  console.log(`${solved.length} of ${outcomes.length} runs found a solution, with ${kinds} choices of planner.`);
  console.log(flags.judge ? `The judge found faults in ${faulty.length}.` : 'None was judged: give --judge.');
  for (const { level, seed, choice, faults } of faulty)
    console.log(`${level}, seed ${seed}, ${nameOf(choice)}: ${faults}`);
  return orders.every(({ holds }) => holds) && faulty.length === 0;
}

if (flags.part === undefined) process.exitCode = print(await gather()) ? 0 : 1;
else await runPart(Number(flags.part), (outcome) => new Promise((sent) => process.send!(outcome, sent)));
