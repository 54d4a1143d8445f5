import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Vec3 } from '../../math/vec3.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import { placementAt } from '../../world/mesh/placement.js';
import type { SceneChanges } from '../worker/scene-meshes.js';
import { isPosed, type Geometries, type Geometry } from './mesh-geometry.js';
import { MeshMotion } from './mesh-motion.js';
import type { SceneFrame } from './scene-frame.js';
import { areSameMatrices, matchMatrices, thinMatrices } from './thin-instances.js';

/** One look at the scene, and the changes that it finds. */
export interface Survey {
  /** On the host's side of the flight's clock, s. */
  time: number;
  drones: readonly Vec3[];
  frame: SceneFrame;
  geometries: Geometries;
  changes: SceneChanges;
  place(geometry: Geometry, isSolid: boolean, id: string, placement: number[]): void;
  complain(mesh: AbstractMesh, why: string): void;
}

/** The mesh as it is drawn once: itself, or one of its thin instances. */
interface Copy {
  id: string;
  /** What stands for it in the simulation. */
  told: 'nothing' | 'shape' | 'hull';
  /** From its first move until it has rested. */
  motion?: MeshMotion;
}

const NO_MATRICES = new Float32Array(0);
const ITSELF = new Float32Array(Matrix.Identity().m);
const scratch = new Matrix();

/** One of the host's meshes, and what the simulation has been told of it. */
export class HostMesh {
  /** Whether its vertices are to be read again. */
  isStale = true;
  private geometry: Geometry | undefined;
  private isSolid = false;
  private readonly world = new Float64Array(16);
  /** A matrix for each copy, in the mesh's frame. */
  private matrices: Float32Array = NO_MATRICES;
  private copies: Copy[] = [];
  private restless = 0;
  private lastSerial = 0;
  private cursor = 0;

  constructor(readonly mesh: AbstractMesh) {}

  /** Whether a copy has moved of late, so that it must be looked at even if nothing stirs. */
  get isRestless(): boolean {
    return this.restless > 0;
  }

  get hasThinInstances(): boolean {
    return this.matrices !== ITSELF && this.matrices !== NO_MATRICES;
  }

  isAt({ m }: Matrix): boolean {
    return this.world.every((x, i) => Object.is(x, m[i]));
  }

  /** −1 for the mesh itself, or a copy that is gone. */
  thinIndexOf(id: string): number {
    return this.hasThinInstances ? this.copies.findIndex((copy) => copy.id === id) : -1;
  }

  /** Compares the count of thin instances, and the next `most` of their matrices, with what was told. */
  seemsOutdated(most: number): boolean {
    const { matrices, copies } = this;
    const now = thinMatrices(this.mesh);
    if (now?.length !== matrices.length) return true;
    const first = this.cursor < copies.length ? this.cursor : 0;
    this.cursor = Math.min(copies.length, first + most);
    return !areSameMatrices(matrices, first, now, first, this.cursor - first);
  }

  withdraw(survey: Survey): void {
    for (const copy of this.copies) this.tell(copy, 'nothing', survey);
    if (this.geometry) survey.geometries.release(this.geometry, survey.changes);
    [this.geometry, this.copies, this.matrices, this.restless] = [undefined, [], NO_MATRICES, 0];
  }

  /** The mesh's world matrix must be up to date. */
  update(survey: Survey): void {
    const { mesh, world } = this;
    const wasStale = this.isStale;
    const isReshaped = (wasStale || !this.geometry) && this.readGeometry(survey);
    if (!this.geometry) return this.withdraw(survey);
    const hasMoved = !this.isAt(mesh.getWorldMatrix());
    world.set(mesh.getWorldMatrix().m);
    const moved = this.matchCopies(thinMatrices(mesh) ?? ITSELF, survey);
    if (!isReshaped && !hasMoved && moved.size === 0 && this.restless === 0) return;
    this.restless = 0;
    this.copies.forEach((copy, i) => {
      const isNew = moved.get(copy) === 'new';
      // What is added again is taken as it stands.
      if (isNew || isReshaped || (wasStale && (hasMoved || moved.has(copy)))) {
        copy.motion = undefined;
        this.placeStill(copy, i, survey);
      } else if (hasMoved || moved.has(copy)) this.move(copy, i, survey);
      else if (copy.motion) this.rest(copy, copy.motion, i, survey);
      if (copy.motion) this.restless++;
    });
  }

