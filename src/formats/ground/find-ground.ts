// Decides what a map's ground is, and says so.
import type { Box3, Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import type { MapOptions } from '../map-options.js';
import { counted } from '../meshes/mesh.js';
import { bareEarth } from './bare-earth.js';
import { Grid } from './grid.js';
import { Ground } from './ground.js';
import { Layers, type Points } from './layers.js';
import { withoutSpires } from './spires.js';

/** The lowest point of each cell is a candidate. Cells grow until the candidates are mostly ground. */
const CELLS = { finest: 0.5, most: 100_000 };
const GROUND_SHARE = 0.7;
/** Fewer points show no surface. */
const LEAST_POINTS = 24;
/** A scan is indoors if this share of its cells have a ceiling. */
const CEILING_SHARE = 0.3;
/** Indoors, what is this high (m) over the lowest twentieth of the ground is furniture that hid the floor. */
const FURNITURE = { lowest: 0.15, highest: 1.3, floorShare: 0.05 };
/**
 * The least width and rise of a ground, m. A smaller cloud is of an object. A mesh or an OctoMap has closed surfaces
 * already, and needs a ground only if it is a landscape, under whose hills a flight could begin.
 */
const LEAST = { cloud: { width: 3, rise: 0 }, model: { width: 10, rise: 1 } };

export interface Scan {
  kind: keyof typeof LEAST;
  points: Points;
  /** Those that the file classes as ground. */
  classed?: Points;
  /** What the points cover. */
  region: Box3;
}

const lowestOf = (layers: Layers, cells = layers.cells): Vec3[] => cells.map((cell) => layers.lowestIn(cell));

/** The highest point of each cell. */
function thinned(points: Points, region: Box3): Vec3[] {
  const upturned: Points = (visit) => points((x, y, z) => visit(x, y, -z));
  return lowestOf(new Layers(Grid.over(region, CELLS.finest, CELLS.most), upturned)).map(([x, y, z]) => [x, y, -z]);
}

function withoutFurniture(points: Vec3[]): Vec3[] {
  const floor = Float64Array.from(points, ([, , z]) => z).sort()[Math.floor(FURNITURE.floorShare * points.length)];
  return points.filter(([, , z]) => z < floor + FURNITURE.lowest || z > floor + FURNITURE.highest);
}

function estimate({ points, region }: Scan, isForced: boolean): Ground | undefined {
  let layers = new Layers(Grid.over(region, CELLS.finest, CELLS.most), points);
  const finest = layers;
  const isIndoors =
    layers.cells.filter((cell) => finest.hasCeiling(cell)).length >= CEILING_SHARE * layers.cells.length;
  // Indoors, a lowest point with nothing above it is ceiling over floor that was hidden, or was seen through a window.
  let lowest = lowestOf(layers, isIndoors ? layers.cells.filter((cell) => finest.isCovered(cell)) : layers.cells);
  const candidates = lowest;
  while (lowest.length >= LEAST_POINTS) {
    const earth = bareEarth(lowest, GROUND_SHARE * lowest.length);
    if (earth) {
      const ground = Ground.through(isIndoors ? withoutFurniture(earth) : earth, region);
      if (isIndoors) ground.hasCeilingAt = (x, y) => finest.isCovered(finest.grid.cellAt(x, y));
      return ground;
    }
    const grid = new Grid(region, 2 * layers.grid.cell);
    layers = new Layers(grid, (visit) => candidates.forEach((point) => visit(...point)));
    lowest = lowestOf(layers);
  }
  return isForced && lowest.length > 0 ? Ground.through(lowest, region) : undefined;
}

function described(ground: Ground, source: string): string {
  const { lowest, highest } = ground;
  const heights = lowest === highest ? `at z = ${lowest}` : `from z = ${lowest} to ${highest}`;
  return `${source}, ${heights}. Its holes are closed and all below it is solid; --ground says otherwise.`;
}

/** The ground, if the map has one, and a note of what was assumed. */
export function findGround(scan: Scan, mode: MapOptions['ground'] = 'auto'): { ground?: Ground; notes: string[] } {
  if (mode === 'none') return { notes: [] };
  if (typeof mode === 'number') return { ground: Ground.flat(mode), notes: [`The ground is flat, at z = ${mode}.`] };
  const { kind, classed, region } = scan;
  const given = mode === 'auto' && classed ? thinned(classed, region) : [];
  if (given.length >= LEAST_POINTS) {
    let count = 0;
    classed!(() => count++);
    const kept = withoutSpires(given);
    const ground = Ground.through(kept, region);
    const notes = [described(ground, `The ground is the ${counted(count, 'point')} classed as ground or water`)];
    if (kept.length < given.length) {
      const places = counted(given.length - kept.length, 'place');
      notes.push(`In ${places}, points of that class stand far above the rest; they stay voxels, and raise no ground.`);
    }
    return { ground, notes };
  }
  const isForced = mode === 'estimate';
  const width = Math.min(...[0, 1].map((axis) => region.max[axis] - region.min[axis]));
  const ground = isForced || width >= LEAST[kind].width ? estimate(scan, isForced) : undefined;
  if (ground && (isForced || ground.highest - ground.lowest >= LEAST[kind].rise)) {
    const source = ground.hasCeilingAt
      ? 'Taken as indoors, since it has a ceiling: the ground is its lowest floor'
      : 'The ground is estimated from the lowest points';
    return { ground, notes: [described(ground, source)] };
  }
  if (isForced) throw new InputError('no point lies within the bounds, so there is no ground to estimate');
  const none = 'no ground was found, so a flight may pass under the points; --ground estimate or --ground Z makes one.';
  return {
    notes: kind === 'cloud' ? [`${width >= LEAST.cloud.width ? 'Warning' : 'Taken as an object'}: ${none}`] : [],
  };
}
