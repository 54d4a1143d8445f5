import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { afterEach, expect, test, vi } from 'vitest';
import { createDronePlugin } from '../../src/exports/babylon.js';
import { emptyScene, HANDS, v } from './scenes.js';

const gap = Vector3.Distance;
const settle = () => new Promise((resolve) => setImmediate(resolve));
afterEach(() => vi.restoreAllMocks());

/** A drone 2 m above a ground, with whatever `build` adds. */
async function launch({ build = () => {}, rightHanded = false, plugin: options = {}, ...droneOptions } = {}) {
  const scene = emptyScene(rightHanded);
  const metre = options.unitsPerMetre ?? 1;
  CreateGround('ground', { width: 60 * metre, height: 60 * metre }, scene);
  const built = build(scene);
  const plugin = await createDronePlugin(scene, options);
  const heard = { notices: [], collisions: [], modes: [] };
  plugin.onNoticeObservable.add((text) => heard.notices.push(text));
  plugin.addObstacles(scene.meshes);
  const drone = await plugin.addDrone({ position: v(0, 2 * metre, 0), ...droneOptions });
  drone.onCollisionObservable.add((collision) => heard.collisions.push(collision));
  drone.onModeObservable.add((mode) => heard.modes.push(mode));
  return { scene, plugin, drone, built, ...heard };
}
const wallAt = (z) => (scene) =>
  Object.assign(CreateBox('wall', { width: 50, height: 50, depth: 1 }, scene), { position: v(0, 0, z) });

test.each(HANDS)(
  'in a %s scene in centimetres, a drone slides, looks, stops, lands and takes off',
  async (_, rightHanded) => {
    const build = (scene) => wallAt(300)(scene).scaling.setAll(100);
    const { plugin, drone, modes, collisions } = await launch({ build, rightHanded, plugin: { unitsPerMetre: 100 } });
    drone.lookAt(v(-1e5, 200, 0));
    drone.setVelocity(v(200, 0, 200));
    await plugin.step(150);
    expect(gap(drone.velocity, v(200, 0, 0))).toBeLessThan(10);
    expect(drone.node.getDirection(v(0, 0, 1)).x).toBeLessThan(-0.99);
    drone.stop();
    await plugin.step(60);
    expect(drone.velocity.length()).toBeLessThan(0.1);
    drone.land();
    await plugin.step(130);
    expect(drone.position.y).toBeCloseTo(21, 0);
    drone.takeOff({ height: 100 });
    await plugin.step(100);
    expect(drone.position.y).toBeCloseTo(100, 0);
    expect([modes, collisions]).toEqual([['stick', 'hovering', 'landing', 'landed', 'taking-off', 'hovering'], []]);
  },
);

test('at 60 frames a second a command shows within 3 ticks', async () => {
  const { scene, drone } = await launch();
  const clock = vi.spyOn(performance, 'now');
  const delays = [];
  let commandedAt;
  drone.onTickObservable.add(
    ({ tick, events }) => events.some(({ type }) => type === 'velocity') && delays.push(tick - commandedAt),
  );
  for (let frame = 0; frame < 70; frame++) {
    clock.mockReturnValue((1000 * frame) / 60);
    scene.render();
    await settle();
    if (frame % 7 !== 0) continue;
    commandedAt = drone.snapshot.tick;
    drone.setVelocity(v(frame, 0, 1));
  }
  expect([delays.length, Math.max(...delays)]).toEqual([10, 3]);
});

test('a drone follows a mesh at 3 m/s within 0.1 m of its offset, watches it, and stops when it goes', async () => {
  const { plugin, drone, built: runner, notices } = await launch({ build: (scene) => CreateBox('runner', {}, scene) });
  const offset = v(-2, 2, 0);
  drone.follow(runner, { offset });
  drone.lookAt(runner);
  for (let tick = 1; tick <= 200; tick++) {
    await plugin.step();
    runner.position.z = 0.06 * tick;
  }
  expect(gap(drone.position, runner.position.add(offset))).toBeLessThan(0.1);
  expect(drone.node.getDirection(v(0, 0, 1)).x).toBeGreaterThan(0.99);
  runner.dispose();
  await plugin.step(70);
  expect([drone.mode, drone.velocity.length() < 1e-6, notices]).toEqual([
    'hovering',
    true,
    [expect.stringContaining('"runner"')],
  ]);
});

