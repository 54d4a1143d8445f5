// Point clouds, meshes and octrees as boxes on the field's lattice.
import { PER_METRE } from '../field/lattice.js';
import { boxContains, boxesOverlap, growBox, sub, type Box3, type Vec3 } from '../math/vec3.js';
import { boxAround, shapeBounds } from '../world/geometry.js';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import type { Obstacle } from '../world/obstacle.js';
import { grouped } from '../world/text.js';
import { UNITS, type MapOptions } from './map-options.js';
import { counted, type Mesh } from './meshes/mesh.js';
import type { Octree } from './clouds/octomap.js';
import { tooLarge, VoxelSet } from './voxel-set.js';

/** What a reader makes of a file, in the level's frame. */
export interface ImportedMap {
  obstacles: Obstacle[];
  /** What the map covers. */
  extent: Box3;
  notes: string[];
}

/** What lies this near given bounds is kept, since the widest vehicle could touch it, m. */
export const CROP_MARGIN = LEVEL_LIMITS.vehicleRadius + 0.5;

/** From the file's frame to the level's. A y-up frame is turned about x, so it stays right-handed. */
function frameOf({ unit = 'm', up = 'z' }: MapOptions): (x: number, y: number, z: number) => Vec3 {
  const metres = UNITS[unit];
  return up === 'y'
    ? (x, y, z) => [x * metres, -z * metres, y * metres]
    : (x, y, z) => [x * metres, y * metres, z * metres];
}

/** Marks voxels within the map's extent, or the given bounds, and merges them. */
function voxelised(
  extent: Box3,
  options: MapOptions,
  notes: string[],
  mark: (set: VoxelSet, region: Box3) => void,
): ImportedMap {
  const { bounds, voxel = 1 / PER_METRE } = options;
  const coarseness = Math.round(voxel * PER_METRE);
  if (!(coarseness >= 1 && Math.abs(coarseness - voxel * PER_METRE) < 1e-6)) {
    throw new InputError(`the voxel size must be a multiple of ${1 / PER_METRE} m, not ${voxel}`);
  }
  const [x, y, z] = sub(extent.max, extent.min);
  if (!bounds && !(Math.max(x, y) <= LEVEL_LIMITS.side && z <= LEVEL_LIMITS.height && x * y <= LEVEL_LIMITS.area)) {
    throw tooLarge(`the map spans ${[x, y, z].map(grouped).join(' × ')} m, past a level's limits`);
  }
  if (!bounds && [...extent.min, ...extent.max].some((at) => Math.abs(at) > LEVEL_LIMITS.coordinate)) {
    throw new InputError(`its coordinates are past the limit of ${grouped(LEVEL_LIMITS.coordinate)} m; check --unit`);
  }
  const region = bounds ? growBox(bounds, CROP_MARGIN) : growBox(extent, voxel);
  const set = new VoxelSet(region, coarseness);
  mark(set, region);
  const { boxes, voxels } = set.takeBoxes();
  if (options.up === 'y') notes.push("Turned from y up to z up: the file's (x, y, z) is the level's (x, -z, y).");
  notes.push(`Merged ${counted(voxels, 'voxel')} of ${voxel} m into ${counted(boxes.length, 'box', 'boxes')}.`);
  const obstacles = boxes.filter((box) => boxesOverlap(shapeBounds(box), region));
  if (bounds) notes.push(`Left out what lies more than ${CROP_MARGIN} m outside the bounds.`);
  return { obstacles, extent, notes };
}

export function meshToMap({ vertices, triangles, notes: readerNotes }: Mesh, options: MapOptions): ImportedMap {
  const toLevel = frameOf(options);
  const count = vertices.length / 3;
  const vertex = (i: number): Vec3 => toLevel(vertices[3 * i], vertices[3 * i + 1], vertices[3 * i + 2]);
  const isValid = (i: number): boolean => Number.isFinite(vertices[3 * i] + vertices[3 * i + 1] + vertices[3 * i + 2]);
  let invalid = 0;
  function* validVertices(): Generator<Vec3> {
    for (let i = 0; i < count; i++) {
      if (isValid(i)) yield vertex(i);
      else invalid++;
    }
  }
  const extent = boxAround(validVertices());
  if (invalid === count)
    throw new InputError(count === 0 ? 'it holds no points' : `all ${counted(count, 'point')} are NaN`);

  const faces = triangles.length > 0 ? ` and ${counted(triangles.length / 3, 'triangle')}` : '';
  const notes = [`Read ${counted(count, 'point')}${faces}.`, ...readerNotes];
  if (invalid > 0) notes.push(`Skipped ${counted(invalid, 'point')} with NaN or infinite coordinates.`);
  return voxelised(extent, options, notes, (set, region) => {
    const isDrawn = new Uint8Array(count);
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
      if (!(isValid(a) && isValid(b) && isValid(c))) continue;
      isDrawn[a] = isDrawn[b] = isDrawn[c] = 1;
      set.addTriangle(vertex(a), vertex(b), vertex(c));
    }
    for (let i = 0; i < count; i++) {
      const point = vertex(i);
      if (!isDrawn[i] && boxContains(region, point)) set.addPoint(...point);
    }
  });
}

export function octreeToMap(octree: Octree, options: MapOptions): ImportedMap {
  const toLevel = frameOf(options);
  const { min: least, max: most } = boxAround([]);
  let [occupied, free] = [0, 0];
  octree.forEachLeaf(({ min, max }, isOccupied) => {
    for (let axis = 0; axis < 3; axis++) {
      least[axis] = Math.min(least[axis], min[axis]);
      most[axis] = Math.max(most[axis], max[axis]);
    }
    if (isOccupied) occupied++;
    else free++;
  });
  if (occupied + free === 0) throw new InputError('the map is empty');
  const leaves = `${grouped(occupied)} occupied and ${counted(free, 'free leaf', 'free leaves')}`;
  const notes = [`Read ${counted(octree.nodes, 'node')} at a resolution of ${octree.resolution}: ${leaves}.`];
  notes.push('Space that the map leaves unknown counts as free.');
  return voxelised(boxAround([toLevel(...least), toLevel(...most)]), options, notes, (set) => {
    octree.forEachLeaf(({ min, max }, isOccupied) => {
      if (isOccupied) set.addBox(boxAround([toLevel(...min), toLevel(...max)]));
    });
  });
}
