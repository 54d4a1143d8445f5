import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Node } from '@babylonjs/core/node.js';
import type { Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { ObstacleChange } from '../worker/flight-service.js';
import { countTriangles, meshObstacles } from './mesh-obstacles.js';
import { MeshMotion } from './mesh-motion.js';
import type { SceneFrame } from './scene-frame.js';

/** Marks an entry whose mesh must be read again wherever it is. */
const NOWHERE = Matrix.Zero();

interface Entry {
  /** What the simulation has been told. */
  obstacles: Obstacle[];
  /** The mesh's world matrix at that time. */
  world: Matrix;
  wanted: boolean;
  /** From its first move until it has rested. */
  motion?: MeshMotion;
}

const idOf = (mesh: AbstractMesh): string => `mesh-${mesh.uniqueId}`;

function meshesUnder(nodes: readonly Node[]): Set<AbstractMesh> {
  const all = nodes.flatMap((node) => {
    if (typeof node?.getChildMeshes === 'function') return [node, ...node.getChildMeshes()];
    throw new InputError(`addObstacles and removeObstacles take meshes or their parents, not ${node}`);
  });
  return new Set(all.filter((node) => node instanceof AbstractMesh));
}

/** The host's meshes that count as obstacles, and what has changed about them. */
export class HostObstacles {
  private readonly entries = new Map<AbstractMesh, Entry>();

  constructor(
    private readonly frame: SceneFrame,
    private readonly isDrone: (node: Node) => boolean,
  ) {}

  add(nodes: readonly Node[]): void {
    // So that `scene.meshes` can be passed whole: a sky box is nowhere, and a drone is not in its own way.
    const meshes = [...meshesUnder(nodes)].filter((mesh) => !mesh.infiniteDistance && !this.belongsToDrone(mesh));
    this.checkSize(meshes);
    for (const mesh of meshes) {
      this.entries.set(mesh, { obstacles: this.entries.get(mesh)?.obstacles ?? [], world: NOWHERE, wanted: true });
    }
  }

  remove(nodes: readonly Node[]): void {
    for (const mesh of meshesUnder(nodes)) {
      const entry = this.entries.get(mesh);
      if (entry) entry.wanted = false;
    }
  }

  /** As of the last `takeChanges`. */
  all(): Obstacle[] {
    return [...this.entries.values()].flatMap((entry) => entry.obstacles);
  }

  /** The actions that bring the simulation up to date with the scene as it is at `time` (s), with drones at these places. */
  takeChanges(time = 0, drones: readonly Vec3[] = []): ObstacleChange[] {
    const actions: ObstacleChange[] = [];
    for (const [mesh, entry] of this.entries) {
      const gone = !entry.wanted || mesh.isDisposed();
      const present = !gone && mesh.isEnabled();
      const world = present ? currentWorldMatrix(mesh) : NOWHERE;
      if (gone) this.entries.delete(mesh);
      const obstacles = present ? this.renewed(mesh, entry, world, time, drones) : [];
      if (!obstacles) continue;
      if (entry.obstacles.length > 0) actions.push({ type: 'remove', id: idOf(mesh) });
      entry.obstacles = obstacles;
      entry.world = present ? world.clone() : NOWHERE;
      if (obstacles.length > 0) actions.push({ type: 'add', obstacles });
    }
    return actions;
  }

  /** What now stands for a mesh, if that has changed: hulls while it moves, and otherwise its triangles. */
  private renewed(
    mesh: AbstractMesh,
    entry: Entry,
    world: Matrix,
    time: number,
    drones: readonly Vec3[],
  ): Obstacle[] | undefined {
    const id = idOf(mesh);
    const wasMover = entry.obstacles[0]?.motion !== undefined;
    if (entry.world === NOWHERE) entry.motion = undefined;
    else if (!world.equals(entry.world)) {
      // One move only puts it somewhere else.
      if (!entry.motion) entry.motion = new MeshMotion(mesh, this.frame, id, time);
      else {
        const hulls = entry.motion.move(time);
        if (wasMover || !drones.some((drone) => entry.motion!.encloses(drone))) return hulls;
      }
    } else {
      if (!entry.motion?.hasRested(time)) return wasMover ? entry.motion?.pause(time) : undefined;
      entry.motion = undefined;
      if (!wasMover) return undefined;
    }
    return meshObstacles(mesh, this.frame, id);
  }

  clear(): void {
    this.entries.clear();
  }

  private belongsToDrone(node: Node | null): boolean {
    return node !== null && (this.isDrone(node) || this.belongsToDrone(node.parent));
  }

  private checkSize(added: AbstractMesh[]): void {
    const kept = [...this.entries].filter(([, entry]) => entry.wanted).map(([mesh]) => mesh);
    let total = 0;
    for (const mesh of new Set([...kept, ...added])) {
      total += countTriangles(mesh);
      if (total <= LEVEL_LIMITS.obstacles) continue;
      throw new InputError(
        `addObstacles: "${mesh.name}" takes the obstacles past the limit of ${LEVEL_LIMITS.obstacles} triangles; ` +
          'pass simpler, invisible meshes in place of detailed ones',
      );
    }
  }
}

/** Without `force`, Babylon answers from its cache until the next frame, and there may be no frames. */
function currentWorldMatrix(mesh: AbstractMesh): Matrix {
  return mesh.computeWorldMatrix(!mesh.isWorldMatrixFrozen && !isAtRest(mesh));
}

const isAtRest = (node: Node | null): boolean => node === null || (node.isSynchronized() && isAtRest(node.parent));
