// Flights among movers: success, time and replanning latency, and what deforming in time and the tree each give.
// Run with `npm run build -- lib && npx tsx bench/movers.ts WHAT [options]`. WHAT is `plugin`, or any of `corridor`,
// the names of shipped levels, and level files.
//   --seeds N        seeds 1 to N (default 5), or from --first
//   --set key=value  as on the command line
//   --compare        flies each seed with spatial deformation only, and without the tree, too
//   --repeats N      flies each N times and takes each tick's least time, which leaves out compiling and other processes
//   --traces DIR     writes each flight's expanded level and trace, for a checker of your own
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadLevel } from '../src/cli/level-options.js';
import type { PlannerContext } from '../src/planner/types.js';
import { traceCsvLines } from '../src/sim/record/trace-csv.js';
import type { FlightResult } from '../src/sim/types.js';
import { mean, quantile, twoSidedSignTest } from '../src/stress/analysis/statistics.js';
import { readLevel } from '../src/world/input/read-level.js';
import { writeLevel } from '../src/world/input/write-level.js';
import { corridor } from './movers/corridor.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '5' },
    first: { type: 'string', default: '1' },
    set: { type: 'string', multiple: true, default: [] },
    compare: { type: 'boolean' },
    repeats: { type: 'string', default: '1' },
    traces: { type: 'string' },
    lib: { type: 'string', default: new URL('../dist/lib', import.meta.url).href },
  },
});

/** The built library, which is what users run. */
const built = <Module>(name: string): Promise<Module> => import(`${values.lib}/${name}.js`);
const { createFlight } = await built<typeof import('../src/exports/simulation.js')>('simulation');
const { createReplanner } = await built<typeof import('../src/exports/planner.js')>('planner');

const VARIANTS = {
  'as shipped': {},
  'spatial only': { deform: 'spatial' },
  'no tree': { without: ['detours', 'primitives', 'runnersUp'] },
};

async function fly(name: string, seed: number, choice: object): Promise<FlightResult> {
  const level =
    name === 'corridor' ? readLevel(JSON.stringify(corridor(seed)), name, values.set) : loadLevel(name, values.set);
  const planner = (context: PlannerContext) =>
    createReplanner({ ...context, choice: { ...context.choice, ...choice } });
  const isShipped = Object.keys(choice).length === 0;
  const times: number[] = [];
  const flyOnce = async (): ReturnType<typeof createFlight> => {
    const flight = await createFlight(level, { seed, planner: isShipped ? undefined : planner });
    for (let tick = 0; !flight.outcome; tick++) times[tick] = Math.min(times[tick] ?? Infinity, flight.step().replanMs);
    flight.dispose();
    return flight;
  };
  for (let repeat = 1; repeat < Number(values.repeats); repeat++) await flyOnce();
  const flight = await flyOnce();
  if (values.traces && isShipped) {
    mkdirSync(values.traces, { recursive: true });
    writeFileSync(`${values.traces}/${level.name}-${seed}.json`, writeLevel(flight.level));
    writeFileSync(`${values.traces}/${level.name}-${seed}.csv`, [...traceCsvLines(flight.trace)].join(''));
  }
  const result = {
    ...flight.result(),
    replanMs: { mean: mean(times), p99: quantile(times, 0.99), max: quantile(times, 1) },
  };
  const { outcome, time, replanMs, hash } = result;
  console.error(
    level.name,
    seed,
    JSON.stringify(choice),
    outcome,
    time,
    replanMs.mean.toFixed(2),
    replanMs.p99.toFixed(1),
    hash,
  );
  return result;
}

const hasArrived = ({ outcome }: FlightResult): boolean => outcome === 'reached';

/** A failure is worse than any arrival. */
function summary(results: FlightResult[], shipped: FlightResult[]): string {
  const timeOf = (result: FlightResult): number => (hasArrived(result) ? result.time : Infinity);
  const worse = results.filter((result, i) => timeOf(result) > timeOf(shipped[i])).length;
  const better = results.filter((result, i) => timeOf(result) < timeOf(shipped[i])).length;
  const arrived = results.filter(hasArrived);
  return [
    `${arrived.length} of ${results.length}`,
    mean(arrived.map(({ time }) => time)).toFixed(2),
    mean(results.map(({ replanMs }) => replanMs.mean)).toFixed(2),
    mean(results.map(({ replanMs }) => replanMs.p99)).toFixed(1),
    results === shipped
      ? ''
      : `${worse} worse, ${better} better, p = ${twoSidedSignTest(worse, better).toPrecision(2)}`,
  ].join(' | ');
}

