import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { clampToBox, distance, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { SceneFrame } from '../host/scene-frame.js';
import { instancesOf, isClump, type Instances, type Kind } from './obstacle-instances.js';
import { DETAIL, unitShape, type Quality, type Use } from './quality.js';

/** Detail is chosen for a square of this side at a time, m. */
const CELL = 8;
/** The choice is made again once the camera has moved this far, m. */
const CAMERA_STEP = 3;

interface Cell {
  obstacles: Set<Obstacle>;
  /** Each is made when first needed, and forgotten when the obstacles change. */
  box?: Box3;
  instances?: Map<Kind, Instances>;
}

export interface MeshMaker {
  make(kind: Kind, use: Use, shape: VertexData): Mesh;
  hasShadows: boolean;
}

const cornersOf = (boxes: Box3[]): Vec3[] => boxes.flatMap(({ min, max }) => [min, max]);

function joined(arrays: Float32Array[]): Float32Array {
  const all = new Float32Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** Obstacles as thin instances: one draw call for each kind of shape near the camera, and one for those far from it. */
export class InstancedObstacles {
  private readonly cells = new Map<string, Cell>();
  private readonly meshes = new Map<string, Mesh | undefined>();
  private chosen: { eye: Vec3; range: number } | undefined;

  constructor(
    private readonly frame: SceneFrame,
    private readonly bounds: Box3,
    private readonly maker: MeshMaker,
    private quality: Quality,
  ) {}

  add(obstacle: Obstacle): void {
    this.touch(obstacle).obstacles.add(obstacle);
  }

  remove(obstacle: Obstacle): void {
    this.touch(obstacle).obstacles.delete(obstacle);
  }

  setQuality(quality: Quality): void {
    for (const mesh of this.meshes.values()) mesh?.dispose();
    this.meshes.clear();
    this.quality = quality;
    this.chosen = undefined;
  }

  /** `eye` is the camera, in the level, and `toFocus` its distance from what it follows (m). */
  update(eye: Vec3, toFocus: number): void {
    const { near, range: beyondFocus } = DETAIL[this.quality];
    const range = beyondFocus + toFocus;
    const { chosen } = this;
    if (chosen && distance(eye, chosen.eye) < CAMERA_STEP && range <= chosen.range + CAMERA_STEP) return;
    this.chosen = { eye, range };
    // Nearest first, so that the depth test spares the shading of what is behind.
    const inRange = [...this.cells.values()]
      .filter((cell) => cell.obstacles.size > 0)
      .map((cell) => {
        cell.box ??= boxAround(cornersOf(Array.from(cell.obstacles, shapeBounds)));
        return { cell, away: distance(eye, clampToBox(eye, cell.box)) };
      })
      .filter(({ away }) => away < range)
      .sort((a, b) => a.away - b.away);
    const batches = new Map<Mesh, Instances[]>();
    const include = (mesh: Mesh | undefined, instances: Instances): void => {
      if (mesh) (batches.get(mesh) ?? batches.set(mesh, []).get(mesh)!).push(instances);
    };
    for (const { cell, away } of inRange) {
      cell.instances ??= instancesOf(cell.obstacles, this.frame, this.bounds);
      for (const [kind, instances] of cell.instances) {
        include(this.meshFor(kind, away > near && kind !== 'cube' ? 'far' : 'near'), instances);
        if (this.maker.hasShadows && isClump(kind)) include(this.meshFor(kind, 'shadow'), instances);
      }
    }
    const box = boxAround(cornersOf(inRange.map(({ cell }) => cell.box!)));
    for (const mesh of this.meshes.values()) if (mesh) this.fill(mesh, batches.get(mesh), box);
  }

  private fill(mesh: Mesh, batch: Instances[] | undefined, { min, max }: Box3): void {
    mesh.setEnabled(batch !== undefined);
    if (!batch) return;
    mesh.thinInstanceSetBuffer('matrix', joined(batch.map((part) => part.matrices)), 16, true);
    mesh.thinInstanceSetBuffer('color', joined(batch.map((part) => part.looks)), 4, true);
    const [a, b] = [this.frame.toScene(min), this.frame.toScene(max)];
    mesh.buildBoundingInfo(Vector3.Minimize(a, b), Vector3.Maximize(a, b));
  }

  private meshFor(kind: Kind, use: Use): Mesh | undefined {
    const name = `${kind} ${use}`;
    if (!this.meshes.has(name)) {
      const data = unitShape(kind, this.quality, use);
      const mesh = data && this.maker.make(kind, use, data);
      // Babylon would otherwise measure every instance each time the buffers change.
      if (mesh) mesh.doNotSyncBoundingInfo = true;
      this.meshes.set(name, mesh);
    }
    return this.meshes.get(name);
  }

  private touch(obstacle: Obstacle): Cell {
    const { min, max } = shapeBounds(obstacle);
    const key = `${Math.floor((min[0] + max[0]) / 2 / CELL)} ${Math.floor((min[1] + max[1]) / 2 / CELL)}`;
    const cell = { obstacles: this.cells.get(key)?.obstacles ?? new Set<Obstacle>() };
    this.cells.set(key, cell);
    this.chosen = undefined;
    return cell;
  }
}
