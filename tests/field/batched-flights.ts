// Flights on a back end that computes slabs, shared by the unit tests and the browser harness.
import { createFlight } from '../../src/sim/flight.js';
import { parseLevel } from '../../src/world/input/read-level.js';

const WOOD = {
  version: 1,
  bounds: { min: [-4, -9, 0], max: [4, 9, 3] },
  start: { position: [0, -8, 1.5] },
  goals: [{ position: [0, 8, 1.5] }],
  forest: { density: 0.15 },
};
const obstacles = [{ type: 'box', min: [-1.5, 2, 0], max: [1.5, 2.3, 3], id: 'wall' }];
const events = [
  { when: { time: 0.5 }, type: 'add', obstacles },
  { when: { time: 1.5 }, type: 'remove', id: 'wall' },
];

export const BATCHED_LEVELS = {
  known: { ...WOOD, events },
  large: { ...WOOD, events, bounds: { min: [-30, -30, 0], max: [30, 30, 5] } },
  lidar: { ...WOOD, events, sensor: { type: 'lidar', range: 8, rate: 3 } },
  depth: { ...WOOD, latency: 0.06, sensor: { type: 'depth', range: 6, rate: 10 } },
};

/** After each tick it waits for the GPU, or with `period` after every so many. */
export async function flyFetching(name, options, period = 1) {
  const flight = await createFlight(parseLevel(BATCHED_LEVELS[name]), options);
  for (let tick = 0; !flight.outcome; tick++) {
    if (tick % period === 0) await flight.mapOf().arrivals();
    flight.step();
  }
  const { fetched, onDemand } = flight.mapOf().tileCounts;
  const same = { outcome: flight.outcome, hash: flight.result().hash, work: flight.mapOf().meteredField.work };
  return { same, fetchedShare: fetched / (fetched + onDemand) };
}
