import { createFlight } from 'std-trees-sim';

const level = {
  version: 1,
  bounds: { min: [-6, -8, 0], max: [6, 8, 4] },
  start: { position: [0, -6, 1.5] },
  goals: [{ position: [0, 6, 1.5] }],
  forest: { density: 0.1 },
};
const flight = await createFlight(level, { seed: 3 });
while (!flight.outcome) flight.step();
const { outcome, hash } = flight.result();
console.log(outcome, hash);
