import { Ray } from '@babylonjs/core/Culling/ray.js';
import { ImportMeshAsync } from '@babylonjs/core/Loading/sceneLoader.js';
import '@babylonjs/core/Materials/standardMaterial.js';
import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateLines } from '@babylonjs/core/Meshes/Builders/linesBuilder.js';
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';
import { Document, NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { HostObstacles } from '../../src/babylon/host/host-obstacles.js';
import { SceneFrame } from '../../src/babylon/host/scene-frame.js';
import { Random } from '../../src/math/random.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { emptyScene, HANDS, v } from './scenes.js';

function track(scene, nodes) {
  const frame = new SceneFrame(scene.useRightHandedSystem);
  const obstacles = new HostObstacles(frame, () => false);
  const index = new ObstacleIndex();
  const sync = () => {
    const actions = obstacles.takeChanges();
    for (const action of actions) {
      if (action.type === 'add') index.add(action.obstacles);
      else index.remove(action.id);
    }
    return actions;
  };
  obstacles.add(nodes);
  sync();
  return { obstacles, index, sync, distanceTo: (point) => index.distance(frame.toLevel(point)) };
}

async function glbWithOneTriangle() {
  const document = new Document();
  const positions = document.createAccessor().setBuffer(document.createBuffer()).setType('VEC3');
  positions.setArray(new Float32Array([0, 0, 0, 2, 0, 0, 0, 3, 1]));
  const mesh = document.createMesh().addPrimitive(document.createPrimitive().setAttribute('POSITION', positions));
  const leaf = document.createNode().setMesh(mesh).setScale([2, 1, 1]);
  document.createScene().addChild(document.createNode().setTranslation([1, -1, 3]).addChild(leaf));
  return new NodeIO().writeBinary(document);
}

describe.each(HANDS)('in a %s scene', (_, rightHanded) => {
  test("every point that Babylon's own picking hits lies on an obstacle", async () => {
    const scene = emptyScene(rightHanded);
    const parent = new TransformNode('parent', scene);
    parent.rotation.set(0.3, 1, 0.2);
    parent.scaling.set(1.5, -0.7, 1);
    const ring = CreateTorus('ring', { diameter: 3, thickness: 1, tessellation: 8 }, scene);
    ring.parent = parent;
    ring.createInstance('copy').position.set(4, 1, -2);
    const posts = CreateBox('posts', { size: 1.5 }, scene);
    posts.position.y = -2;
    posts.thinInstanceEnablePicking = true;
    posts.thinInstanceAdd([Matrix.Translation(-4, 0, 1), Matrix.RotationY(0.5).setTranslation(v(-3, 3, -4))]);
    await ImportMeshAsync(await glbWithOneTriangle(), scene, { pluginExtension: '.glb' });
    const { distanceTo } = track(scene, scene.rootNodes);
    const random = new Random(5);
    const somewhere = (reach) => v(random.between(-reach, reach), random.between(-3, 3), random.between(-reach, reach));
    const hit = new Set();
    for (let trial = 0; trial < 600; trial++) {
      const from = somewhere(12);
      const direction = somewhere(5).subtract(from).normalize();
      const pick = scene.pickWithRay(new Ray(from, direction, 100, 0));
      if (!pick.hit) continue;
      hit.add(`${pick.pickedMesh.uniqueId} ${pick.thinInstanceIndex}`);
      expect(Math.abs(distanceTo(from.add(direction.scale(pick.distance))))).toBeLessThan(1e-4);
      expect(distanceTo(from)).toBeLessThanOrEqual(pick.distance + 1e-4);
    }
    expect(hit.size).toBe(5);
  });

  test('a box along the axes is one solid box; a turned or open one is triangles', () => {
    const scene = emptyScene(rightHanded);
    const box = CreateBox('box', { width: 2, height: 4, depth: 6 }, scene);
    box.position.set(1, 2, 10);
    box.rotation.y = Math.PI / 2;
    const { index, sync, distanceTo, obstacles } = track(scene, [box]);
    expect(index.all.map(({ type }) => type)).toEqual(['box']);
    expect(distanceTo(v(1, 2, 10))).toBeCloseTo(-1, 5);
    expect(distanceTo(v(5, 2, 10))).toBeCloseTo(1, 5);
    box.rotation.y = 0.01;
    sync();
    expect(index.all).toHaveLength(12);
    box.rotation.y = 0;
    const indices = Array.from(box.getIndices());
    box.setIndices([...indices.slice(0, 33), ...indices.slice(30, 33)]);
    obstacles.add([box]);
    sync();
    expect(index.all).toHaveLength(12);
  });
});

test('moving, disabling, removing and disposing of meshes are noticed, with or without frames', () => {
  const scene = emptyScene();
  const top = new TransformNode('top', scene);
  const middle = new TransformNode('middle', scene);
  const box = CreateBox('box', { size: 2 }, scene);
  middle.parent = top;
  box.parent = middle;
  const { sync, distanceTo, obstacles } = track(scene, [top]);
  const gapAfter = (change) => (change(), sync(), distanceTo(v(10, 0, 0)));
  expect(sync()).toEqual([]);
  expect(gapAfter(() => (box.position.x = 1))).toBe(8);
  expect(gapAfter(() => (top.position.x = 2))).toBe(6);
  expect(gapAfter(() => ((top.position.x = 3), scene.render()))).toBe(5);
  expect(gapAfter(() => top.setEnabled(false))).toBe(Infinity);
  expect(gapAfter(() => top.setEnabled(true))).toBe(5);
  expect(gapAfter(() => obstacles.remove([top]))).toBe(Infinity);
  expect(gapAfter(() => obstacles.add([box]))).toBe(5);
  expect(gapAfter(() => box.dispose())).toBe(Infinity);
});

test('thin instances are read again when their mesh is added again', () => {
  const scene = emptyScene();
  const box = CreateBox('box', { size: 2 }, scene);
  const matrices = new Float32Array([...Matrix.Translation(5, 0, 0).m, ...Matrix.Scaling(0, 0, 0).m]);
  box.thinInstanceSetBuffer('matrix', matrices, 16, false);
  const { sync, distanceTo, obstacles } = track(scene, [box]);
  expect(distanceTo(v(0, 0, 0))).toBe(4);
  matrices[12] = 8;
  obstacles.add([box]);
  sync();
  expect(distanceTo(v(0, 0, 0))).toBe(7);
});

test('lines and sky boxes are no obstacles; invisible meshes are', () => {
  const scene = emptyScene();
  CreateLines('lines', { points: [v(0, 0, 0), v(1, 0, 0), v(0, 1, 0), v(0, 0, 1)] }, scene);
  CreateBox('sky', { size: 1000 }, scene).infiniteDistance = true;
  CreateBox('collider', { size: 2 }, scene).isVisible = false;
  expect(track(scene, scene.meshes).index.all).toMatchObject([{ type: 'box', max: [1, 1, 1] }]);
});

test('too many triangles are refused by name, before any is read', () => {
  const scene = emptyScene();
  const grass = CreateBox('grass', {}, scene);
  grass.doNotSyncBoundingInfo = true;
  grass.thinInstanceSetBuffer('matrix', new Float32Array(16 * 90_000));
  expect(() => track(scene, [grass])).toThrow(/"grass" takes the obstacles past the limit/);
});
