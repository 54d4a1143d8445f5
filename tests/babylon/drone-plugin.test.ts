import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createDronePlugin, InputError } from '../../src/exports/babylon.js';
import { createFlight } from '../../src/exports/simulation.js';
import { Random } from '../../src/math/random.js';
import { emptyScene, HANDS, inventory, v } from './scenes.js';

const bounds = { min: v(-5, 0, -8), max: v(5, 4, 8) };
const [START, GOAL] = [v(0.2, 2, -6), v(0.2, 2, 6)];
const LEVEL = {
  version: 1,
  bounds: { min: [-4, -6, 0], max: [4, 6, 3] },
  start: { position: [0, -4, 1.5] },
  goals: [{ position: [0, 4, 1.5] }],
  forest: { density: 0.15 },
  planner: { workPerTick: 300 },
};
const settle = () => new Promise((resolve) => setImmediate(resolve));
afterEach(() => vi.restoreAllMocks());

/** Adds a drone, and notes everything that it tells of. */
async function launch(plugin, options = {}) {
  const drone = await plugin.addDrone({ position: START, planner: { workPerTick: 300 }, ...options });
  const heard = { path: [], plans: [], arrivals: [], blocks: [], collisions: [], ends: [] };
  drone.onTickObservable.add(() => heard.path.push(drone.position));
  drone.onPlanObservable.add((plan) => heard.plans.push(plan));
  drone.onArrivalObservable.add((goal) => heard.arrivals.push(goal.asArray()));
  drone.onBlockedObservable.add((goal) => heard.blocks.push(goal.asArray()));
  drone.onCollisionObservable.add((where) => heard.collisions.push(where));
  drone.onEndObservable.add(({ outcome }) => heard.ends.push(outcome));
  return { drone, ...heard };
}

/** The least distance from a path to a box that stands at (x, z), seen from above. */
const gapToBox = (path, [x, z], [halfX, halfZ]) =>
  Math.min(
    ...path.map((p) => Math.hypot(Math.max(0, Math.abs(p.x - x) - halfX), Math.max(0, Math.abs(p.z - z) - halfZ))),
  );

describe.each(HANDS)('in a %s scene', (_, rightHanded) => {
  test('a drone hovers, flies round a mesh to its goal, and back when asked', async () => {
    const scene = emptyScene(rightHanded);
    CreateCylinder('tower', { diameter: 3, height: 10, tessellation: 40 }, scene).position.z = 2;
    const plugin = await createDronePlugin(scene, { bounds });
    plugin.addObstacles(scene.meshes);
    const { drone, path, plans, arrivals, collisions } = await launch(plugin);
    await plugin.step(10);
    expect(Vector3.Distance(drone.position, START)).toBeLessThan(0.01);
    expect([plans, arrivals]).toEqual([[], []]);

    drone.flyTo(GOAL);
    await plugin.step(100);
    expect(Vector3.Dot(drone.node.getDirection(v(0, 0, 1)), drone.velocity.normalize())).toBeGreaterThan(0.7);
    await plugin.step(250);
    expect(arrivals).toEqual([GOAL.asArray()]);
    expect(Vector3.Distance(drone.node.position, GOAL)).toBeLessThan(0.1);
    expect(Vector3.Distance(plans[0].points[0], START)).toBeLessThan(0.1);
    expect(Vector3.Distance(plans.at(-1).points.at(-1), GOAL)).toBeLessThan(0.01);
    expect(plans.length).toBeLessThan(20);

    drone.flyTo([v(3, 1, 0), START], { passRadius: 1, facing: v(-3, 0, 4) });
    await plugin.step(400);
    expect(Vector3.Dot(drone.node.getDirection(v(0, 0, 1)), v(-0.6, 0, 0.8))).toBeGreaterThan(Math.cos(0.1));
    expect(arrivals.slice(1)).toEqual([[3, 1, 0], START.asArray()]);
    expect(Math.min(...path.map(({ x, z }) => Math.hypot(x, z - 2)))).toBeGreaterThan(1.49 + 0.2);
    expect(collisions).toEqual([]);
  });
});

test('a scene in centimetres flies as the same scene in metres', async () => {
  const ends = [];
  for (const unitsPerMetre of [1, 128]) {
    const scene = emptyScene();
    const scaled = (point) => point.scale(unitsPerMetre);
    const plugin = await createDronePlugin(scene, {
      unitsPerMetre,
      bounds: { min: scaled(bounds.min), max: scaled(bounds.max) },
    });
    plugin.addObstacles(CreateBox('box', { size: 5 * unitsPerMetre }, scene));
    const { drone } = await launch(plugin, { position: scaled(START) });
    drone.flyTo(scaled(GOAL));
    await plugin.step(100);
    ends.push(drone.node.position.scale(1 / unitsPerMetre).asArray());
  }
  expect(ends[0][2]).toBeGreaterThan(-4);
  expect(ends[1]).toEqual(ends[0]);
});

