// Finds people in one scan, by the outline of their heads. That needs no earlier view of the place, and it gives the same
// position however much of the body is in view.
import type { ScanHistory } from './scan-history.js';
import { add, addScaled, distance, dot, leftOf, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { RangeGrid } from './range-grid.js';

/** What one scan shows of a person. */
export interface Head {
  /** Over the middle of the body, m. */
  crown: Vec3;
  /** The body's, and the error of the crown's place, m. */
  radius: number;
  noise: number;
  /** A point of its near side. */
  face: Vec3;
}

/** In metres. The `depth` under the crown is taken to be the head and the shoulders. A narrower one than `usual` is partly hidden. */
const BUILD = { depth: 0.25, narrowest: 0.2, usual: 0.5, widest: 0.75 };
/** No ray passes a body so far under the crown, and to the side of it, m. */
const BODY = { depths: [0.3, 0.55, 0.8], sides: [-0.13, 0, 0.13] };
/** Its outline falls at least this far from the crown. That of a crate or a wall is level, m. */
const ROUNDNESS = 0.04;
/** On an outline, the ray above ends this much further off, m. */
const LEAP = 0.22;
/** Further off than this (m), or in fewer columns and rows, too little is seen of it. */
const [RANGE, LEAST_COLUMNS, LEAST_ROWS] = [7, 4, 1.5];
/** Higher than this over the sensor, it is a tree's crown seen from below, m. */
const HIGHEST = 1.5;
/** The near side of a ball lies on average this share of its radius before its middle. */
const BULGE = 2 / 3;
/** The error of its place: m, and as a share of the rays' spacing. */
const NOISE = { least: 0.012, spacing: 0.25 };

export function findHeads(grid: RangeGrid, history: ScanHistory): Head[] {
  const { ranges } = grid.scan;
  const isOutline = new Uint8Array(ranges.length);
  const seeds: number[] = [];
  for (let first = 0; first < ranges.length; first += grid.rows) {
    for (let ray = first; ray < first + grid.rows - 1; ray++)
      if (
        ranges[ray] < RANGE &&
        ranges[ray + 1] - ranges[ray] > LEAP &&
        ranges[ray] * grid.directions[3 * ray + 2] < HIGHEST
      )
        isOutline[seeds[seeds.push(ray) - 1]] = 1;
  }
  /** Takes the rays of the outline from one on, towards a side. */
  const follow = (from: number, side: number): number[] => {
    const spacing = ranges[from] * grid.scan.elevations.step;
    const reach = Math.ceil(Math.sqrt((BUILD.usual / spacing) * 1.5));
    const taken: number[] = [];
    for (let last = from, i = 0; i <= 2 * reach; i++) {
      const ray = grid.neighbour(last, side, i % 2 === 0 ? i / 2 : -(i + 1) / 2);
      if (ray < 0 || !isOutline[ray] || Math.abs(ranges[ray] - ranges[last]) > LEAP + spacing) continue;
      [isOutline[ray], last, i] = [0, ray, -1];
      taken.push(ray);
    }
    return taken;
  };
  return seeds.flatMap((seed) => {
    if (!isOutline[seed]) return [];
    isOutline[seed] = 0;
    return summitsOf(grid, [...follow(seed, -1).reverse(), seed, ...follow(seed, 1)]).flatMap(
      (outline) => headUnder(grid, outline, history) ?? [],
    );
  });
}

/** The stretches of an outline round its highest points, as far as it falls from each. */
function summitsOf(grid: RangeGrid, outline: readonly number[]): number[][] {
  if (outline.length < LEAST_COLUMNS) return [];
  const heights = outline.map((ray) => grid.coordinate(ray, 2));
  const top = Math.max(...heights);
  const summit = heights.indexOf(top);
  const slack = ROUNDNESS + grid.scan.ranges[outline[summit]] * grid.scan.elevations.step;
  const [first, last] = [-1, 1].map((side) => {
    let [at, lowest] = [summit, top];
    for (; heights[at + side] > top - BUILD.depth && heights[at + side] < lowest + slack; at += side)
      lowest = Math.min(lowest, heights[at + side]);
    return at;
  });
  const others = [outline.slice(0, first), outline.slice(last + 1)].flatMap((rest) => summitsOf(grid, rest));
  return last - first + 1 < LEAST_COLUMNS ? others : [outline.slice(first, last + 1), ...others];
}

function headUnder(grid: RangeGrid, outline: readonly number[], history: ScanHistory): Head | undefined {
  const { origin, ranges, azimuths, elevations } = grid.scan;
  const ends = [outline[0], outline[outline.length - 1]];
  const [right, left] = ends.map((ray) => grid.point(ray));
  if (distance(right, left) > BUILD.widest) return undefined;
  const top = Math.max(...outline.map((ray) => grid.coordinate(ray, 2)));
  const spacing = ranges[ends[0]] * elevations.step;
  // An end is free if the outline falls to it, and nothing nearer comes next.
  const [isRightFree, isLeftFree] = ends.map((ray, i) => {
    const next = grid.neighbour(ray, 2 * i - 1, 0);
    return next >= 0 && ranges[next] > ranges[ray] + LEAP / 2 && grid.coordinate(ray, 2) < top - ROUNDNESS;
  });
  if (!isRightFree && !isLeftFree) return undefined;
  const cap: Vec3[] = [];
  let gaps = 0;

  for (const upper of outline) {
    for (let ray = upper; ray >= 0 && grid.coordinate(ray, 2) > top - BUILD.depth; ray = grid.neighbour(ray, 0, -1)) {
      const leap = ranges[ray] - ranges[upper];
      if (leap > BUILD.widest / 2) gaps++;
      if (Math.abs(leap) > BUILD.widest / 2) break;
      cap.push(grid.point(ray));
    }
  }

  // The rays pass under a branch, unless the view ends first.
  if (gaps > outline.length / 2 || cap.length < LEAST_ROWS * outline.length) return undefined;
  const face = scale(cap.reduce(add), 1 / cap.length);
  const away = normalize(sub(face, origin).with(2, 0) as Vec3);
  const aside = leftOf(away);
  const width = dot(sub(left, right), aside) + ranges[ends[0]] * azimuths.step;
  if (width < BUILD.narrowest) return undefined;
  const isWhole = isRightFree && isLeftFree;
  const radius = Math.max(width, BUILD.usual) / 2;
  const hidden = isWhole ? 0 : (isRightFree ? 1 : -1) * (radius - width / 2);
  const [x, y] = addScaled(addScaled(face, away, BULGE * (isWhole ? width / 2 : radius)), aside, hidden);
  const noise = NOISE.least + NOISE.spacing * (spacing + Math.abs(hidden));
  const isBodiless = BODY.depths.some((depth) =>
    BODY.sides.some((side) => history.seesThrough(addScaled([x, y, top - depth], aside, side))),
  );
  if (isBodiless) return undefined;
  return { crown: [x, y, top + spacing / 2], radius, noise, face: cap[cap.length >> 1] };
}
