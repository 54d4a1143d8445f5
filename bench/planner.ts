// The planner beside the authors' C++ on levels/benchmark. It needs an idle machine and takes about five minutes.
//   npm run bench [-- plans additions flights] [--seeds 10] [--judge PATH]
// --judge names a module that exports judgePlan(level, plan), to check every plan with.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { loadLevel } from '../src/cli/level-options.js';
import { plan, type PlanResult } from '../src/planner/plan.js';
import type { PlannerSettings } from '../src/planner/settings.js';
import { prepareLevel } from '../src/sim/plan-level.js';
import { median } from '../src/stress/analysis/statistics.js';
import { runCommand } from './release/builds.js';
import { costAt, fileOf, geometricMean, printFigures, timeToReach, withMeans, type Row } from './release/figures.js';

interface Reference {
  firstSolutionMs: number;
  costAt100ms: number;
  costAt3s: number;
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: 'string', default: '10' }, judge: { type: 'string' } },
});
const seeds = Array.from({ length: Number(options.seeds) }, (_, i) => i + 1);
const references: Record<string, Reference> = JSON.parse(readFileSync('levels/reference.json', 'utf8'));
const names = Object.keys(references);

/** A fresh process for each level, as a user would run it: its first run is cold. */
function runPlans(name: string, budgetMs: number, runs: number): PlanResult[] {
  return runCommand<PlanResult>('.', ['plan', fileOf(name), '--budget-ms', budgetMs, '--runs', runs]).lines;
}

async function plans(): Promise<void> {
  const results = names.map((name) => ({ name, reference: references[name], runs: runPlans(name, 100, seeds.length) }));
  printFigures(
    'Cost with `fast` (medians)',
    [
      ['ours at 10 ms', 0],
      ['ours at 100 ms', 0],
      ['theirs at 100 ms', 0],
      ['theirs at 3 s', 0],
      ['ours at 100 ms ÷ theirs at 3 s', 3],
    ],
    withMeans(
      results.map(({ name, reference, runs }) => {
        const cost = median(runs.map((run) => run.cost));
        const early = median(runs.map((run) => costAt(run, 10)));
        return [name, early, cost, reference.costAt100ms, reference.costAt3s, cost / reference.costAt3s];
      }),
    ),
  );
  printFigures(
    'Time with `fast`, ms (medians, but for the cold run and the longest)',
    [
      ['first solution', 1],
      ['theirs', 0],
      ['to their cost at 3 s', 1],
      ['cold: first solution', 0],
      ['cold: cost at 100 ms', 0],
      ['longest 100 ms run', 1],
    ],
    withMeans(
      results.map(({ name, reference, runs }) => [
        name,
        median(runs.map((run) => timeToReach(run, Infinity))),
        reference.firstSolutionMs,
        median(runs.map((run) => timeToReach(run, reference.costAt3s))),
        timeToReach(runs[0], Infinity),
        runs[0].cost,
        Math.max(...runs.map((run) => run.planMs)),
      ]),
    ),
  );
  if (!options.judge) return;
  const { judgePlan } = await import(pathToFileURL(resolve(options.judge)).href);
  const faults = results.flatMap(({ name, runs }) =>
    runs.filter((run) => run.status === 'solved').flatMap((run) => judgePlan(loadLevel(fileOf(name)), run).faults),
  );
  console.log(`\nThe judge found ${faults.length} faults.`, ...faults);
}

/** Budgets are in work, so this table is the same on every machine. */
function additions(): void {
  const choices: [string, Partial<PlannerSettings>][] = [
    ['`fast`', {}],
    ...(['guideChain', 'bestBranch', 'lanes', 'detours', 'units'] as const).map(
      (part): [string, Partial<PlannerSettings>] => [`\`fast\` without \`${part}\``, { without: [part] }],
    ),
    ['`paper`', { preset: 'paper' }],
  ];
  const levels = names.map((name) => prepareLevel(loadLevel(fileOf(name)), 1));
  const rows = choices.map(([title, choice]): Row => {
    const figures = [10_000, 100_000].flatMap((work) => {
      const ratios = levels.map(({ level, context }) => {
        const costs = seeds
          .slice(0, 5)
          .map((seed) => plan({ ...context, choice, seed }, level.start, level.goals, { work }).cost);
        return median(costs) / references[level.name].costAt3s;
      });
      const solved = ratios.filter(Number.isFinite);
      return [solved.length, geometricMean(solved)];
    });
    return [title, ...figures];
  });
  printFigures(
    'What each addition gives: levels solved, and on those the cost ÷ theirs at 3 s (medians of 5 seeds)',
    [
      ['solved, 10,000 work', 0],
      ['ratio', 3],
      ['solved, 100,000 work', 0],
      ['ratio', 3],
    ],
    rows,
  );
}

async function flights(): Promise<void> {
  const { createFlight } = await import(pathToFileURL('dist/lib/simulation.js').href);
  const rows: Row[] = [];
  for (const name of names) {
    const results: { outcome: string; time: number; replanMs: { mean: number; p99: number } }[] = [];
    for (const seed of seeds) {
      const flight = await createFlight(loadLevel(fileOf(name)), { seed, history: false });
      while (!flight.outcome) flight.step();
      results.push(flight.result());
      flight.dispose();
    }
    const planned = median(runPlans(name, 3000, 3).map((run) => run.duration));
    const flown = median(results.map((result) => (result.outcome === 'reached' ? result.time : Infinity)));
    const replanMs = (key: 'mean' | 'p99'): number => median(results.map((result) => result.replanMs[key]));
    rows.push([name, replanMs('mean'), replanMs('p99'), flown, planned, flown / planned]);
  }
  printFigures(
    'In flight (medians; the plan is the median of 3 seeds at 3 s)',
    [
      ['replanning, mean ms', 2],
      ['99th percentile', 2],
      ['flight, s', 2],
      ['plan, s', 2],
      ['ratio', 3],
    ],
    withMeans(rows),
  );
}

const sections: Record<string, () => unknown> = { plans, additions, flights };
console.log(`${cpus()[0].model}, Node ${process.version}, one thread, ${seeds.length} seeds`);
for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) {
  if (!sections[name]) throw new Error(`no section "${name}"; choose from ${Object.keys(sections).join(', ')}`);
  await sections[name]();
}
