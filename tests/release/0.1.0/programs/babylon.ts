import assert from 'node:assert/strict';
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin, InputError } from 'std-trees-sim/babylon';
import type {
  Drone,
  DroneOptions,
  DronePlan,
  DronePlugin,
  DronePluginOptions,
  FlightResult,
  LevelOptions,
  Snapshot,
} from 'std-trees-sim/babylon';
import { createReplanner } from 'std-trees-sim/planner';
import { has, HOP } from './members.js';

const engine = new NullEngine();
const scene = new Scene(engine);
const bounds = { min: new Vector3(-8, 0, -8), max: new Vector3(8, 8, 8) };
const pluginOptions: DronePluginOptions = {
  bounds,
  unitsPerMetre: 2,
  worker: false,
  field: 'cpu',
  havokUrl: undefined,
  paused: true,
};
const plugin: DronePlugin = await createDronePlugin(scene, pluginOptions);
has(plugin, 'scene', 'name', 'onProgressObservable', 'onNoticeObservable', 'onErrorObservable', 'register', 'rebuild');
has(
  plugin.frame,
  'rightHanded',
  'unitsPerMetre',
  'origin',
  'centreOn',
  'directionToScene',
  'directionToLevel',
  'boxToLevel',
  'write',
  'attitudeToScene',
);
assert.deepEqual([plugin.paused, plugin.speed], [true, 1]);
assert.equal(plugin.frame.toScene([0, 0, 1]).y, 2);
assert.equal(plugin.frame.toLevel(new Vector3(0, 2, 0))[2], 1);

const crate = CreateBox('crate', {}, scene);
crate.position.set(5, 3, 0);
plugin.addObstacles([crate]);
const mesh = CreateBox('body', { size: 0.2 }, scene);
const droneOptions: DroneOptions = {
  position: new Vector3(0, 3, -3),
  limits: { velocity: 3 },
  vehicle: { radius: 0.25 },
  sensor: { type: 'lidar', range: 5 },
  planner: { preset: 'fast' },
  wind: { mean: new Vector3(1, 0, 0), gust: 0.1 },
  controller: undefined,
  seed: 2,
  mesh,
};
const drone: Drone = await plugin.addDrone(droneOptions);
has(drone, 'onBlockedObservable', 'onCollisionObservable');
assert(mesh.parent === drone.node && plugin.drones[0] === drone);
assert.deepEqual([plugin.fieldBackend, drone.level.limits.velocity, drone.level.vehicle.radius], ['cpu', 3, 0.25]);
const [snapshots, plans, arrivals]: [Snapshot[], DronePlan[], Vector3[]] = [[], [], []];
drone.onTickObservable.add((snapshot) => snapshots.push(snapshot));
drone.onPlanObservable.add((plan) => plans.push(plan));
drone.onArrivalObservable.add((goal) => arrivals.push(goal));
drone.flyTo([new Vector3(0, 3, -1), new Vector3(0, 3, 1)], { passRadius: 0.5 });
await plugin.step(300);
has(plans[0], 'points', 'duration');
assert.deepEqual([arrivals.length, snapshots.length, drone.snapshot.tick], [2, 300, 300]);
assert(Math.abs(drone.position.z - 1) < 0.2 && drone.velocity.length() < 0.4);
plugin.removeObstacles(crate);
drone.dispose();

const levelOptions: LevelOptions = {
  seed: 3,
  mesh,
  draw: { quality: 'low', shadows: undefined },
  keepFlying: false,
  inputs: [{ tick: 1, action: { type: 'goals', goals: [{ position: [0, -2, 1.5] }] } }],
  planner: createReplanner,
  controller: () => ({ control: ({ setpoint }) => setpoint.jerk }),
};
const results: FlightResult[] = [];
(await plugin.flyLevel(HOP, levelOptions)).onEndObservable.add((result) => results.push(result));
await plugin.step(300);
assert(results[0].passed && results[0].length < 2);
await assert.rejects(plugin.flyLevel({ version: 1 }, { draw: false }), InputError);
plugin.dispose();
engine.dispose();
