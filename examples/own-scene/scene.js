// An ordinary Babylon scene, which knows nothing of drones.
import { ArcRotateCamera } from '@babylonjs/core/Cameras/arcRotateCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js';
import { CreateTorusKnot } from '@babylonjs/core/Meshes/Builders/torusKnotBuilder.js';
import { Scene } from '@babylonjs/core/scene.js';

const engine = new Engine(document.querySelector('canvas'), true);
export const scene = new Scene(engine);
new ArcRotateCamera('camera', -0.6, 1.25, 11, new Vector3(0, 1.5, 0), scene).attachControl();
new HemisphericLight('sky', new Vector3(0.4, 1, -0.3), scene).intensity = 0.7;
CreateGround('ground', { width: 12, height: 12 }, scene);
CreateTorusKnot('knot', { radius: 1.3, tube: 0.3, radialSegments: 64, tubularSegments: 8 }, scene).position.y = 2;
engine.runRenderLoop(() => scene.render());
