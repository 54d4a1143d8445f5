import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { expect, test, vi } from 'vitest';
import { crossing, crossingTime, passingBox } from '../../bench/movers/plugin-scenes.js';
import { createDronePlugin } from '../../src/exports/babylon.js';
import { signedDistance } from '../../src/world/geometry.js';
import { velocityAt } from '../../src/world/motion.js';
import { emptyScene, HANDS, track, v } from './scenes.js';

test.each(HANDS)(
  'in a %s scene a mesh that moves is one hull with its velocity, and still again at rest',
  (_, rightHanded) => {
    const mesh = CreateSphere(
      'blob',
      { segments: 8, diameterX: 2, diameterY: 1, diameterZ: 0.5 },
      emptyScene(rightHanded),
    );
    const points = mesh.getPositionData();
    const { world, frame, sync, still } = track(mesh.getScene(), [mesh]);
    const triangles = still().length;
    const read = vi.spyOn(mesh, 'getVerticesData');
    for (let tick = 1; tick <= 20; tick++) {
      mesh.position.set(0.04 * tick, 0, -0.02 * tick);
      mesh.rotation.set(0.1 * tick, 0.2 * tick, 0);
      sync(tick / 50);
      if (tick === 1) read.mockClear();
      if (tick === 1) continue;
      const [hull, ...others] = [...world.all, ...still()];
      expect(others).toEqual([]);
      expect(Vector3.Distance(frame.directionToScene(velocityAt(hull.motion, 0)), v(2, 0, -1))).toBeLessThan(1e-4);
      for (let at = 0; at < points.length; at += 3) {
        const point = Vector3.TransformCoordinates(Vector3.FromArray(points, at), mesh.getWorldMatrix());
        expect(signedDistance(hull, ...frame.toLevel(point))).toBeLessThan(1e-5);
      }
    }
    expect(read).not.toHaveBeenCalled();
    sync(0.5);
    expect(velocityAt(world.all[0].motion, 0)).toEqual([0, 0, 0]);
    sync(1.1);
    expect(still()).toHaveLength(triangles);
  },
);

test('a hoop that moves round a drone keeps its hole', () => {
  const hoop = CreateTorus('hoop', { diameter: 4, thickness: 0.3, tessellation: 8 }, emptyScene());
  const { sync, distanceTo } = track(hoop.getScene(), [hoop]);
  for (let tick = 1; tick <= 4; tick++) {
    hoop.position.x = 0.01 * tick;
    sync(tick / 50, [[0, 0, 0]]);
  }
  expect(distanceTo(v(0, 0, 0))).toBeGreaterThan(1);
});

test('a drone dodges a walker who is timed to cross, at 1.4 and 4 m/s', async () => {
  const meetsAt = await crossingTime(createDronePlugin);
  for (const speed of [1.4, 4]) {
    const { isHit, away } = await crossing(createDronePlugin, speed, meetsAt, 1);
    expect([isHit, away <= 0.1]).toEqual([false, true]);
  }
});

test('a hovering drone steps aside for a box, and returns', async () => {
  const { isHit, furthest, away } = await passingBox(createDronePlugin, 0.5, 1.5);
  expect([isHit, furthest > 0.7, away < 0.1]).toEqual([false, true, true]);
});

test('every shot at 60 m/s hits a drone that does not dodge', async () => {
  const planner = () => ({ replan: () => ({ pieces: [{ duration: 1, coeffs: [[0], [0], [2]] }] }) });
  for (const from of [6, 6.3, 6.6, 6.9]) {
    const scene = emptyScene();
    const shot = CreateSphere('shot', { segments: 2, diameter: 0.05 }, scene);
    const plugin = await createDronePlugin(scene, { bounds: { min: v(-1, 1, -1), max: v(1, 3, 1) } });
    shot.position.set(from, 2, 0);
    plugin.addObstacles(shot);
    const drone = await plugin.addDrone({ position: v(0, 2, 0), planner });
    for (let tick = 0; tick < 10; tick++, shot.position.x -= 1.2) await plugin.step();
    expect(drone.snapshot.outcome).toBe('collided');
  }
});
