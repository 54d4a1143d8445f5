// Point clouds, meshes and octrees as boxes on the field's lattice.
import { PER_METRE } from '../field/lattice.js';
import { boxContains, boxesOverlap, clampToBox, growBox, sub, type Box3, type Vec3 } from '../math/vec3.js';
import { boxAround, shapeBounds } from '../world/geometry.js';
import { InputError } from '../world/input-error.js';
import { LEVEL_LIMITS } from '../world/level-limits.js';
import type { Obstacle } from '../world/obstacle.js';
import { grouped } from '../world/text.js';
import { findGround, type Scan } from './ground/find-ground.js';
import type { Points } from './ground/layers.js';
import { CROP_MARGIN, type ImportedMap } from './imported-map.js';
import { UNITS, type MapOptions } from './map-options.js';
import { counted, type Mesh } from './meshes/mesh.js';
import type { Octree } from './clouds/octomap.js';
import { tooLarge, VoxelSet } from './voxel-set.js';

/** A surface stops the vehicle where each voxel has this many, itself included, within the vehicle's radius. */
const CLOSED_SURFACE = 6;
/** Of so many points looked at, a greater share that are not in such a surface is warned of. */
const SPARSE = { looks: 200, share: 0.25 };

/** What `importMap` has settled. */
export type VoxelOptions = MapOptions & { radius: number };

/** From the file's frame to the level's. A y-up frame is turned about x, so it stays right-handed. */
function frameOf({ unit = 'm', up = 'z' }: MapOptions): (x: number, y: number, z: number) => Vec3 {
  const metres = UNITS[unit];
  return up === 'y'
    ? (x, y, z) => [x * metres, -z * metres, y * metres]
    : (x, y, z) => [x * metres, y * metres, z * metres];
}

/** The middles of the lowest and highest voxels of boxes, which stand for a mesh's or an OctoMap's points. */
const pointsOf =
  (boxes: Obstacle[], voxel: number): Points =>
  (visit) => {
    for (const { min, max } of boxes.map(shapeBounds)) {
      for (let x = min[0] + voxel / 2; x < max[0]; x += 3 * voxel) {
        for (let y = min[1] + voxel / 2; y < max[1]; y += 3 * voxel) {
          visit(x, y, min[2] + voxel / 2);
          visit(x, y, max[2] - voxel / 2);
        }
      }
    }
  };

/** Those above or below a region, since the ground may lie outside the heights that are flown. */
const within =
  (points: Points, { min, max }: Box3): Points =>
  (visit) =>
    points((x, y, z) => x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && visit(x, y, z));

/** Marks voxels within the map's extent, or the given bounds, merges them, and finds the ground. */
function voxelised(
  extent: Box3,
  options: MapOptions,
  notes: string[],
  mark: (set: VoxelSet, region: Box3) => void,
  cloud?: Pick<Scan, 'points' | 'classed'>,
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
  const covered = { min: clampToBox(extent.min, region), max: clampToBox(extent.max, region) };
  const scan: Scan = {
    kind: cloud ? 'cloud' : 'model',
    points: within(cloud?.points ?? pointsOf(obstacles, voxel), region),
    classed: cloud?.classed && within(cloud.classed, region),
    region: covered,
  };
  const { ground, notes: assumed } = findGround(scan, options.ground);
  const shown = ground ? obstacles.filter((box) => !ground.buries(shapeBounds(box))) : obstacles;
  return { obstacles: shown, voxels: obstacles, extent, ground, notes: [...notes, ...assumed] };
}

/** A warning, if the vehicle could pass between many of the points. */
function sparseness(points: Points, set: VoxelSet, region: Box3, radius: number): string[] {
  let [count, looked, lone] = [0, 0, 0];
  const inRegion = (visit: (point: Vec3) => void): void =>
    within(points, region)((x, y, z) => z >= region.min[2] && z <= region.max[2] && visit([x, y, z]));
  inRegion(() => count++);
  let seen = 0;
  inRegion((point) => {
    if (seen++ * SPARSE.looks < looked * count) return;
    looked++;
    if (!set.isCrowded(point, radius, CLOSED_SURFACE)) lone++;
  });
  if (lone <= SPARSE.share * looked) return [];
  const share = `about ${Math.round((100 * lone) / looked)}% of the points are too sparse to stop a vehicle of radius ${radius} m`;
  return [`Warning: ${share}, which may fly between them; a larger --voxel closes the gaps.`];
}

export function meshToMap(mesh: Mesh, options: VoxelOptions): ImportedMap {
  const { vertices, triangles, isGround } = mesh;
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
  const notes = [`Read ${counted(count, 'point')}${faces}.`, ...mesh.notes];
  if (invalid > 0) notes.push(`Skipped ${counted(invalid, 'point')} with NaN or infinite coordinates.`);
  const [width, depth, height] = sub(extent.max, extent.min);
  if (triangles.length === 0 && Math.max(width, depth) < 0.1 && height > 2) {
    notes.push('Warning: the points lie in one upright line. If x and y are degrees, project them first.');
  }
  const pointsWhere =
    (isChosen: (i: number) => unknown): Points =>
    (visit) => {
      for (let i = 0; i < count; i++) {
        if (!isChosen(i) || !isValid(i)) continue;
        const point = vertex(i);
        visit(point[0], point[1], point[2]);
      }
    };
  const points = pointsWhere(() => true);
  const cloud = triangles.length === 0 ? { points, classed: isGround && pointsWhere((i) => isGround[i]) } : undefined;
  const mark = (set: VoxelSet, region: Box3): void => {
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
    if (cloud) notes.push(...sparseness(points, set, region, options.radius));
  };
  return voxelised(extent, options, notes, mark, cloud);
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
