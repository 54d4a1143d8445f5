// Flights on a back end that takes batches, shared by the unit tests and the browser harness.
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

/** `roundTrips` gives the count so far. */
export async function flyCounting(name, options, roundTrips = () => 0) {
  const flight = await createFlight(parseLevel(BATCHED_LEVELS[name]), options);
  const [agent] = flight.agents;
  const trips = { inPlanner: 0, mostInTick: 0, withoutScan: 0, inFlight: 0 };
  const replan = agent.replan.bind(agent);
  agent.replan = (inbox) => {
    const before = roundTrips();
    replan(inbox);
    trips.inPlanner += roundTrips() - before;
  };
  while (!flight.outcome) {
    const [before, scan] = [roundTrips(), flight.lastScanOf()];
    flight.step();
    const made = roundTrips() - before;
    trips.inFlight += made;
    trips.mostInTick = Math.max(trips.mostInTick, made);
    if (flight.level.sensor && flight.lastScanOf() === scan) trips.withoutScan += made;
  }
  const { fetched, onDemand } = flight.mapOf().tileCounts;
  const same = { outcome: flight.outcome, hash: flight.result().hash, work: flight.mapOf().meteredField.work };
  return { same, trips, fetchedShare: fetched / (fetched + onDemand) };
}