test.each(['end', 'bounce', 'fall'])('a shot is named with %s, and a teleport revives the drone', async (collision) => {
  const build = (scene) => Object.assign(CreateSphere('shot', { diameter: 0.06 }, scene), { position: v(4, 2, 0) });
  const { plugin, drone, built: shot, collisions, notices } = await launch({ build, collision });
  for (let tick = 0; tick < 10; tick++, shot.position.x -= 0.8) await plugin.step();
  const [hit] = collisions;
  expect([hit.mesh, hit.thinInstanceIndex, hit instanceof Vector3]).toEqual([shot, -1, true]);
  expect([gap(hit.point, v(0.2, 2, 0)) < 0.2, gap(hit.normal, v(-1, 0, 0)) < 0.05, Math.round(hit.speed)]).toEqual([
    true,
    true,
    40,
  ]);
  await plugin.step(100);
  expect([drone.snapshot.outcome, drone.mode, drone.position.y < 0.3]).toEqual(
    { end: ['collided', undefined, false], bounce: [undefined, undefined, false], fall: [undefined, 'fallen', true] }[
      collision
    ],
  );
  for (const x of [1, 2]) drone.setVelocity(v(x, 0, 0));
  expect(notices).toEqual(collision === 'bounce' ? [] : [expect.stringContaining('teleport revives')]);
  await expect(drone.teleport(v(5, 0.1, 0))).rejects.toThrow('teleport: the drone would touch the mesh "ground"');
  drone.teleport(v(5, 3, 0));
  drone.flyTo(v(5, 3, 1));
  await plugin.step(110);
  expect(gap(drone.position, v(5, 3, 1))).toBeLessThan(0.1);
});

test('a drone of a swarm that has crashed and been revived keeps clear of the others again', async () => {
  const { plugin, drone, scene, collisions } = await launch({ plugin: { swarm: true } });
  const other = await plugin.addDrone({ position: v(6, 2, 0) });
  const crate = Object.assign(CreateBox('crate', {}, scene), { position: v(0, 2, 0) });
  plugin.addObstacles(crate);
  await plugin.step(40);
  crate.dispose();
  await expect(drone.teleport(v(6, 2.1, 0))).rejects.toThrow(/another drone/);
  await drone.teleport(v(0, 2, 0));
  drone.flyTo(v(6, 2, 0));
  other.flyTo(v(0, 2, 0));
  await plugin.step(250);
  expect([collisions.length, gap(drone.position, v(6, 2, 0)) < 0.1, gap(other.position, v(0, 2, 0)) < 0.1]).toEqual([
    1,
    true,
    true,
  ]);
});

test('an obstacle that is parented to a drone is carried, and is an obstacle again once it is put down', async () => {
  const build = (scene) => Object.assign(CreateBox('crate', {}, scene), { position: v(3, 0.5, 0) });
  const { plugin, drone, built: crate, collisions } = await launch({ build });
  crate.parent = drone.node;
  crate.position.setAll(0);
  drone.setVelocity(v(2, 0, 0));
  await plugin.step(60);
  expect([collisions, drone.velocity.x]).toEqual([[], expect.closeTo(2)]);
  crate.parent = null;
  await expect(drone.teleport(v(0, 0.5, 0))).rejects.toThrow(/"crate"/);
});

test('the bounds grow for a goal and for a stick, unless they were given', async () => {
  const { plugin, drone } = await launch({ limits: { velocity: 20, acceleration: 20, jerk: 60 } });
  drone.flyTo(v(0, 30, 0));
  await plugin.step(200);
  expect(gap(drone.position, v(0, 30, 0))).toBeLessThan(0.1);
  drone.setVelocity(v(19, 0, 0));
  await plugin.step(220);
  expect([drone.velocity.x, drone.position.x > 65, drone.level.bounds.max[0] > 100]).toEqual([
    expect.closeTo(19),
    true,
    true,
  ]);
  expect(() => drone.flyTo(v(5000, 2, 5000))).toThrow(/past the limit/);
  const fenced = await launch({ plugin: { bounds: { min: v(-40, 0, -40), max: v(2, 9, 40) } } });
  fenced.drone.setVelocity(v(5, 0, 0));
  await fenced.plugin.step(120);
  expect([fenced.drone.position.x > 1.7, fenced.drone.position.x < 2]).toEqual([true, true]);
});

