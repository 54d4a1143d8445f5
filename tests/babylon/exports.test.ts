import { expect, test } from 'vitest';
import * as babylon from '../../src/exports/babylon.js';
import * as planning from '../../src/exports/planner.js';
import * as simulation from '../../src/exports/simulation.js';

const LEVEL = {
  version: 1,
  bounds: { min: [-4, -6, 0], max: [4, 6, 3] },
  start: { position: [0, -4, 1.5] },
  goals: [{ position: [0, 4, 1.5] }],
};
const TRUNK = { type: 'cylinder', base: [0, 0, -1], radius: 1, height: 5, id: 'trunk' };
const budget = { iterations: 100 };

test('the package exports these names, and must go on doing so', () => {
  expect([babylon, simulation, planning].map((names) => Object.keys(names).sort())).toEqual([
    ['InputError', 'createDronePlugin'],
    ['InputError', 'createFlight', 'readLevel', 'writeRecord'],
    ['InputError', 'createPlanner', 'createReplanner', 'readLevel', 'setpointAt'],
  ]);
});

test("a planner's field and plans follow the obstacles that are added and removed", () => {
  const planner = planning.createPlanner(LEVEL);
  const nearest = ({ pieces, duration }) =>
    Math.min(
      ...Array.from({ length: 501 }, (_, i) =>
        Math.hypot(...planning.setpointAt(pieces, (duration * i) / 500).position.slice(0, 2)),
      ),
    );
  planner.addObstacles([TRUNK]);
  expect(Math.abs(planner.field.distance(1.45, 0, 1.5) - 0.4)).toBeLessThan(0.06);
  expect(nearest(planner.plan({ budget }))).toBeGreaterThanOrEqual(1.2);
  expect(planner.plan({ goals: [{ position: [0, 0, 1] }] }).status).toBe('goal-blocked');
  expect(planner.plan({ start: { position: [0, 0, 1] } }).status).toBe('start-blocked');
  planner.removeObstacles('trunk');
  expect(nearest(planner.plan({ budget }))).toBeLessThan(0.1);
});

test('a replanner on its context reaches the goal in a loop of our own', () => {
  const replanner = planning.createReplanner(planning.createPlanner({ ...LEVEL, obstacles: [TRUNK] }).context);
  let state = { position: [0, -4, 1.5], velocity: [0, 0, 0], acceleration: [0, 0, 0] };
  for (let time = 0; time < 6; time += 0.02) {
    state = planning.setpointAt(replanner.replan({ time, period: 0.02, state, goals: LEVEL.goals }).pieces, 0.02);
  }
  expect(state.position[1]).toBeCloseTo(4, 2);
});

test('bad queries and actions are refused by name', async () => {
  const planner = planning.createPlanner(LEVEL);
  expect(() => planner.plan({ goals: [{ position: [0, 40, 1] }] })).toThrow(/goals.*outside the bounds/);
  expect(() => planner.plan({ budget: { seconds: 1 } })).toThrow(/budget/);
  expect(() => planner.addObstacles([{ ...TRUNK, radius: -1 }])).toThrow(/radius/);
  await expect(simulation.createFlight({ ...LEVEL, version: 2 })).rejects.toThrow(/newer/);
  const flight = await simulation.createFlight(LEVEL);
  expect(() => flight.apply({ type: 'push', velocity: [1, 2] })).toThrow(/velocity/);
});
