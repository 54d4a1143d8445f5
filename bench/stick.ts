// npx tsx bench/stick.ts [forests] [seconds] [key=value…]: a stick at full speed, in random directions, in forests.
// It needs `npm run build -- lib`. The settings are those of --set.
import { Random } from '../src/math/random.js';
import { norm, normalize, scale, type Vec3 } from '../src/math/vec3.js';

const built = new URL('../dist/lib/simulation.js', import.meta.url).href;
const { createFlight, readLevel }: typeof import('../src/exports/simulation.js') = await import(built);

const [forests = '100', seconds = '60', ...settings] = process.argv.slice(2);
const totals = { collided: 0, length: 0, stalled: 0, ticks: 0, clearance: Infinity };
for (let seed = 1; seed <= Number(forests); seed++) {
  const file = {
    version: 1,
    bounds: { min: [-25, -25, 0], max: [25, 25, 5] },
    start: { position: [0, 0, 1.5] },
    goals: [{ position: [0, 20, 1.5] }],
    forest: { density: [0.05, 0.1, 0.2, 0.4][seed % 4], undergrowth: 0.02, logs: 0.005 },
  };
  const level = readLevel(JSON.stringify(file), 'stick', settings);
  const flight = await createFlight(level, { seed, history: false, lazyField: true } as { seed: number });
  const random = new Random(seed, 'stick');
  for (let tick = 0, next = 0; tick < 50 * Number(seconds) && !flight.outcome; tick++, totals.ticks++) {
    if (tick >= next) {
      const direction = normalize([1, 1, 0.3].map((reach) => random.between(-reach, reach)) as Vec3);
      flight.apply({ type: 'velocity', velocity: scale(direction, level.limits.velocity) });
      next = tick + random.between(5, 250);
    }
    if (norm(flight.step().vehicle.velocity) < 0.1) totals.stalled++;
  }
  const { length, minClearance } = flight.result();
  if (flight.outcome) console.log(`seed ${seed}: ${flight.outcome} at ${flight.snapshot.vehicle.time} s`);
  totals.collided += Number(flight.outcome !== undefined);
  totals.length += length;
  totals.clearance = Math.min(totals.clearance, minClearance);
  flight.dispose();
}
const { user, system } = process.cpuUsage();
console.log(
  `${totals.collided} of ${forests} flights crashed; least clearance ${totals.clearance.toFixed(3)} m;`,
  `mean speed ${((50 * totals.length) / totals.ticks).toFixed(2)} m/s;`,
  `under 0.1 m/s for ${((100 * totals.stalled) / totals.ticks).toFixed(1)}% of the time;`,
  `${((user + system) / 1000 / totals.ticks).toFixed(2)} ms of CPU a tick`,
);
