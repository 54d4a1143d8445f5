// Four drones with meshes of their own swap places round a tower, in a right-handed scene. They keep clear of each other.
import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin } from 'std-trees-sim/babylon';

const scene = new Scene(new NullEngine());
scene.useRightHandedSystem = true;
const tower = CreateCylinder('tower', { diameter: 3, height: 20 }, scene);

const plugin = await createDronePlugin(scene, { swarm: true });
plugin.addObstacles(tower);
const places = [new Vector3(6, 2, 0), new Vector3(0, 2, 6), new Vector3(-6, 2, 0), new Vector3(0, 2, -6)];
for (const [i, position] of places.entries()) {
  const mesh = CreateSphere(`drone ${i}`, { diameter: 0.4 }, scene);
  const drone = await plugin.addDrone({ position, mesh, limits: { velocity: 3 + i } });
  drone.onArrivalObservable.add(() => console.log(`${mesh.name} arrived after ${drone.snapshot.vehicle.time} s`));
  drone.onCollisionObservable.add((where) => console.log(`${mesh.name} collided at ${where}`));
  drone.flyTo(places[(i + 2) % 4]);
}
await plugin.step(450);
scene.dispose();
