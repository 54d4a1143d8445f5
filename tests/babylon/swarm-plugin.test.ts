import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { expect, test } from 'vitest';
import { createDronePlugin } from '../../src/exports/babylon.js';
import { fly } from '../sim/support.js';
import { blind, drone, swarmOf } from '../sim/swarm-support.js';
import { emptyScene, inventory, v } from './scenes.js';

const bounds = { min: v(-3, 0, -3), max: v(3, 3, 3) };

test('in a swarm, drones that take no notice of each other collide, and none can be added inside another', async () => {
  const plugin = await createDronePlugin(emptyScene(), { bounds, swarm: true });
  const collided = [];
  for (const x of [-1, 1]) {
    const each = await plugin.addDrone({ position: v(x, 1, 0), planner: blind(2) });
    each.onCollisionObservable.add(() => collided.push(x));
    each.flyTo(v(-x, 1, 0));
  }
  await expect(plugin.addDrone({ position: v(1.3, 1, 0) })).rejects.toThrow('overlap that of another drone');
  await plugin.step(60);
  expect(collided).toEqual([-1, 1]);
  expect(Vector3.Distance(...plugin.drones.map(({ position }) => position))).toBeCloseTo(0.39, 1);
});

test('in a swarm, a drone flies round one that was added later, and through where one was disposed of', async () => {
  const plugin = await createDronePlugin(emptyScene(), { bounds, swarm: true });
  const add = (x) => plugin.addDrone({ position: v(x, 1, 0), planner: { workPerTick: 300 } });
  const [flier, gone] = [await add(-2), await add(2)];
  await plugin.step(5);
  const parked = await add(0);
  gone.dispose();
  let least = Infinity;
  parked.onTickObservable.add(() => (least = Math.min(least, Vector3.Distance(flier.position, parked.position))));
  flier.flyTo(v(2, 1, 0));
  await plugin.step(220);
  expect(Vector3.Distance(flier.position, v(2, 1, 0))).toBeLessThan(0.1);
  expect(least).toBeGreaterThan(0.4);
});

test('a level of several drones is drawn in three meshes, flies as it does headless, and goes without a trace', async () => {
  const scene = emptyScene();
  const plugin = await createDronePlugin(scene, { paused: true });
  const notices = [];
  plugin.onNoticeObservable.add((text) => notices.push(text));
  const before = await inventory(scene);
  const drones = [-2, 0, 2].map((y, i) => drone([0, y, 1], [0.3, y, 1], { vehicle: { radius: 0.1 * (i + 1) } }));
  const [level, planner] = [swarmOf(drones, { radio: { range: 1 } }), blind(1.2)];
  const first = await plugin.flyLevel(level, { planner, draw: false });
  const ends = [];
  for (const each of plugin.drones) each.onEndObservable.add(({ hash }) => ends.push(hash));
  await plugin.step(100);
  expect(ends).toEqual(Array(3).fill((await fly(level, { planner })).result.hash));
  expect(notices).toEqual([expect.stringContaining('radio.range')]);

  scene.render();
  expect(scene.meshes.map((mesh) => mesh.thinInstanceCount).sort()).toEqual([12, 3, 3]);
  scene
    .getMeshByName('airframe')
    .thinInstanceGetWorldMatrices()
    .forEach((matrix, i) => {
      expect(Vector3.Distance(matrix.getTranslation(), plugin.drones[i].position)).toBeLessThan(1e-6);
      expect(Math.cbrt(matrix.determinant())).toBeCloseTo(0.1 * (i + 1), 6);
    });
  first.dispose();
  expect(plugin.drones).toEqual([]);
  expect(await inventory(scene)).toEqual(before);
});
