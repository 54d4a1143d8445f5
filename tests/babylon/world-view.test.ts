import { Ray } from '@babylonjs/core/Culling/ray.js';
import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js';
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js';
import '@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { describe, expect, test } from 'vitest';
import { SceneFrame } from '../../src/babylon/host/scene-frame.js';
import { QuadrotorModel } from '../../src/babylon/views/quadrotor-model.js';
import { WorldView } from '../../src/babylon/views/world-view.js';
import { expandLevel } from '../../src/world/expand.js';
import { Land } from '../../src/world/generate/terrain.js';
import { signedDistance } from '../../src/world/geometry.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { emptyScene, HANDS, inventory, v } from './scenes.js';

const [X, Y] = [500000, 5400000];
const at = (x, y, z) => [X + x, Y + y, z];

function show(scene, fields, options = {}) {
  const base = { version: 1, bounds: { min: at(-9, -9, 0), max: at(9, 9, 6) } };
  const level = expandLevel(
    parseLevel({ ...base, start: { position: at(0, -8, 5) }, goals: [{ position: at(0, 8, 5) }], ...fields }),
    1,
  );
  const frame = new SceneFrame(scene.useRightHandedSystem);
  frame.centreOn(level.bounds);
  return { view: new WorldView(scene, frame, level, options), frame, level };
}

function verticesOf(mesh) {
  const positions = mesh.getVerticesData('position');
  const data = mesh._thinInstanceDataStorage.matrixData;
  const copies = data
    ? Array.from({ length: data.length / 16 }, (_, i) => Matrix.FromArray(data, 16 * i))
    : [Matrix.Identity()];
  return copies.flatMap((copy) => {
    const world = copy.multiply(mesh.computeWorldMatrix(true));
    return Array.from({ length: positions.length / 3 }, (_, i) =>
      Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * i), world),
    );
  });
}

const obstacleMeshes = (scene) => scene.meshes.filter((mesh) => mesh.isEnabled() && mesh.name !== 'land');
const drawnPoints = (scene, frame) =>
  obstacleMeshes(scene)
    .flatMap(verticesOf)
    .map((point) => frame.toLevel(point));

const SHAPES = [
  { type: 'cylinder', base: at(1, 2, 0.5), radius: 0.3, height: 4 },
  { type: 'box', min: at(-3, 1, 1), max: at(-2, 4, 1.5) },
  { type: 'capsule', from: at(0, 0, 2), to: at(3, -1, 3), radius: 0.1 },
  { type: 'sphere', center: at(4, -4, 3), radius: 1.5 },
  { type: 'triangle', a: at(0, 0, 0), b: at(1, 2, 0), c: at(0, 1, 3) },
];

describe.each(HANDS)('in a %s scene, far from the origin', (_, rightHanded) => {
  test.each(SHAPES)('every vertex of a $type lies on its true surface', (shape) => {
    const scene = emptyScene(rightHanded);
    const { frame } = show(scene, { obstacles: [shape] });
    const errors = drawnPoints(scene, frame).map((point) => Math.abs(signedDistance(shape, ...point)));
    expect(errors.length).toBeGreaterThanOrEqual(3);
    expect(Math.max(...errors)).toBeLessThan(1e-4);
  });

  test('the land lies on the true hills', () => {
    const scene = emptyScene(rightHanded);
    const terrain = { hills: [{ center: [X + 2, Y], radius: 8, height: 2 }], mounds: 0.02 };
    const { frame, level } = show(scene, { terrain });
    const land = new Land(level.obstacles);
    const points = verticesOf(scene.getMeshByName('land')).map((point) => frame.toLevel(point));
    expect(Math.max(...points.map(([x, y, z]) => Math.abs(land.at([x, y])[2] - z)))).toBeLessThan(1e-4);
    expect(Math.max(...points.map((point) => point[2]))).toBeGreaterThan(1.99);
  });

  test('picking finds the first accepted surface under the ceiling', () => {
    const scene = emptyScene(rightHanded);
    const { view, frame } = show(scene, { obstacles: [...SHAPES, { type: 'ground', z: 0 }] });
    const down = new Ray(frame.toScene(at(4.9, -4, 50)), v(0, -1, 0));
    expect(view.pick(down).point[2]).toBeCloseTo(3 + 1.2, 2);
    expect(view.pick(down, ({ type }) => type !== 'sphere').obstacle.type).toBe('ground');
    view.ceiling = 1;
    expect(view.pick(down).obstacle.type).toBe('ground');
    expect(view.pick(new Ray(frame.toScene(at(8, 8, 0.5)), v(0, 1, 0)))).toBeUndefined();
  });
});

