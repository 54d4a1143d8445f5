// Flies round a wall, and writes how it went into the page. The address may give the plugin's options.
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import '@babylonjs/core/Materials/standardMaterial.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';
import { createDronePlugin } from 'std-trees-sim/babylon';

async function fly() {
  const scene = new Scene(new Engine(document.querySelector('canvas')));
  new FreeCamera('camera', new Vector3(0, 2, -9), scene);
  const wall = CreateBox('wall', { width: 4, height: 40, depth: 0.5 }, scene);
  const plugin = await createDronePlugin(scene, Object.fromEntries(new URLSearchParams(location.search)));
  plugin.addObstacles(wall);
  const drone = await plugin.addDrone({ position: new Vector3(0.3, 0, -3) });
  let [beside, hasArrived] = [0, false];
  drone.onTickObservable.add(() => Math.abs(drone.position.z) < 0.25 && (beside = Math.abs(drone.position.x)));
  drone.onArrivalObservable.add(() => (hasArrived = true));
  drone.flyTo(new Vector3(0.3, 0, 3));
  await plugin.step(300);
  await scene.whenReadyAsync();
  scene.render();
  const way = `${hasArrived ? 'arrived' : 'did not arrive'} ${beside > 2.2 ? 'round' : 'through'} the wall`;
  return `${way}, with Babylon ${Engine.Version} and the field on ${plugin.fieldBackend}`;
}

fly()
  .catch((error) => error.message ?? String(error))
  .then((text) => (document.querySelector('output').value = text));
