// Short flights from random starts, with obstacles all round and random sensors. None may end in a collision.
// Run with `npm run build -- lib && npx tsx bench/surroundings.ts [FIRST LAST]`; the default is seeds 1 to 5,000.
import { surroundings } from '../tests/sim/surroundings.js';

const library = new URL('../dist/lib/simulation.js', import.meta.url).href;
const { createFlight }: typeof import('../src/exports/simulation.js') = await import(library);

const [first = 1, last = 5000] = process.argv.slice(2).map(Number);
const counts: Record<string, Record<string, number>> = { gimbal: {}, body: {} };
let leastRoom = Infinity;
for (let seed = first; seed <= last; seed++) {
  const level = surroundings(seed);
  const flight = await createFlight(level, { seed, history: false });
  while (!flight.outcome) flight.step();
  const { outcome, minClearance } = flight.result();
  flight.dispose();
  const row = counts['clearStart' in level.sensor ? 'body' : 'gimbal'];
  row[outcome] = (row[outcome] ?? 0) + 1;
  leastRoom = Math.min(leastRoom, minClearance - level.vehicle.radius);
  if (outcome !== 'reached' && outcome !== 'timeout') console.log(`seed ${seed}: ${outcome}`);
  if (outcome === 'collided' || outcome === 'out-of-bounds') process.exitCode = 1;
}
console.table(counts);
console.log(`The least gap to an obstacle was ${(1000 * leastRoom).toFixed(1)} mm.`);