test('the default bounds take in the obstacles, within limits', async () => {
  const scene = emptyScene();
  CreateBox('far', { size: 2 }, scene).position.x = 100;
  CreateBox('very far', { size: 2 }, scene).position.z = -5000;
  const plugin = await createDronePlugin(scene);
  plugin.addObstacles(scene.meshes);
  const { drone } = await launch(plugin, { position: v(0, 0, 0) });
  expect(drone.level.bounds).toEqual({ min: [-50, -250, -20], max: [111, 50, 20] });
});

test('several drones all avoid a mesh that moves into their way', async () => {
  const scene = emptyScene();
  const gate = CreateBox('gate', { width: 3, height: 10, depth: 0.4 }, scene);
  gate.position.set(20, 0, 3);
  const plugin = await createDronePlugin(scene, { bounds });
  plugin.addObstacles(gate);
  const flights = [await launch(plugin), await launch(plugin, { position: v(-0.5, 1, -6), vehicle: { radius: 0.4 } })];
  for (const { drone } of flights) drone.flyTo(GOAL);
  await plugin.step(30);
  gate.position.x = 0;
  await plugin.step(400);
  for (const { path, arrivals, drone } of flights) {
    expect(arrivals).toHaveLength(1);
    expect(gapToBox(path, [0, 3], [1.5, 0.2])).toBeGreaterThanOrEqual(drone.level.vehicle.radius);
  }
});

test('a drone tells of a blocked goal, waits, and goes on once the mesh is gone', async () => {
  const scene = emptyScene();
  const crate = CreateBox('crate', { size: 2 }, scene);
  crate.position.copyFrom(GOAL);
  const plugin = await createDronePlugin(scene, { bounds });
  const { drone, blocks, arrivals } = await launch(plugin);
  const waits = [];
  drone.onWaitingObservable.add((reason) => waits.push(reason));
  plugin.addObstacles(crate);
  drone.flyTo(GOAL);
  await plugin.step(50);
  expect(waits).toEqual(['blocked']);
  expect([blocks, arrivals]).toEqual([[GOAL.asArray()], []]);
  crate.dispose();
  await plugin.step(300);
  expect([blocks, arrivals]).toEqual([[GOAL.asArray()], [GOAL.asArray()]]);
  expect(waits.at(-1)).toBeUndefined();
});

test("a blind planner of the host's collides, which ends that flight and no other", async () => {
  const scene = emptyScene();
  const plugin = await createDronePlugin(scene, { bounds });
  plugin.addObstacles(CreateBox('wall', { width: 2, height: 10, depth: 2 }, scene));
  const straight = (t) => [[0.2], [-6 + (t * t) / 2, t, 0.5], [2]];
  const planner = () => ({ replan: ({ time }) => ({ pieces: [{ duration: 1, coeffs: straight(time) }] }) });
  const blind = await launch(plugin, { planner });
  const other = await launch(plugin);
  await plugin.step(250);
  expect(blind.ends).toEqual(['collided']);
  expect(blind.collisions).toHaveLength(1);
  expect(blind.collisions[0].z).toBeCloseTo(-1.2, 1);
  expect(() => blind.drone.flyTo(GOAL)).toThrow(/ended \(collided\)/);
  expect(other.path).toHaveLength(250);
});

test('ragged frames, pauses and changes of speed give the hash of the headless flight', async () => {
  const flight = await createFlight(LEVEL, { seed: 4 });
  while (!flight.outcome) flight.step();
  const scene = emptyScene();
  const plugin = await createDronePlugin(scene);
  const drone = await plugin.flyLevel(LEVEL, { seed: 4, draw: false });
  let [now, result, between] = [0, undefined, 0];
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  drone.onEndObservable.add((ended) => (result = ended));
  const random = new Random(1);
  for (let frame = 0; !result && frame < 5000; frame++) {
    now += frame === 20 ? 3.6e6 : 100 * random.next() ** 3;
    plugin.speed = random.between(0.2, 2);
    plugin.paused = random.next() < 0.2;
    const { tick } = drone.snapshot;
    scene.render();
    if (plugin.paused) expect(drone.snapshot.tick).toBe(tick);
    const ahead = Vector3.Distance(drone.node.position, drone.position);
    expect(ahead).toBeLessThan(0.101);
    if (ahead > 0.01) between++;
    await settle();
  }
  expect(result).toMatchObject({ outcome: 'reached', hash: flight.result().hash });
  expect(between).toBeGreaterThan(10);
});

