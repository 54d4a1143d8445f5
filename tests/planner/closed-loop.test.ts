import { expect, it } from 'vitest';
import { expectSoundTrace, fly, hall } from '../sim/support.js';

const trunk = (x, y) => ({ type: 'cylinder', base: [x, y, 0], radius: 0.5, height: 3 });
const obstacles = [trunk(4, 0), trunk(8, 1), trunk(8, -1.5)];

it.each(
  [{ preset: 'paper' }, { search: 'astar' }].flatMap((planner) => [
    ['a known map', planner, undefined],
    ['a sensed map', planner, { type: 'lidar', range: 6 }],
  ]),
)('flies round trunks on %s with %o', async (_, planner, sensor) => {
  const flown = await fly(hall({ obstacles, planner, sensor }));
  expect(flown.result.outcome).toBe('reached');
  expectSoundTrace(flown);
});

it.each([{ preset: 'paper' }, { search: 'astar' }])(
  'goes round a trunk that falls on its way with %o',
  async (planner) => {
    const events = [{ type: 'add', obstacles: [trunk(9, 0)], when: { time: 1 } }];
    const flown = await fly(hall({ events, planner }));
    expect(flown.result.outcome).toBe('reached');
    expect(flown.result.minClearance).toBeGreaterThanOrEqual(0.2);
  },
);

it.each([{ preset: 'paper' }, { search: 'astar' }])('says that a wall leaves no way with %o', async (planner) => {
  const { result } = await fly(hall({ obstacles: [{ type: 'box', min: [5, -4, -1], max: [6, 4, 4] }], planner }));
  expect(result.outcome).toBe('no-path');
});
