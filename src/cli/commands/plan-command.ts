import { Option, type Command } from 'commander';
import type { PlanResult } from '../../planner/plan.js';
import type { PreparedLevel } from '../../sim/plan-level.js';
import { InputError } from '../../world/input-error.js';
import { GENERATORS, type Level, type Outcome } from '../../world/level.js';
import { isSwarm } from '../../world/swarm.js';
import {
  integerBetween,
  jsonOption,
  loadLevel,
  numberBetween,
  seedFor,
  seedOption,
  setOption,
  warnOfShortfalls,
} from '../level-options.js';
import { addPlannerOptions, withPlannerFlags, type PlannerFlags } from '../planner-options.js';
import { print } from '../print.js';
import { loadTerms, termOption } from '../user-modules.js';

const DEFAULT_BUDGET_MS = 1000;

interface Options extends PlannerFlags {
  budgetMs?: number;
  iterations?: number;
  seed: number;
  runs: number;
  term?: string[];
  set: string[];
  json?: boolean;
}

interface Run extends Omit<PlanResult, 'status'> {
  status: 'solved' | Outcome;
  seed: number;
  warmUpMs: number;
  fieldMs: number;
}

const UNPLANNED = { cost: Infinity, duration: 0, planMs: 0, iterations: 0, convergence: [], pieces: [] };

const changesWithSeed = (level: Level): boolean =>
  GENERATORS.some((key) => level[key] && level[key].seed === undefined);

function describe({ status, seed, cost, duration, fieldMs, planMs, iterations, convergence, pieces }: Run): string {
  const effort = `${iterations} iterations in ${planMs.toFixed(1)} ms, field ${fieldMs.toFixed(0)} ms`;
  if (status === 'start-blocked' || status === 'goal-blocked') {
    return `seed ${seed}: ${status}: the point is nearer to an obstacle than the vehicle's radius`;
  }
  if (status !== 'solved') return `seed ${seed}: ${status} (${effort})`;
  const first = `first solution at ${convergence[0][0].toFixed(1)} ms`;
  return `seed ${seed}: solved, cost ${cost.toFixed(1)}, ${duration.toFixed(2)} s in ${pieces.length} pieces (${first}, ${effort})`;
}

async function run(file: string, options: Options, command: Command): Promise<void> {
  const level = withPlannerFlags(loadLevel(file, options.set), options);
  if (isSwarm(level)) throw new InputError(`${file}: plan is for one drone, and this level has a swarm; use fly`);
  const { prepareLevel } = await import('../../sim/plan-level.js');
  const { plan } = await import('../../planner/plan.js');
  const terms = await loadTerms(options.term);
  const { iterations, budgetMs = DEFAULT_BUDGET_MS } = options;
  const budget = iterations === undefined ? { ms: budgetMs } : { iterations };
  const expected = level.expect.outcome === 'reached' ? 'solved' : level.expect.outcome;

  if (level.traffic || level.obstacles.some(({ motion }) => motion))
    console.error('plan leaves out the obstacles that move; fly avoids them.');

  const warmUpMs = (await import('../warm-up.js')).warmUpQuery(options.runs * budgetMs);
  let prepared: PreparedLevel | undefined;
  for (let index = 0; index < options.runs && !process.stdout.errored; index++) {
    const seed = seedFor(level, command) + index;
    // A finished field holds nothing of an earlier run, but one filled in on demand does.
    if (!prepared?.isBuilt || changesWithSeed(level))
      prepared = prepareLevel(level, seed, options.runs > 1 && !changesWithSeed(level) ? 'many' : 'one');
    const { context, blocked, fieldMs, shortfalls } = prepared;
    if (index === 0 || changesWithSeed(level)) warnOfShortfalls(shortfalls, seed);
    const planned = blocked
      ? { status: blocked, ...UNPLANNED }
      : plan({ ...context, seed, terms }, level.start, level.goals, budget);
    const { status, cost, duration, ...rest } = planned;
    const result: Run = { status, seed, cost, duration, warmUpMs: index === 0 ? warmUpMs : 0, fieldMs, ...rest };
    print(options.json ? JSON.stringify(result) : describe(result));
    if (status !== expected) process.exitCode = 1;
  }
}

const NOTES = `
The plan goes through all goals. It ignores the level's sensor, events and
movers, keeps each zone at all times, and refuses a swarm.

With --json, each run prints:
  status       solved, start-blocked, goal-blocked, no-path or timeout
  cost         ρT + ½∫|jerk|² dt, or null unless solved
  duration     T, s
  warmUpMs     the time of some first plans on small levels, which has the
               JavaScript compiled; it counts towards no other time
  fieldMs      the time that the distance field took; runs among the same
               obstacles share one field
  planMs       all work after that; above about 100,000 m³ the field is
               computed on demand, and counts here
  iterations, seed
  convergence  [ms, cost] at each improvement
  pieces       each has a duration and coeffs: six ascending coefficients for
               each of x, y and z, in its own time

Example:
  std-trees plan forest-medium-1 --budget-ms 100 --runs 10 --json`;

export function register(program: Command): void {
  const command = program
    .command('plan')
    .description('plan once through a level, with its map known')
    .argument('<level>', 'a level file, or the name of a shipped level')
    .addOption(
      new Option('--budget-ms <ms>', `the time for each run (default: ${DEFAULT_BUDGET_MS})`)
        .argParser(numberBetween(0.01, 86_400_000))
        .conflicts('iterations'),
    )
    .option('--iterations <count>', 'a budget that gives the same plan on every machine', integerBetween(1))
    .addOption(seedOption())
    .option('--runs <count>', 'repeat from scratch with the seeds that follow', integerBetween(1, 1_000_000), 1);
  addPlannerOptions(command)
    .addOption(termOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .addHelpText('after', NOTES)
    .action(run);
}
