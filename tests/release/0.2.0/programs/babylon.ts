import assert from 'node:assert/strict';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin } from 'std-trees-sim/babylon';
import type { Drone, DroneCollision, DroneOptions, DronePluginOptions, FlightResult } from 'std-trees-sim/babylon';
import { createReplanner } from 'std-trees-sim/planner';
import { has, HOP } from '../../0.1.0/programs/members.js';

const engine = new NullEngine();
const scene = new Scene(engine);
const pluginOptions: DronePluginOptions = {
  swarm: true,
  worker: false,
  workerUrl: undefined,
  field: 'auto',
  paused: true,
};
const plugin = await createDronePlugin(scene, pluginOptions);
const notices: string[] = [];
plugin.onNoticeObservable.add((notice) => notices.push(notice));

async function stepUntil(isDone: () => unknown): Promise<void> {
  for (let tick = 0; !isDone(); tick++) {
    assert(tick < 3000, `never came about: ${isDone}`);
    await plugin.step();
  }
}

const floor = CreateBox('floor', { width: 8, height: 0.2, depth: 8 }, scene);
plugin.addObstacles(floor);
const options: DroneOptions = {
  position: new Vector3(0, 1, 0),
  collision: 'bounce',
  latency: 0.02,
  estimator: { positionNoise: 0.001, velocityNoise: 0.001, drift: 0 },
  limits: { verticalVelocity: 3 },
};
const drone: Drone = await plugin.addDrone(options);
const other = await plugin.addDrone({ position: new Vector3(3, 1, 3), planner: createReplanner });
assert.equal(typeof plugin.fieldReason, 'string');
has(drone, 'onWaitingObservable');
const modes: Drone['mode'][] = [];
drone.onModeObservable.add((mode) => modes.push(mode));

const target = new TransformNode('target', scene);
drone.lookAt(target);
drone.lookAt(new Vector3(1, 1, 0));
drone.lookAt();
const orders: [() => unknown, Drone['mode']][] = [
  [() => drone.setVelocity(new Vector3(1, 0, 0)), 'stick'],
  [() => drone.follow(target, { offset: new Vector3(0, 1, 0) }), 'following'],
  [() => drone.stop(), 'hovering'],
  [() => drone.land(), 'landed'],
  [() => drone.takeOff({ height: 1 }), 'taking-off'],
  [() => drone.teleport(new Vector3(0, 1, 0)), 'hovering'],
];
for (const [order, mode] of orders) {
  await order();
  await stepUntil(() => drone.mode === mode);
  assert.equal(modes.at(-1), mode);
}
let arrivals = 0;
other.onArrivalObservable.add(() => arrivals++);
other.flyTo(new Vector3(3, 1, 2), { facing: new Vector3(1, 0, 0) });
await stepUntil(() => arrivals);
assert(other.snapshot.separation! > 1);

// A mesh that moves too fast to dodge.
const collisions: DroneCollision[] = [];
drone.onCollisionObservable.add((collision) => collisions.push(collision));
const wall = CreateBox('wall', { width: 0.5, height: 8, depth: 4 }, scene);
wall.position.set(-2, 1, 0);
plugin.addObstacles(wall);
await stepUntil(() => ((wall.position.x += 0.2), collisions.length));
has(collisions[0], 'x', 'thinInstanceIndex', 'drone', 'point', 'normal', 'speed');
assert(collisions[0].mesh === wall);

const first = await plugin.flyLevel(
  { version: 1, bounds: HOP.bounds, swarm: { count: 2, radius: 1 } },
  { draw: false },
);
const results: FlightResult[] = [];
for (const each of plugin.drones) each.onEndObservable.add((result) => results.push(result));
await stepUntil(() => first.snapshot.outcome);
assert.deepEqual([results.length, results[1].outcome, results[1].drones!.length], [2, 'reached', 2]);
assert.deepEqual(notices, []);
plugin.dispose();
engine.dispose();