  /** Says whether the shape has changed. */
  private readGeometry({ geometries, changes }: Survey): boolean {
    const { geometry: before, isSolid: wasSolid, mesh } = this;
    this.geometry = geometries.acquire(mesh, changes);
    if (before) geometries.release(before, changes);
    this.isSolid = this.geometry?.facesOutward === true && mesh.material?.backFaceCulling !== false;
    this.isStale = false;
    return this.geometry !== before || this.isSolid !== wasSolid;
  }

  /** Takes in the copies as they are now, and gives those that are new or have another matrix. */
  private matchCopies(now: Float32Array, survey: Survey): Map<Copy, 'new' | 'moved'> {
    const changed = new Map<Copy, 'new' | 'moved'>();
    if (now === this.matrices) return changed;
    const { copies: before, mesh } = this;
    const matches = matchMatrices(this.matrices, now);
    const isKept = new Uint8Array(before.length);
    for (const match of matches) if (match >= 0) isKept[match] = 1;
    this.copies = Array.from(matches, (match, i) => {
      if (match >= 0) return before[match];
      const isNew = i >= before.length || isKept[i] === 1;
      const copy: Copy = isNew ? { id: `mesh-${mesh.uniqueId}/${this.lastSerial++}`, told: 'nothing' } : before[i];
      if (!isNew) isKept[i] = 1;
      changed.set(copy, isNew ? 'new' : 'moved');
      return copy;
    });
    before.forEach((copy, i) => isKept[i] || this.tell(copy, 'nothing', survey));
    this.matrices = now === ITSELF ? ITSELF : now.slice();
    return changed;
  }

  /** One move only puts a copy somewhere else. From the second on it is a mover, unless a drone is inside its hull. */
  private move(copy: Copy, index: number, survey: Survey): void {
    const numbers = this.placementOf(index, survey);
    if (!numbers) {
      copy.motion = undefined;
      return this.tell(copy, 'nothing', survey);
    }
    const isFirst = !copy.motion;
    const motion = (copy.motion ??= new MeshMotion(this.geometry!, copy.id));
    const hull = motion.move(placementAt(numbers, 0), survey.time);
    if (isFirst || (copy.told !== 'hull' && survey.drones.some((drone) => motion.encloses(drone))))
      return this.placeStill(copy, index, survey);
    this.tell(copy, 'hull', survey);
    survey.changes.moving.push(hull);
  }

  private rest(copy: Copy, motion: MeshMotion, index: number, survey: Survey): void {
    if (motion.hasRested(survey.time)) copy.motion = undefined;
    if (copy.told !== 'hull') return;
    const hull = copy.motion?.pause(survey.time);
    if (hull) survey.changes.moving.push(hull);
    if (copy.motion) return;
    if (isPosed(this.mesh)) this.readGeometry(survey);
    this.placeStill(copy, index, survey);
  }

  private placeStill(copy: Copy, index: number, survey: Survey): void {
    const numbers = this.geometry && this.placementOf(index, survey);
    this.tell(copy, numbers ? 'shape' : 'nothing', survey);
    if (numbers) survey.place(this.geometry!, this.isSolid, copy.id, numbers);
  }

  private tell(copy: Copy, told: Copy['told'], { changes }: Survey): void {
    if (copy.told !== 'nothing' && told !== 'hull') changes.removed.push(copy.id);
    copy.told = told;
  }

  /** Absent for a copy that draws nothing: scaling to nothing is a common way to hide one. */
  private placementOf(index: number, survey: Survey): number[] | undefined {
    const own = this.matrices === ITSELF ? undefined : Matrix.FromArrayToRef(this.matrices, 16 * index, scratch);
    const numbers = survey.frame.placementOf(own ? own.multiplyToRef(this.mesh.getWorldMatrix(), own).m : this.world);
    if (numbers.every((x) => Math.abs(x) <= LEVEL_LIMITS.coordinate)) {
      const axes = [0, 3, 6].filter((at) => numbers[at] !== 0 || numbers[at + 1] !== 0 || numbers[at + 2] !== 0);
      return axes.length > 1 ? numbers : undefined;
    }
    survey.complain(this.mesh, 'its position, rotation or scaling is not a number, or is too large');
    return undefined;
  }
}
