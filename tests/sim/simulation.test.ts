import { describe, expect, test } from 'vitest';
import { Random } from '../../src/math/random.js';
import { createReplanner } from '../../src/planner/flight/autopilot.js';
import { Simulation } from '../../src/sim/simulation.js';
import { World } from '../../src/sim/world.js';
import { pointIn } from '../field/cases.js';
import { hall, hovering, open } from './support.js';

const trunk = (x, y, id?) => ({ type: 'cylinder', base: [x, y, 0], radius: 0.3, height: 6, id });
const TRUNKS = [0, 50].flatMap((y) => [trunk(3, y + 0.1), trunk(6, y - 0.6), trunk(9, y + 0.4)]);
const OBSTACLES = [{ type: 'ground', z: 0 }, ...TRUNKS];
const SMALL = { min: [-2, -3, 0], max: [14, 53, 3] };
const LARGE = { min: [-60, -60, 0], max: [60, 110, 6] };
const MAPS = [
  ['a small known map', { bounds: SMALL }],
  ['a large known map', { bounds: LARGE }],
  ['a sensed map', { bounds: SMALL, sensor: { type: 'depth', resolution: 0.03 } }],
];

const lane = (y, fields) =>
  hall({ start: { position: [0, y, 1.5] }, goals: [{ position: [12, y, 1.5] }], obstacles: OBSTACLES, ...fields });

/** Each tick's work and hash, while trunks come and go in both lanes. */
function course(flight, beforeTick?) {
  return Array.from({ length: 60 }, (_, tick) => {
    if (tick === 15) flight.apply({ type: 'add', obstacles: [trunk(7.5, 0.2, 'new'), trunk(7.5, 50.2, 'new')] });
    if (tick === 40) flight.apply({ type: 'remove', id: 'new' });
    beforeTick?.(tick);
    const { work, hash } = flight.step();
    return [work, hash];
  });
}

describe.each(MAPS)('on %s, a flight does not depend on', (_, fields) => {
  const alone = open(lane(0, fields)).then(course);

  test('drones that came before it, join later or leave, 50 m away or in its own lane', async () => {
    const earlier = await open(lane(0, fields), { seed: 2 });
    const shared = earlier.simulation;
    earlier.apply({ type: 'add', obstacles: [trunk(4, 1, 'gone')] });
    earlier.apply({ type: 'remove', id: 'gone' });
    for (let tick = 0; tick < 7; tick++) earlier.step();
    const [flight, later] = [await open(lane(0, fields), { shared }), await open(lane(50, fields), { shared })];
    const flown = course(flight, (tick) => {
      if (tick === 5) later.join();
      if (tick === 30) earlier.dispose();
    });
    expect(flown).toEqual(await alone);
    expect([shared.tick, earlier.snapshot.tick, later.snapshot.tick]).toEqual([67, 37, 55]);
  });

  test('a planner that wraps the built-in one and reads the map all over', async () => {
    const random = new Random(1);
    const planner = (context) => {
      const [inner, { map }] = [createReplanner(context), context];
      const replan = (request) => {
        for (let n = 0; n < 100; n++) {
          const point = pointIn(random, { min: [-2, -3, 0], max: [14, 3, 3] });
          map.field.distance(...point);
          map.isSeen(...point, 0.4);
        }
        return inner.replan(request);
      };
      return { replan };
    };
    expect(course(await open(lane(0, fields), { planner }))).toEqual(await alone);
  });
});

test('every agent plans among the obstacles that any agent added in that tick', async () => {
  const shared = new Simulation(new World([]));
  const read = [];
  const planner = ({ map }) => ({
    replan(request) {
      read.push(map.field.distance(6, 0, 1.5) < 0);
      return hovering([0, 0, 1.5])().replan(request);
    },
  });
  const flights = [await open(hall(), { shared, planner }), await open(hall(), { shared, planner })];
  for (const flight of flights) flight.join();
  shared.step();
  flights[1].apply({ type: 'add', obstacles: [trunk(6, 0)] });
  shared.step();
  expect(read).toEqual([false, false, true, true]);
});
