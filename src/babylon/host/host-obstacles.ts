import { Matrix } from '@babylonjs/core/Maths/math.vector.js';
import { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import type { Node } from '@babylonjs/core/node.js';
import { InputError } from '../../world/input-error.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { ObstacleChange } from '../worker/flight-service.js';
import { countTriangles, meshObstacles } from './mesh-obstacles.js';
import type { SceneFrame } from './scene-frame.js';

/** Marks an entry whose mesh must be read again wherever it is. */
const NOWHERE = Matrix.Zero();

interface Entry {
  /** What the simulation has been told. */
  obstacles: Obstacle[];
  /** The mesh's world matrix at that time. */
  world: Matrix;
  wanted: boolean;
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

  /** The actions that bring the simulation up to date with the scene. */
  takeChanges(): ObstacleChange[] {
    const actions: ObstacleChange[] = [];
    for (const [mesh, entry] of this.entries) {
      const gone = !entry.wanted || mesh.isDisposed();
      const present = !gone && mesh.isEnabled();
      const world = present ? currentWorldMatrix(mesh) : NOWHERE;
      if (gone) this.entries.delete(mesh);
      if (present && world.equals(entry.world)) continue;
      const id = idOf(mesh);
      if (entry.obstacles.length > 0) actions.push({ type: 'remove', id });
      entry.obstacles = present ? meshObstacles(mesh, this.frame, id) : [];
      entry.world = present ? world.clone() : NOWHERE;
      if (entry.obstacles.length > 0) actions.push({ type: 'add', obstacles: entry.obstacles });
    }
    return actions;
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