test('and down to a ground that is far below them', async () => {
  const { plugin, drone, notices } = await launch({ position: v(0, 150, 0) });
  drone.land();
  await plugin.step(20);
  expect([drone.mode, notices, drone.level.bounds.min[2] < 0]).toEqual(['landing', [], true]);
});

test.each([24, 5])('a patrol passes a waypoint inside a pillar of %i sides', async (tessellation) => {
  const build = (scene) =>
    CreateCylinder('pillar', { diameter: 1.2, height: 20, tessellation }, scene).position.set(0, 0, 3);
  const { plugin, drone } = await launch({ build });
  drone.flyTo([v(0, 2, 3), v(3, 2, 4)], { passRadius: 1.5 });
  await plugin.step(200);
  expect(gap(drone.position, v(3, 2, 4))).toBeLessThan(0.1);
});

test('pushing at a wall with flyTo is one block', async () => {
  const { plugin, drone } = await launch({ build: wallAt(1) });
  const blocks = vi.fn();
  drone.onBlockedObservable.add(blocks);
  for (let tick = 0; tick < 50; tick++) {
    drone.flyTo(drone.position.add(v(0.01 * tick, 0, 1)));
    await plugin.step();
  }
  expect(blocks).toHaveBeenCalledOnce();
});

test.each([
  ['constant frames', (scene) => (scene.useConstantAnimationDeltaTime = true), 0.016],
  [
    'those at half the time scale',
    (scene) => Object.assign(scene, { useConstantAnimationDeltaTime: true, animationTimeScale: 0.5 }),
    0.008,
  ],
  [
    "the engine's lockstep",
    (scene) =>
      Object.assign(scene.getEngine(), {
        isDeterministicLockStep: () => true,
        getLockstepMaxSteps: () => 2,
        getTimeStep: () => 25,
        getDeltaTime: () => 500,
      }),
    0.05,
  ],
])('time follows %s, not the wall clock', async (_, setUp, frameTime) => {
  const { scene, drone } = await launch();
  setUp(scene);
  for (let frame = 0; frame < 50; frame++) {
    scene.render();
    await settle();
  }
  expect(Math.abs(drone.snapshot.vehicle.time - 50 * frameTime)).toBeLessThan(0.041);
});

test('unknown options are warned of by name, and bad arguments refused', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { drone, notices, scene, plugin } = await launch({ plugin: { unitsPerMeter: 100 }, colision: 'fall' });
  drone.flyTo(v(0, 2, 1), { radius: 1 });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"unitsPerMeter".*"unitsPerMetre"/)]]);
  expect(notices).toEqual([
    expect.stringMatching(/addDrone.*"colision".*"collision"/),
    expect.stringMatching(/flyTo.*"radius"/),
  ]);
  expect(() => drone.setVelocity([1, 0, 0])).toThrow(/setVelocity.*Vector3/);
  expect(() => drone.follow(v(0, 0, 0))).toThrow(/follow takes a mesh/);
  expect(() => drone.follow(new TransformNode('', scene), { offset: 2 })).toThrow(/offset/);
  expect(() => drone.takeOff({ height: -1 })).toThrow(/height/);
  await expect(plugin.addDrone({ position: v(0, 5, 0), collision: 'explode' })).rejects.toThrow(/collision.*"bounce"/);
});

test('a scene that is disposed of ends the worker, before any frame and while the plugin is starting', async () => {
  const terminate = vi.fn();
  const silent = () => {};
  vi.stubGlobal('Worker', class { terminate = terminate; addEventListener = silent; postMessage = silent; }); // prettier-ignore
  const scene = emptyScene();
  const starting = createDronePlugin(scene, { worker: true });
  scene.dispose();
  await expect(starting).rejects.toMatchObject({ name: 'AbortError' });
  await expect(createDronePlugin(scene, { worker: true })).rejects.toThrow(/disposed/);
  expect(terminate).toHaveBeenCalledOnce();
  vi.unstubAllGlobals();
});