async function flights(): Promise<void> {
  console.log('| planner | reached | mean time, s | replanning, ms | its 99th percentile | pair by pair |');
  let shipped: FlightResult[] | undefined;
  for (const [variant, choice] of Object.entries(VARIANTS).slice(0, values.compare ? undefined : 1)) {
    const results = [];
    for (let seed = Number(values.first); seed <= Number(values.seeds); seed++)
      for (const name of positionals) results.push(await fly(name, seed, choice));
    console.log(`| ${variant} | ${summary(results, (shipped ??= results))} |`);
  }
}

/** The CPU time of a tick of a hovering drone, with a far mesh of 4,096 triangles that moves or does not, ms. */
async function tickCost(create: typeof import('../src/exports/babylon.js').createDronePlugin): Promise<number[]> {
  const { NullEngine } = await import('@babylonjs/core/Engines/nullEngine.js');
  const { Scene } = await import('@babylonjs/core/scene.js');
  const { Vector3 } = await import('@babylonjs/core/Maths/math.vector.js');
  const { CreateSphere } = await import('@babylonjs/core/Meshes/Builders/sphereBuilder.js');
  const scene = new Scene(new NullEngine());
  const mesh = CreateSphere('far', { segments: 30, diameter: 2 }, scene);
  mesh.position.set(45, 2, 0);
  const plugin = await create(scene);
  plugin.addObstacles(mesh);
  await plugin.addDrone({ position: new Vector3(0, 2, 0), planner: { workPerTick: 1 } });
  const least = [Infinity, Infinity];
  for (let round = 0; round < 12; round++) {
    let before = process.cpuUsage();
    for (let tick = -50; tick < 400; tick++) {
      // The first second, in which the mesh starts or stops, is not counted.
      if (tick === 0) before = process.cpuUsage();
      if (round % 2) mesh.position.z = 3 * Math.sin(tick / 50);
      await plugin.step();
    }
    least[round % 2] = Math.min(least[round % 2], process.cpuUsage(before).user / 400_000);
  }
  plugin.dispose();
  return least;
}

async function plugin(): Promise<void> {
  const { createDronePlugin: create } = await built<typeof import('../src/exports/babylon.js')>('babylon');
  const { crossing, crossingTime, passingBox, plaza } = await import('./movers/plugin-scenes.js');
  const tally = async (name: string, count: number, run: (i: number) => ReturnType<typeof plaza>): Promise<void> => {
    const endings = [];
    for (let i = 0; i < count; i++) endings.push(await run(i));
    const [hit, arrived] = [endings.filter(({ isHit }) => isHit), endings.filter(({ away }) => away <= 0.1)];
    console.log(`${name}: ${hit.length} of ${count} hit, ${arrived.length} at the goal`);
  };
  const meetsAt = await crossingTime(create);
  for (const speed of [1.4, 4])
    await tally(`a walker at ${speed} m/s`, 20, (i) =>
      crossing(create, speed, meetsAt + ((i - 9.5) * 0.03) / speed, i),
    );
  await tally('a plaza of 20 walkers', 10, (i) => plaza(create, i));
  for (const speed of [0.1, 1.4, 4, 10, 20]) {
    const { isHit, furthest, away } = await passingBox(create, speed, Math.max(1.5, 3 * speed));
    console.log(
      `a box at ${speed} m/s: ${isHit ? 'hit' : `${furthest.toFixed(2)} m aside, ends ${away.toFixed(2)} m off`}`,
    );
  }
  const [still, moving] = await tickCost(create);
  console.log(`a tick: ${still.toFixed(3)} ms with a far mesh at rest, ${moving.toFixed(3)} ms while it moves`);
}

await (positionals[0] === 'plugin' ? plugin() : flights());
