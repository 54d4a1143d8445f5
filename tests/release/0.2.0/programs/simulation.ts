import assert from 'node:assert/strict';
import { createFlight, readLevel, writeRecord } from 'std-trees-sim';
import type { Action, Flight, FlightResult, Level, Snapshot } from 'std-trees-sim';
import { has, HOP } from '../../0.1.0/programs/members.js';

function flyUntil(flight: Flight, isDone: (snapshot: Snapshot) => unknown): Snapshot {
  while (!isDone(flight.snapshot)) {
    assert(!flight.outcome && flight.snapshot.tick < 3000, `never came about: ${isDone}`);
    flight.step();
  }
  return flight.snapshot;
}

// Orders.
const ground = [{ type: 'ground', z: 0 }];
const piloted = await createFlight(
  { ...HOP, obstacles: ground, vehicle: { collision: 'bounce' } },
  { keepFlying: true },
);
const orders: [Action, Snapshot['mode']][] = [
  [{ type: 'velocity', velocity: [0, 1, 0] }, 'stick'],
  [{ type: 'follow', position: [0, -2, 1.5], velocity: [0, 0.1, 0] }, 'following'],
  [{ type: 'stop' }, 'hovering'],
  [{ type: 'land' }, 'landed'],
  [{ type: 'take-off', height: 1 }, 'taking-off'],
  [{ type: 'teleport', position: [0, 0, 0.5] }, 'hovering'],
];
piloted.apply({ type: 'look', at: [3, 0, 1] });
for (const [action, mode] of orders) {
  piloted.apply(action);
  flyUntil(piloted, (snapshot) => snapshot.mode === mode);
}
piloted.apply({ type: 'push', velocity: [0, 0, -8] });
const { events } = flyUntil(piloted, (snapshot) => snapshot.events.some(({ contact }) => contact));
has(events.find(({ type }) => type === 'collision')!.contact!, 'point', 'normal', 'speed');
assert.equal(piloted.result().collisions, 1);
piloted.apply({ type: 'goals', goals: [{ position: [0, 0.5, 1.5], yaw: 1 }] });
assert.equal(flyUntil(piloted, ({ standing }) => standing).standing, 'reached');
assert.deepEqual([piloted.outcome, piloted.result().drones], [undefined, undefined]);
piloted.dispose();

// An imperfect drone, with a sensor, beside something that moves.
const motion = { waves: [{ amplitude: [0, 0.5, 0], period: 4 }] };
const imperfect = await createFlight({
  ...HOP,
  goals: [{ position: [0, -2.5, 1.5] }],
  obstacles: [{ type: 'sphere', center: [2, -2, 1.5], radius: 0.3, motion }],
  latency: 0.04,
  estimator: { positionNoise: 0.001 },
});
const tracked = flyUntil(imperfect, ({ tracks }) => tracks);
has(tracked, 'estimate', 'waiting', 'waited');
has(tracked.tracks![0], 'id', 'time', 'size', 'centres');
flyUntil(imperfect, ({ outcome }) => outcome);
has(imperfect.result(), 'waited', 'waitedFor', 'goalError');
has(imperfect.result().estimateError!, 'rms', 'max');
imperfect.dispose();

// A swarm.
const lane = (x: number): object => ({ start: { position: [x, 0, 1.5] }, goals: [{ position: [x, 1, 1.5] }] });
const pair = { version: 1, bounds: HOP.bounds, drones: [lane(-1), lane(1)], radio: { delay: 0.04 } };
const level: Level = readLevel(JSON.stringify(pair), 'pair.json');
has(level, 'drones', 'radio');
const swarm: Flight = await createFlight(level);
swarm.apply({ type: 'goals', goals: [{ position: [1, -1, 1.5] }], drone: 1 });
flyUntil(swarm, ({ outcome }) => outcome);
const snapshots: Snapshot[] = swarm.snapshots;
const result: FlightResult = swarm.result();
for (const { outcome, standing, hash, separation } of snapshots)
  assert.deepEqual([outcome, standing, hash, separation! > 1], ['reached', 'reached', result.hash, true]);
assert(swarm.traces[1].at(-1)!.position[1] < -0.8);
assert(result.minSeparation! > 1);
has(result.encounter!, 'drones', 'time', 'position');
const drones: FlightResult[] = result.drones!;
assert.deepEqual([drones.length, drones[1].outcome, drones[1].passed], [2, 'reached', true]);
const record = swarm.record();
has(record, 'release', 'others');
assert.equal(JSON.parse(writeRecord(record)).result.drones.length, 2);
swarm.dispose();

const crash = await createFlight(level);
crash.apply({ type: 'push', velocity: [20, 0, 0] });
flyUntil(crash, ({ outcome }) => outcome);
assert.deepEqual([crash.outcome, crash.result().impactOf], ['collided', [0, 1]]);
crash.dispose();
