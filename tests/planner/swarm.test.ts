import { expect, it } from 'vitest';
import { createReplanner } from '../../src/planner/flight/autopilot.js';
import { gap, open, stepUntil } from '../sim/support.js';
import { drone, swarmOf } from '../sim/swarm-support.js';

/** A lane along x from 0 to `ends`, with room for one drone, and an open floor before it. */
const lane = (ends, length) => ({
  bounds: { min: [-2, -1.5, 0.95], max: [length, 1.5, 1.05] },
  obstacles: [
    { type: 'box', min: [0, -2, 0], max: [ends, -0.3, 2] },
    { type: 'box', min: [0, 0.3, 0], max: [ends, 2, 2] },
  ],
  timeout: 30,
});

/** Flies a swarm, and checks from the traces that it arrives without a touch. */
async function expectArrival(level, options) {
  const flight = await open(level, options);
  stepUntil(flight);
  const { traces } = flight;
  expect(flight.outcome).toBe('reached');
  const gaps = traces.flatMap((a, i) =>
    traces.slice(0, i).map((b) => Math.min(...a.map(({ position }, row) => gap(position, b[row].position)))),
  );
  expect(Math.min(...gaps)).toBeGreaterThan(0.4);
  return flight;
}

const leastX = (trace) => Math.min(...trace.map(({ position }) => position[0]));

it('passes head-on over a slow radio that loses messages, whatever the order in which they are read', async () => {
  const drones = [drone([-2, 0, 1], [2, 0, 1]), drone([2, 0, 1], [-2, 0, 1]), drone([0, -2, 1], [0, 2, 1])];
  const level = swarmOf(drones, { radio: { delay: 0.2, jitter: 0.1, loss: 0.3 } });
  const backwards = (context) => {
    const planner = createReplanner(context);
    return { replan: (request) => planner.replan({ ...request, inbox: request.inbox.toReversed() }) };
  };
  const flights = [await expectArrival(level), await expectArrival(level, { planner: backwards })];
  expect(flights[1].result().hash).toBe(flights[0].result().hash);
});

it('backs the drone with further to go out of a lane', async () => {
  const drones = [drone([1, 0, 1], [4.5, 0, 1]), drone([2, 0, 1], [-0.8, 0, 1])];
  const { traces } = await expectArrival(swarmOf(drones, lane(3, 5)));
  expect(leastX(traces[0])).toBeLessThan(0);
});

it('brings a parked drone out of a dead end to let another in, and back', async () => {
  const drones = [drone([-1, 0, 1], [1.8, 0, 1]), drone([0.8, 0, 1], [0.8, 0, 1])];
  const { traces } = await expectArrival(swarmOf(drones, lane(3, 2.6)));
  expect(leastX(traces[1])).toBeLessThan(0);
});

it('parks beside another drone with a centimetre to spare', async () => {
  await expectArrival(swarmOf([drone([-2, 0.41, 1], [0, 0.41, 1]), drone([0, 0, 1], [0, 0, 1])]));
});

it('stops for a wall that falls across its claim, without waiting for the radio', async () => {
  const wall = { type: 'box', min: [3, -3, 0], max: [3.2, 1, 3] };
  const fields = {
    bounds: { min: [-6, -3, 0], max: [6, 3, 3] },
    radio: { delay: 0.5 },
    events: [{ type: 'add', obstacles: [wall], when: { near: [-1, 0, 1], radius: 0.3 } }],
  };
  await expectArrival(swarmOf([drone([-5, 0, 1], [5, 0, 1]), drone([-5, -2, 1], [-4, -2, 1])], fields));
});