test.each(['low', 'medium', 'high'])('at %s quality, leaves fill their crown and keep to it', (quality) => {
  const scene = emptyScene();
  const crown = { type: 'capsule', from: at(0, 0, 3), to: at(1, 1, 7), radius: 1, part: 'crown', species: 'spruce' };
  const { frame } = show(scene, { obstacles: [crown] }, { quality });
  const points = drawnPoints(scene, frame);
  const furthest = Math.max(...points.map((point) => signedDistance(crown, ...point)));
  // A card's corners are transparent.
  expect(furthest).toBeGreaterThan(0);
  expect(furthest).toBeLessThan(0.35);
  expect(Math.min(...points.map((point) => point[2]))).toBeLessThan(2.2);
  expect(Math.max(...points.map((point) => point[2]))).toBeGreaterThan(7.8);
});

test('obstacles come and go', () => {
  const scene = emptyScene();
  const { view, frame } = show(scene, { obstacles: [SHAPES[0]] });
  const before = drawnPoints(scene, frame);
  view.apply({ type: 'add', obstacles: SHAPES.slice(1).map((shape) => ({ ...shape, id: 'new' })) });
  scene.render();
  expect(obstacleMeshes(scene)).toHaveLength(6);
  view.apply({ type: 'remove', id: 'new' });
  scene.render();
  expect(drawnPoints(scene, frame)).toEqual(before);
});

test('2,000 trees take at most 25 meshes, those in the shadow map included, and leave nothing behind', async () => {
  const scene = emptyScene();
  const shadows = new ShadowGenerator(64, new DirectionalLight('sun', v(0, -1, 1), scene));
  const casters = shadows.getShadowMap().renderList;
  void scene.defaultMaterial;
  const before = await inventory(scene);
  const bounds = { min: at(-71, -71, 0), max: at(71, 71, 6) };
  const { view, level } = show(
    scene,
    { bounds, forest: { density: 0.1, undergrowth: 0.01, logs: 0.002 } },
    { shadows, quality: 'low' },
  );
  view.quality = 'high';
  scene.render();
  expect(
    new Set(level.obstacles.filter(({ part }) => part === 'trunk').map(({ id }) => id)).size,
  ).toBeGreaterThanOrEqual(2000);
  expect(casters.length).toBeGreaterThan(2);
  expect(scene.getActiveMeshes().length + casters.length).toBeLessThanOrEqual(25);
  view.dispose();
  expect(await inventory(scene)).toEqual(before);
  expect(casters).toHaveLength(0);
});

test('the quadrotor just fits the sphere that collides, and its rotors turn with the flight', () => {
  const model = new QuadrotorModel(emptyScene(), 0.2);
  const pointsAt = (time) => {
    const vehicle = { time, position: [0, 0, 0], attitude: [0, 0, 0, 1] };
    model.show(new SceneFrame(false), { vehicle, rotorSpeeds: [470, 470, 470, 470] });
    return model.node.getChildMeshes().flatMap(verticesOf);
  };
  const first = pointsAt(0);
  const reach = Math.max(...first.map((point) => point.length()));
  expect(reach).toBeLessThanOrEqual(0.2);
  expect(reach).toBeGreaterThan(0.19);
  expect(pointsAt(0)).toEqual(first);
  expect(pointsAt(0.02)).not.toEqual(first);
});