test('a pause with no frames costs no flight time', async () => {
  const scene = emptyScene();
  const plugin = await createDronePlugin(scene, { bounds });
  const { path } = await launch(plugin);
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  scene.render();
  await settle();
  plugin.paused = true;
  clock.mockReturnValue(10_000);
  plugin.paused = false;
  scene.render();
  expect(path).toHaveLength(0);
  clock.mockReturnValue(10_030);
  scene.render();
  expect(path).toHaveLength(1);
});

test('of two levels started at once the later is flown, and one that ends at once says so', async () => {
  const plugin = await createDronePlugin(emptyScene());
  const first = plugin.flyLevel(LEVEL);
  const second = plugin.flyLevel({ ...LEVEL, obstacles: [{ type: 'sphere', center: [0, -4, 1.5], radius: 1 }] });
  await expect(first).rejects.toMatchObject({ name: 'AbortError' });
  const drone = await second;
  expect(plugin.drones).toEqual([drone]);
  expect(await new Promise((resolve) => drone.onEndObservable.add(resolve))).toMatchObject({
    outcome: 'start-blocked',
  });
});

test("dispose leaves nothing of ours and everything of the host's", async () => {
  const scene = emptyScene();
  const [mesh, lamp, wall] = ['mesh', 'lamp', 'wall'].map((name) => CreateBox(name, { size: 0.3 }, scene));
  const camera = scene.activeCamera;
  void scene.defaultMaterial;
  scene.render();
  const before = await inventory(scene);
  const plugin = await createDronePlugin(scene, { bounds });
  for (const seed of [1, 2, 3]) await plugin.flyLevel(LEVEL, { seed });
  plugin.addObstacles(scene.meshes);
  const { drone } = await launch(plugin, { mesh });
  lamp.parent = (await launch(plugin)).drone.node;
  drone.flyTo(GOAL);
  await plugin.step(50);
  scene.render();
  expect(Vector3.Distance(mesh.getAbsolutePosition(), drone.position)).toBeLessThan(1e-5);
  const late = plugin.addDrone({ position: START });
  plugin.dispose();
  await expect(late).rejects.toMatchObject({ name: 'AbortError' });
  expect(await inventory(scene)).toEqual(before);
  expect([mesh, lamp, wall].map((own) => [own.isDisposed(), own.parent])).toEqual(Array(3).fill([false, null]));
  expect([scene.activeCamera, scene.getEngine().activeRenderLoops, scene._physicsEngine]).toEqual([
    camera,
    [],
    undefined,
  ]);
});

test('disposing of the scene disposes of the plugin, and of every other component', async () => {
  const scene = emptyScene();
  const plugin = await createDronePlugin(scene, { bounds });
  const other = { name: 'other', register() {}, dispose: vi.fn() };
  scene._addComponent(other);
  await launch(plugin);
  scene.render();
  scene.dispose();
  expect(other.dispose).toHaveBeenCalledOnce();
  await expect(plugin.step()).rejects.toMatchObject({ name: 'AbortError' });
});

test('bad input is refused by name, and the plugin goes on', async () => {
  const scene = emptyScene();
  await expect(createDronePlugin(scene, { unitsPerMetre: 0 })).rejects.toThrow(/unitsPerMetre/);
  const plugin = await createDronePlugin(scene, { bounds });
  plugin.addObstacles(CreateBox('box', { size: 2 }, scene));
  await expect(plugin.flyLevel({ ...LEVEL, limit: {} })).rejects.toThrow(InputError);
  await expect(plugin.addDrone({ position: v(0, 0.5, 0) })).rejects.toThrow(
    /inside the mesh "box", or nearer to an obstacle/,
  );
  await expect(plugin.addDrone({ position: v(0, 50, 0) })).rejects.toThrow(/outside the bounds/);
  await expect(plugin.addDrone({ position: [0, 2, 0] })).rejects.toThrow(/position.*Vector3/);
  await expect(plugin.addDrone({ position: START, limits: { velocity: -1 } })).rejects.toThrow(/limits\.velocity/);
  expect(() => plugin.addObstacles(scene.getMeshByName('misspelt'))).toThrow(/addObstacles.*null/);
  const { drone, path } = await launch(plugin);
  expect(() => drone.flyTo(v(0, NaN, 0))).toThrow(InputError);
  expect(() => drone.flyTo([0, 2, 0])).toThrow(/Vector3/);
  expect(() => drone.flyTo(v(0, 2, 80))).toThrow(/outside the drone's bounds/);
  await plugin.step(3);
  expect(path).toHaveLength(3);
});
