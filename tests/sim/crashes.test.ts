import { expect, test } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { ImpactSolver, RESTITUTION } from '../../src/sim/physics/impact.js';
import { gap, hall, hovering, measure, open as openFlight, size, stepUntil } from './support.js';

const open = (level, options) => openFlight(level, { lazyField: true, ...options });
const GROUND = { type: 'ground', z: 0 };
const WALL = { type: 'box', min: [1, -9, 0], max: [1.02, 9, 9], id: 'wall' };
const shove = (...velocity) => [{ type: 'push', velocity, when: { time: 0 } }];
const contactsOf = (snapshots) => snapshots.flatMap(({ events }) => events).flatMap(({ contact }) => contact ?? []);
const seconds = (flight, time) => stepUntil(flight, ({ vehicle }) => vehicle.time >= time);
const going = (velocity) => ({ path: [0, 10].map((time) => ({ time, offset: velocity.map((x) => x * time) })) });

test("Havok's impact is that of a ball with restitution and friction, at any angle and whatever came before", async () => {
  const solver = new ImpactSolver(await nodeHavok(), 0.2);
  for (const speed of [1, 40, 5]) {
    const normal = [0.6, 0, -0.8];
    const { velocity } = solver.after({ velocity: [-0.6 * speed, speed, 0.8 * speed], spin: [0, 0, 0] }, normal);
    // A solid ball that grips keeps 5/7 of its speed along the surface.
    const expected = [0.6 * RESTITUTION, 5 / 7, -0.8 * RESTITUTION].map((x) => x * speed);
    expect(gap(velocity, expected) / speed).toBeLessThan(0.05);
  }
});

test.each(['end', 'bounce', 'fall'])(
  'with %s, a contact names the obstacle, point, normal and speed',
  async (collision) => {
    const flight = await open(hall({ obstacles: [GROUND, WALL], vehicle: { collision }, events: shove(30, 0, 0) }));
    const [{ id, point, normal, speed }] = contactsOf(seconds(flight, 0.1));
    expect([id, gap(point, [1, 0, 1.5]) < 0.21, gap(normal, [-1, 0, 0]) < 1e-6]).toEqual(['wall', true, true]);
    expect(speed).toBeCloseTo(30, 0);
    expect(flight.outcome).toBe(collision === 'end' ? 'collided' : undefined);
  },
);

test.each(['chain', 'quadrotor'])('a %s bounces off a thin wall, never enters it, and flies on', async (model) => {
  const obstacles = [GROUND, WALL];
  const level = { obstacles, goals: [{ position: [-1, 2, 2] }], events: shove(9, 0, -3) };
  const flight = await open(hall({ ...level, vehicle: { model, collision: 'bounce' } }));
  const snapshots = stepUntil(flight);
  const hit = snapshots.find(({ events }) => events.some(({ contact }) => contact));
  expect(-hit.vehicle.velocity[0] / contactsOf([hit])[0].speed).toBeCloseTo(RESTITUTION, 1);
  expect(flight.result()).toMatchObject({ outcome: 'reached', collisions: contactsOf(snapshots).length });
  expect(measure(flight.trace, obstacles).clearance).toBeGreaterThan(0.199);
});

test('a drone that falls comes to lie on the ground, falls on when that goes, and is revived', async () => {
  const shelf = { type: 'box', min: [-9, -9, 0.9], max: [1, 9, 1], id: 'shelf' };
  const level = hall({ obstacles: [GROUND, WALL, shelf], vehicle: { collision: 'fall' }, events: shove(5, 1, 0) });
  const flight = await open(level, { keepFlying: true });
  const snapshots = seconds(flight, 3);
  const falling = snapshots.find(({ mode, vehicle }) => mode === 'fallen' && vehicle.position[2] < 1.4);
  expect(falling.vehicle.acceleration[2]).toBeCloseTo(-9.8, 0);
  expect(contactsOf(snapshots).length).toBeLessThan(6);
  expect(flight.snapshot).toMatchObject({ standing: 'collided', rotorSpeeds: [0, 0, 0, 0] });
  expect([flight.snapshot.vehicle.position[2], size(flight.snapshot.vehicle.velocity)]).toEqual([
    expect.closeTo(1.2, 2),
    0,
  ]);
  flight.apply({ type: 'remove', id: 'shelf' });
  expect(seconds(flight, 6).at(-1).vehicle.position[2]).toBeCloseTo(0.2, 2);
  flight.apply({ type: 'teleport', position: [4, 0, 1] });
  flight.apply({ type: 'goals', goals: [{ position: [8, 0, 2] }] });
  expect(seconds(flight, 10).at(-1).standing).toBe('reached');
  const alone = await open({ ...level, obstacles: [WALL] });
  expect(stepUntil(alone).at(-1)).toMatchObject({ outcome: 'collided', mode: 'fallen' });
});

test.each([
  ['a pellet gives one small knock', 0.02, 30, [0.01, 0.5]],
  ['a boulder throws the drone', 1, 3, [3, 4.5]],
])('%s', async (_, radius, speed, [least, most]) => {
  const obstacles = [{ type: 'sphere', center: [-1.5, 0, 1.5], radius, motion: going([speed, 0, 0]) }];
  const flight = await open(hall({ obstacles, vehicle: { collision: 'bounce' } }), { planner: hovering([0, 0, 1.5]) });
  const snapshots = seconds(flight, 0.3);
  expect(contactsOf(snapshots)).toMatchObject([{ speed: expect.closeTo(speed, 1) }]);
  const fastest = Math.max(...flight.trace.map(({ velocity }) => velocity[0]));
  expect([fastest > least, fastest < most]).toEqual([true, true]);
});

test('two drones that bounce share the momentum, and name each other', async () => {
  const drones = [0, 1].map((x) => ({ start: { position: [x, 0, 1.5] }, goals: [{ position: [x, 2, 1.5] }] }));
  const fields = {
    start: undefined,
    goals: undefined,
    drones,
    vehicle: { collision: 'bounce' },
    events: shove(8, 0, 0),
  };
  const flight = await open(hall(fields));
  stepUntil(flight, ({ events }) => events.some(({ contact }) => contact));
  const [first, second] = flight.snapshots.map(({ vehicle }) => vehicle.velocity[0]);
  expect([first + second, (second - first) / 8]).toEqual([expect.closeTo(8, 0), expect.closeTo(RESTITUTION, 1)]);
  expect(contactsOf(flight.snapshots).map(({ drone }) => drone)).toEqual([1, 0]);
  expect(stepUntil(flight).at(-1).outcome).toBe('reached');
});

test('a mover that turns up overlapping the drone, and is leaving it, still fells it', async () => {
  const flight = await open(hall({ vehicle: { collision: 'fall' } }));
  const shot = { type: 'sphere', center: [0.3, 0, 1.5], radius: 0.25, motion: going([40, 0, 0]) };
  flight.apply({ type: 'add', obstacles: [shot] });
  expect([contactsOf([flight.step()])[0].speed, flight.snapshot.mode]).toEqual([expect.closeTo(40, 1), 'fallen']);
});
