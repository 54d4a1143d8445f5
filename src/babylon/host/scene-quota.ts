import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { countTriangles, ownerOf } from './mesh-geometry.js';
import { thinMatrices } from './thin-instances.js';

/** Triangles that instances share count once. A copy is a mesh, an instance or a thin instance. */
const LIMITS = { triangles: 1_000_000, copies: 200_000 };

/** Refuses more than the simulation can hold, before any of it is read. */
export class SceneQuota {
  private readonly meshes = new Map<AbstractMesh, { owner: object; copies: number }>();
  private readonly owners = new Map<object, { users: number; triangles: number }>();
  private readonly used = { triangles: 0, copies: 0 };

  /** Admits all of them, or none that is new. */
  admit(meshes: readonly AbstractMesh[]): void {
    const added = meshes.filter((mesh) => !this.meshes.has(mesh));
    for (const mesh of meshes) {
      this.release(mesh);
      this.count(mesh);
      const past = (['triangles', 'copies'] as const).find((what) => this.used[what] > LIMITS[what]);
      if (!past) continue;
      for (const refused of [mesh, ...added]) this.release(refused);
      const advice =
        past === 'triangles' ? 'pass simpler, invisible meshes in place of detailed ones' : 'leave out small things';
      throw new InputError(
        `addObstacles: "${mesh.name}" takes the obstacles past the limit of ${grouped(LIMITS[past])} ${past}; ${advice}`,
      );
    }
  }

  release(mesh: AbstractMesh): void {
    const counted = this.meshes.get(mesh);
    if (!counted) return;
    this.meshes.delete(mesh);
    this.used.copies -= counted.copies;
    const shared = this.owners.get(counted.owner)!;
    if (--shared.users > 0) return;
    this.owners.delete(counted.owner);
    this.used.triangles -= shared.triangles;
  }

  private count(mesh: AbstractMesh): void {
    const [owner, copies] = [ownerOf(mesh), (thinMatrices(mesh)?.length ?? 16) / 16];
    const shared = this.owners.get(owner) ?? { users: 0, triangles: countTriangles(mesh) };
    if (shared.users++ === 0) this.used.triangles += shared.triangles;
    this.used.copies += copies;
    this.owners.set(owner, shared);
    this.meshes.set(mesh, { owner, copies });
  }
}
