import type { World } from '../../sim/world.js';
import { PlacedMesh } from '../../world/mesh/placed-mesh.js';
import { placementAt } from '../../world/mesh/placement.js';
import { primitiveOf, primitiveShape, type Primitive } from '../../world/mesh/primitives.js';
import { TriangleMesh } from '../../world/mesh/triangle-mesh.js';
import type { MovingObstacle } from '../../world/motion.js';
import type { Obstacle } from '../../world/obstacle.js';

/** What has happened to a host's meshes. Each drawn copy of a mesh has an id, and its vertices are sent once. */
export interface SceneChanges {
  geometries: { key: number; positions: Float32Array; indices: Uint32Array }[];
  /** Copies that are gone, or are about to be placed anew. */
  removed: string[];
  /** Copies that stand still, with a placement for each id. */
  placed: { geometry: number; isSolid: boolean; ids: string[]; placements: Float64Array }[];
  /** The hulls of those that move. Each takes the place of the mover with its id. */
  moving: MovingObstacle[];
  /** The keys of geometries that no mesh has any more. */
  dropped: number[];
}

/** Keeps a world's obstacles in step with a host's meshes. */
export class SceneMeshes {
  private readonly geometries = new Map<number, { mesh: TriangleMesh; primitive: Primitive | undefined }>();

  constructor(private readonly world: World) {}

  /** Motions count from `lag` seconds ago. */
  change({ geometries, removed, placed, moving, dropped }: SceneChanges, lag = 0): void {
    const { world } = this;
    for (const { key, positions, indices } of geometries) {
      const mesh = new TriangleMesh(positions, indices);
      this.geometries.set(key, { mesh, primitive: mesh.count > 0 ? primitiveOf(mesh) : undefined });
    }
    const added = placed.flatMap(({ geometry, isSolid, ids, placements }) => {
      const { mesh, primitive } = this.geometries.get(geometry)!;
      return (mesh.count > 0 ? ids : []).map((id, i): Obstacle | PlacedMesh => {
        const placement = placementAt(placements, i);
        const shape = primitive && primitiveShape(primitive, mesh, placement, isSolid);
        return shape ? { ...shape, id } : new PlacedMesh(mesh, placement, id, isSolid);
      });
    });
    world.replace(removed, added);
    for (const hull of moving) {
      for (const key of hull.motion.path ?? []) key.time += world.time - lag;
      // A hull whose motion ran out has settled among the still obstacles.
      world.change({ type: 'remove', id: hull.id! });
      world.change({ type: 'add', obstacles: [hull] });
    }
    for (const key of dropped) this.geometries.delete(key);
  }
}
