// The simulation's own figures: its cost per tick, tracking errors, memory over a patrol, and a record's size.
// Run with `npx tsx --expose-gc bench/flight.ts [cost|tracking|patrol|record]…`; all four take about three minutes.
import { loadLevel } from '../src/cli/level-options.js';
import { nodeHavok as havok } from '../src/cli/node-havok.js';
import { slicePieces } from '../src/math/trajectory.js';
import { plan } from '../src/planner/plan.js';
import { createFlight, type Flight } from '../src/sim/flight.js';
import { prepareLevel } from '../src/sim/plan-level.js';
import { writeRecord, writeZippedRecord } from '../src/sim/record/record.js';

const VEHICLES = {
  chain: [],
  hummingbird: ['vehicle.model=quadrotor'],
  crazyflie: ['vehicle.model=quadrotor', 'vehicle.preset=crazyflie'],
};
const WINDS = {
  'still air': [],
  '3 m/s, gusts 1.5': ['wind.mean=3,0,0', 'wind.gust=1.5'],
  '8 m/s, gusts 4': ['wind.mean=8,0,0', 'wind.gust=4'],
};

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

function finish(flight: Flight): Flight {
  while (!flight.outcome) flight.step();
  return flight;
}

/** A plan made beforehand is played back, so that the planner costs next to nothing. */
async function cost(): Promise<void> {
  const { level, context } = prepareLevel(loadLevel('forest', ['vehicle.radius=0.25']), 1);
  const { pieces } = plan(context, level.start, level.goals, { iterations: 20 });
  const planner = () => ({
    replan: ({ time }: { time: number }) => ({ pieces: slicePieces(pieces, time, time + 0.1) }),
  });
  for (const [name, set] of Object.entries(VEHICLES)) {
    const flown = { ...level, vehicle: loadLevel('forest', set).vehicle };
    let [least, shared]: [number, Flight['simulation']?] = [Infinity];
    for (let run = 0; run < 12; run++) {
      const flight = await createFlight(flown, { havok, planner, shared, history: false });
      shared = flight.simulation;
      const before = process.cpuUsage();
      const { ticks } = finish(flight).result();
      least = Math.min(least, process.cpuUsage(before).user / ticks);
    }
    console.log(`${name}: ${least.toFixed(0)} µs of CPU a tick`);
  }
}

async function tracking(): Promise<void> {
  for (const [vehicle, vehicleSet] of Object.entries(VEHICLES)) {
    for (const [wind, windSet] of Object.entries(WINDS)) {
      const results = [];
      let margin = 0;
      for (const seed of [1, 2]) {
        const flight = finish(await createFlight(loadLevel('forest', [...vehicleSet, ...windSet]), { havok, seed }));
        results.push(flight.result());
        margin = flight.plannerContext.margin;
      }
      const [rms, max] = (['rms', 'max'] as const).map(
        (key) => 1000 * Math.max(...results.map((r) => r.trackingError[key])),
      );
      const outcomes = results.map(({ outcome }) => outcome).join(' ');
      console.log(
        `${vehicle}, ${wind}: ${rms.toFixed(3)} mm RMS, ${max.toFixed(3)} mm at most, margin ${(1000 * margin).toFixed(0)} mm; ${outcomes}`,
      );
    }
  }
}

async function patrol(): Promise<void> {
  const level = loadLevel('forest');
  const ends = [level.goals[0], { position: level.start.position }];
  const goals = Array.from({ length: 200 }, (_, i) => ends[i % 2]);
  const flight = await createFlight({ ...level, goals, timeout: 600 }, { havok, history: false });
  while (!flight.outcome) {
    if (flight.step().tick % 6000 !== 0) continue;
    globalThis.gc?.();
    const { heapUsed, external } = process.memoryUsage();
    const { vehicle, goals: left } = flight.snapshot;
    console.log(`patrol at ${vehicle.time} s: ${megabytes(heapUsed + external)}, ${goals.length - left.length} goals`);
  }
}

async function record(): Promise<void> {
  const flown = finish(await createFlight(loadLevel('long-run'), { havok })).record();
  const sizes = `${megabytes(writeRecord(flown).length)}, gzipped ${megabytes(writeZippedRecord(flown).length)}`;
  const parts = Object.entries(flown).map(([key, value]) => [key, JSON.stringify(value).length] as const);
  const large = parts.filter(([, bytes]) => bytes > 1e5).map(([key, bytes]) => `${key} ${megabytes(bytes)}`);
  console.log(`record of ${flown.result.length.toFixed(0)} m (${flown.result.outcome}): ${sizes}; ${large.join(', ')}`);
}

const asked = process.argv.slice(2);
for (const [name, run] of Object.entries({ cost, tracking, patrol, record })) {
  if (asked.length === 0 || asked.includes(name)) await run();
}
