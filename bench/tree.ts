// What the tree is worth in flight. Each seed of each family is flown twice: as it is, and with sampling and rewiring
// switched off and their work given to the rest. Budgets are in work, so the figures are the same on every machine.
//   npx tsx bench/tree.ts [FAMILY…] [--seeds 40] [--first-seed 1]
import { parseArgs } from 'node:util';
import { integerBetween, loadLevel } from '../src/cli/level-options.js';
import { nodeHavok as havok } from '../src/cli/node-havok.js';
import { Random } from '../src/math/random.js';
import { SOURCES, type Source } from '../src/planner/meter.js';
import { TickReplanner } from '../src/planner/replan/replanner.js';
import type { OptionalPart } from '../src/planner/settings.js';
import { createFlight } from '../src/sim/flight.js';
import { mean } from '../src/stress/analysis/statistics.js';
import { parseLevel } from '../src/world/input/read-level.js';
import type { Level } from '../src/world/level.js';
import { printTable } from './table.js';

/** Forty panels, 2 to 5 m wide and 3 to 5 m high, across a fast 58 m course with room above them. */
function fences(seed: number): Level {
  const random = new Random(seed, 'fences');
  const panels = Array.from({ length: 40 }, () => {
    const [x, y] = [random.between(-2, 18), random.between(6, 54)];
    return { type: 'box', min: [x, y, 0], max: [x + random.between(2, 5), y + 0.3, random.between(3, 5)] };
  });
  return parseLevel({
    version: 1,
    bounds: { min: [0, 0, 0], max: [20, 60, 8] },
    start: { position: [10, 1, 1.2] },
    goals: [{ position: [10, 59, 1.2] }],
    limits: { velocity: 10, acceleration: 15, jerk: 60 },
    obstacles: [{ type: 'ground', z: 0 }, ...panels],
  });
}

const WORLDS: Record<string, (seed: number) => Level> = {
  forest: () => loadLevel('forest'),
  thicket: () => loadLevel('thicket'),
  maze: () =>
    loadLevel('maze', [
      'bounds.min=-6,-6,0',
      'bounds.max=6,6,3',
      'start.position=-5,-5,1.5',
      'goals.0.position=5,5,1.5',
    ]),
  fences,
};

const FAMILIES: typeof WORLDS = Object.fromEntries(
  Object.entries(WORLDS).flatMap(([name, world]) => [
    [`${name}-known`, (seed: number): Level => ({ ...world(seed), sensor: undefined })],
    [`${name}-lidar`, (seed: number): Level => ({ ...world(seed), sensor: { type: 'lidar' } })],
  ]),
);
FAMILIES['dense-forest-known'] = () => loadLevel('forest', ['forest.density=0.9']);

const COLUMNS = [...SOURCES, 'unspent'];

interface Flown {
  isReached: boolean;
  time: number;
  work: Record<Source | 'unspent', number>;
  ticks: Record<Source, number>;
}

async function fly(level: Level, seed: number, without: OptionalPart[]): Promise<Flown> {
  let made!: TickReplanner;
  const planner = (context) => (made = new TickReplanner({ ...context, choice: { ...context.choice, without } }));
  const flight = await createFlight(level, { havok, seed, planner, history: false });
  while (!flight.outcome) flight.step();
  flight.dispose();
  return {
    isReached: flight.outcome === 'reached',
    time: flight.result().time,
    work: made.workSpent,
    ticks: made.ticksFlown,
  };
}

/** Two-sided: how often differences with their signs flipped at random sum to as much. */
function permutationTest(differences: number[], rounds = 100_000): number {
  const random = new Random(1);
  const observed = Math.abs(mean(differences));
  let count = 1;
  for (let i = 0; i < rounds; i++) {
    if (Math.abs(mean(differences.map((x) => (random.index(2) ? x : -x)))) >= observed - 1e-12) count++;
  }
  return count / (rounds + 1);
}

function comparison(pairs: [Flown, Flown][]): string[] {
  const both = pairs.filter((pair) => pair.every(({ isReached }) => isReached));
  const differences = both.map(([tree, none]) => Math.log(none.time / tree.time));
  const middle = mean(differences);
  const error = Math.sqrt(mean(differences.map((x) => (x - middle) ** 2)) / (differences.length - 1));
  return [
    [0, 1].map((arm) => pairs.filter((pair) => pair[arm].isReached).length).join(', ') + ` of ${pairs.length}`,
    ...[0, 1].map((arm) => Math.exp(mean(both.map((pair) => Math.log(pair[arm].time)))).toFixed(2)),
    `${middle < 0 ? '−' : '+'}${Math.abs(100 * middle).toFixed(2)}% ± ${(200 * error).toFixed(2)}`,
    permutationTest(differences).toPrecision(2),
  ];
}

function shares(flights: Flown[]): string[] {
  const [work, ticks] = (['work', 'ticks'] as const).map((key) => {
    const sums = COLUMNS.map((column) => mean(flights.map((flown) => flown[key][column] ?? 0)));
    return sums.map((sum) => ((100 * sum) / sums.reduce((a, b) => a + b)).toFixed(0));
  });
  return COLUMNS.map((column, i) => (column === 'unspent' ? work[i] : `${work[i]}, ${ticks[i]}`));
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: 'string', default: '40' }, 'first-seed': { type: 'string', default: '1' } },
});
const [count, first] = [integerBetween(2)(flags.seeds), integerBetween(0)(flags['first-seed'])];
const results: [string, [Flown, Flown][]][] = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(FAMILIES)) {
  if (!FAMILIES[name]) throw new Error(`no family "${name}"; choose from ${Object.keys(FAMILIES).join(', ')}`);
  const pairs: [Flown, Flown][] = [];
  for (let seed = first; seed < first + count; seed++) {
    const level = FAMILIES[name](seed);
    pairs.push([await fly(level, seed, []), await fly(level, seed, ['tree', 'timedBranches'])]);
  }
  results.push([name, pairs]);
  console.error(name, ...comparison(pairs));
}
printTable(
  "Each source's share of the budget, and of the ticks flown on its edges, %",
  ['family', ...COLUMNS],
  results.map(([name, pairs]) => [name, ...shares(pairs.map(([tree]) => tree))]),
);
printTable(
  'Without the tree (geometric means; ± two standard errors)',
  ['family', 'reached with, without', 'time with, s', 'without, s', 'change', 'p'],
  results.map(([name, pairs]) => [name, ...comparison(pairs)]),
);
