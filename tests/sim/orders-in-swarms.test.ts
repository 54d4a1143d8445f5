// Whatever moves a drone goes through one committer, so orders keep the swarm's claims.
import { expect, it } from 'vitest';
import { parseLevel } from '../../src/world/input/read-level.js';
import { gap, open, stepUntil } from './support.js';

const GROUND = { type: 'ground', z: 0 };
const at = (time, drone, action) => ({ when: { time }, drone, ...action });
const crossing = (from, to) => ({ start: { position: from }, goals: [{ position: to }] });

async function flyTogether(drones, events, fields) {
  const bounds = { min: [-9, -9, 0], max: [9, 9, 3] };
  const flight = await open(parseLevel({ version: 1, bounds, drones, events, timeout: 30, ...fields }));
  const modes = new Set();
  stepUntil(flight, ({ mode }) => void modes.add(mode));
  const { traces } = flight;
  const gaps = traces.flatMap((a, i) =>
    traces.slice(0, i).map((b) => Math.min(...a.map(({ position }, row) => gap(position, b[row].position)))),
  );
  expect(flight.outcome).toBe('reached');
  expect(Math.min(...gaps)).toBeGreaterThan(0.4);
  return { traces, modes, nearest: Math.min(...gaps) };
}

it.each([0, 0.3])('keeps apart two sticks that are flown at each other, with a delay of %f s', async (delay) => {
  const drones = [crossing([0, -6, 1.5], [0, 6, 1.5]), crossing([0, 6, 1.5], [0, -6, 1.5])];
  const events = drones.flatMap(({ goals }, drone) => [
    at(0, drone, { type: 'velocity', velocity: [0, drone ? -3 : 3, 0] }),
    at(4, drone, { type: 'goals', goals }),
  ]);
  const { traces, nearest } = await flyTogether(drones, events, { radio: { delay } });
  expect(traces[0][150].velocity[1]).toBeGreaterThan(2.5);
  expect(nearest).toBeLessThan(1.5);
});

it('keeps apart drones that follow targets through one point', async () => {
  const starts = [[6, 0], [0, 6], [-6, 0], [0, -6]]; // prettier-ignore
  const drones = starts.map(([x, y]) => crossing([x, y, 1.5], [-x, -y, 1.5]));
  const events = starts.flatMap(([x, y], drone) => [
    at(0, drone, { type: 'follow', position: [x, y, 1.5], velocity: [-x / 2, -y / 2, 0] }),
    at(4, drone, { type: 'goals', goals: drones[drone].goals }),
  ]);
  await flyTogether(drones, events, { radio: { delay: 0.15 } });
});

it('holds a landing until the drone below has left, and takes off again', async () => {
  const drones = [crossing([0, 0, 2.5], [5, 0, 1]), crossing([0, 0, 1], [-5, 0, 1])];
  const events = [
    at(0, 0, { type: 'land' }),
    at(0, 1, { type: 'stop' }),
    at(3, 1, { type: 'goals', goals: drones[1].goals }),
    at(8, 0, { type: 'goals', goals: drones[0].goals }),
  ];
  const { traces, modes } = await flyTogether(drones, events, { radio: { delay: 0.1 }, obstacles: [GROUND] });
  expect(traces[0][290].position[2]).toBeCloseTo(2.5, 3);
  expect(traces[0][790].position[2]).toBeCloseTo(0.21, 2);
  expect([...modes]).toEqual(['landing', 'landed', 'taking-off', undefined]);
});

it('stops a drone that is told to, though it has claimed the way ahead', async () => {
  const drones = [crossing([-8, 0, 1.5], [8, 0, 1.5]), crossing([-8, 5, 1.5], [8, 5, 1.5])];
  const events = [at(1.5, 0, { type: 'stop' }), at(4, 0, { type: 'goals', goals: drones[0].goals })];
  const { traces } = await flyTogether(drones, events, { radio: { delay: 0.1 } });
  expect(traces[0][390].position[0]).toBeLessThan(1);
  expect(Math.hypot(...traces[0][390].velocity)).toBeLessThan(0.01);
});
