import assert from 'node:assert/strict';
import { createFlight, InputError, readLevel, writeRecord } from 'std-trees-sim';
import type {
  Action,
  Controller,
  ControllerFactory,
  Flight,
  FlightOptions,
  FlightResult,
  Level,
  Snapshot,
} from 'std-trees-sim';
import { createReplanner, type ReplannerFactory } from 'std-trees-sim/planner';
import { has, HOP } from './members.js';

const called = new Set<string>();

const planner: ReplannerFactory = (context) => {
  has(context, 'map', 'bounds', 'limits', 'radius', 'margin', 'exactDistance', 'choice', 'seed');
  has(context.bounds, 'min', 'max');
  has(context.limits, 'velocity', 'acceleration', 'jerk');
  const { map } = context;
  has(map, 'field', 'revision', 'changesSince', 'isSeen', 'isExplored');
  has(map.field, 'truncation', 'work', 'distance', 'distanceAndGradient', 'cornerDistance');
  const ours = createReplanner(context);
  return {
    replan(request) {
      has(request, 'time', 'period', 'state', 'goals');
      has(request.state, 'position', 'velocity', 'acceleration');
      assert(Math.abs(map.field.cornerDistance(12, 0, 15) - map.field.distance(1.2, 0, 1.5)) < 1e-4);
      assert(map.field.work >= 0);
      assert.equal(typeof map.isSeen(...request.state.position, 0.1), 'boolean');
      assert(map.isExplored(...request.state.position));
      called.add(context.exactDistance ? 'known map' : 'sensed map');
      const { pieces, status, plan, fallback, lookAt, cost, nodes, work } = ours.replan(request);
      return { pieces, status, plan, fallback, lookAt, cost, nodes, work };
    },
    treeView: () => ours.treeView!(),
  };
};

const controller: ControllerFactory = (context): Controller => {
  has(context, 'model', 'limits', 'airframe', 'period');
  has(
    context.airframe,
    'mass',
    'inertia',
    'arm',
    'thrustCoefficient',
    'momentCoefficient',
    'motorTimeConstant',
    'maxRotorSpeed',
    'frameDrag',
    'rotorDrag',
  );
  return {
    control(request) {
      has(request, 'time', 'state', 'setpoint', 'yaw', 'yawRate');
      has(request.state, 'position', 'velocity', 'acceleration', 'attitude', 'angularVelocity', 'rotorSpeeds');
      has(request.setpoint, 'position', 'velocity', 'acceleration', 'jerk');
      called.add('controller');
      return request.setpoint.jerk;
    },
  };
};

const level: Level = readLevel(new TextEncoder().encode(JSON.stringify(HOP)), 'hop.json', ['timeout=20']);
has(
  level,
  'version',
  'name',
  'bounds',
  'start',
  'goals',
  'limits',
  'vehicle',
  'obstacles',
  'events',
  'planner',
  'timeout',
  'expect',
);
const options: FlightOptions = { seed: 2, planner, controller, keepFlying: false, history: true };
const flight: Flight = await createFlight(level, options);
const actions: Action[] = [
  { type: 'add', obstacles: [{ type: 'sphere', center: [-2, 0, 1], radius: 0.3 }] },
  { type: 'remove', id: 'post' },
  { type: 'push', velocity: [0, 0, 0] },
  { type: 'goals', goals: [{ position: [0, -1, 1.5] }] },
];
for (const action of actions) flight.apply(action);
const snapshot: Snapshot = flight.step();
has(
  snapshot,
  'tick',
  'vehicle',
  'jerk',
  'rotorSpeeds',
  'wind',
  'clearance',
  'trackingError',
  'status',
  'plan',
  'fallback',
  'costToGo',
  'nodes',
  'work',
  'replanMs',
  'goals',
  'gaze',
  'events',
  'outcome',
  'hash',
);
assert.equal(snapshot.standing, undefined);
has(snapshot.gaze, 'yaw', 'pitch');
has(snapshot.events[0], 'time', 'type', 'action');
while (!flight.outcome) flight.step();
assert.deepEqual([flight.level.name, flight.snapshot.outcome], ['hop', 'reached']);
has(flight.trace[0], 'time', 'position', 'velocity', 'acceleration', 'attitude');

const result: FlightResult = flight.result();
has(
  result,
  'outcome',
  'time',
  'length',
  'minClearance',
  'ticks',
  'replanMs',
  'hash',
  'closestAt',
  'trackingError',
  'passed',
);
has(result.replanMs, 'mean', 'p99', 'max');
has(result.trackingError, 'rms', 'max');
const record = flight.record();
has(
  record,
  'format',
  'version',
  'seed',
  'flownWith',
  'result',
  'inputs',
  'events',
  'phases',
  'plans',
  'fallbacks',
  'states',
  'ticks',
  'hashes',
  'level',
);
assert.equal(JSON.parse(writeRecord(record)).result.hash, result.hash);
flight.dispose();

const sensed = await createFlight({ ...HOP, sensor: { type: 'lidar', range: 5 } }, { planner, history: false });
sensed.step();
sensed.dispose();
assert.deepEqual([...called].sort(), ['controller', 'known map', 'sensed map']);

const crash = await createFlight({ ...HOP, start: { position: [1.2, 0, 1.5] } });
crash.apply({ type: 'push', velocity: [10, 0, 0] });
while (!crash.outcome) crash.step();
assert(Math.abs(crash.result().impactAt![0] - 1.5) < 0.1);
crash.dispose();

await assert.rejects(createFlight({ version: 1 }), InputError);
