// Meshes are added, moved and removed in flight. Under NullEngine, `step` takes the place of frames.
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import '@babylonjs/core/Meshes/instancedMesh.js';
import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin } from 'std-trees-sim/babylon';

const scene = new Scene(new NullEngine());
const posts = CreateBox('posts', { width: 0.4, height: 6, depth: 0.4 }, scene);
posts.thinInstanceSetBuffer('matrix', new Float32Array([-2, 0, 2].flatMap((x) => [...Matrix.Translation(x, 2, -4).m])));
const gate = CreateBox('gate', { width: 3, height: 6, depth: 0.3 }, scene);
gate.position.set(6, 2, 4);

const bounds = { min: new Vector3(-6, 0, -12), max: new Vector3(6, 4, 12) };
const plugin = await createDronePlugin(scene, { bounds, swarm: true });
plugin.addObstacles([posts, gate]);
const drone = await plugin.addDrone({ position: new Vector3(0, 2, -10) });
drone.onPlanObservable.add(({ duration }) => console.log(`a new plan of ${duration.toFixed(1)} s`));
drone.onArrivalObservable.add((goal) => console.log(`arrived at ${goal}`));
drone.onCollisionObservable.add(({ mesh, point }) => console.log(`collided with ${mesh?.name} at ${point}`));
drone.flyTo(new Vector3(0, 2, 10));

await plugin.step(50);
gate.position.x = 0; // It slides across the way.
await plugin.step(25);
const copy = gate.createInstance('second gate');
copy.position.set(2, 2, 7);
plugin.addObstacles(copy);
await plugin.step(25);
plugin.removeObstacles(copy);
await plugin.step(500);
plugin.dispose();
