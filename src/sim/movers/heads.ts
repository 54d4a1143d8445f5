// Finds people in one scan, by the outline of their heads. That needs no earlier view of the place, and it gives the same
// position however much of the body is in view.
import { add, addScaled, distance, dot, leftOf, length3, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { summitsIn } from './outlines.js';
import type { RangeGrid } from './range-grid.js';
import { ARRIVED, type ScanHistory } from './scan-history.js';

/** What one scan shows of a person. */
export interface Head {
  /** Over the middle of the body, m. */
  crown: Vec3;
  /** The body's, and the error of the crown's place, m. */
  radius: number;
  noise: number;
  /** Of what is seen of it, m. */
  width: number;
  /** Whether an earlier scan saw through its place. */
  hasArrived: boolean;
}

/** In metres. The `depth` under the crown is taken for the head. One that is narrower than `usual` is partly hidden. */
const BUILD = { depth: 0.25, narrowest: 0.2, usual: 0.5, widest: 0.75, shortest: 1.1 };
/** No ray passes a body so far under the crown, and so far to the side of it, m. */
const BODY = { depths: [0.3, 0.55, 0.8], sides: [-0.13, 0, 0.13] };
/** Its outline falls at least this far from the crown, and a ray beside it ends this much further off, m. */
const [ROUNDNESS, BESIDE] = [0.04, 0.11];
/** It fills at least so many rays for each column. */
const LEAST_ROWS = 1.5;
/** The near side of a ball lies on average this share of its radius before its middle. */
const BULGE = 2 / 3;
/** The error of its place: m, and as a share of the rays' spacing and of what is hidden. */
const NOISE = { least: 0.012, share: 0.25 };

/** `history` ends with the grid's scan. */
export const findHeads = (grid: RangeGrid, history: ScanHistory): Head[] =>
  summitsIn(grid, BUILD.depth).flatMap((outline) => headUnder(grid, outline, history) ?? []);

function headUnder(grid: RangeGrid, outline: readonly number[], history: ScanHistory): Head | undefined {
  const { origin, ranges, azimuths, elevations } = grid.scan;
  const ends = [outline[0], outline[outline.length - 1]];
  const [right, left] = ends.map((ray) => grid.point(ray));
  if (distance(right, left) > BUILD.widest) return undefined;
  const top = Math.max(...outline.map((ray) => grid.coordinate(ray, 2)));
  const spacing = ranges[ends[0]] * elevations.step;
  // An end is free if the outline falls to it, as that of a crate or a wall does not, and nothing nearer comes next.
  const [isRightFree, isLeftFree] = ends.map((ray, i) => {
    const next = grid.neighbour(ray, 2 * i - 1, 0);
    return next >= 0 && ranges[next] > ranges[ray] + BESIDE && grid.coordinate(ray, 2) < top - ROUNDNESS - spacing / 2;
  });
  const cap = (isRightFree || isLeftFree) && standsTall(grid, outline, top) && capUnder(grid, outline, top);
  if (!cap) return undefined;

  const face = scale(cap.reduce(add), 1 / cap.length);
  const away = normalize(sub(face, origin).with(2, 0) as Vec3);
  const aside = leftOf(away);
  const width = dot(sub(left, right), aside) + ranges[ends[0]] * azimuths.step;
  const [radius, isWhole] = [Math.max(width, BUILD.usual) / 2, isRightFree && isLeftFree];
  const hidden = isWhole ? 0 : (isRightFree ? 1 : -1) * (radius - width / 2);
  const [x, y] = addScaled(addScaled(face, away, BULGE * (isWhole ? width / 2 : radius)), aside, hidden);
  const isHollowAt = (depth: number): boolean =>
    BODY.sides.some((side) => history.seesThrough(addScaled([x, y, top - depth], aside, side)));
  if (width < BUILD.narrowest || BODY.depths.some(isHollowAt)) return undefined;
  return {
    crown: [x, y, top + spacing / 2],
    radius,
    width,
    noise: NOISE.least + NOISE.share * (spacing + Math.abs(hidden)),
    hasArrived: [face, cap[cap.length >> 1]].every((point) => history.verdict(...point) === ARRIVED),
  };
}

/** The points under an outline, down to a head's depth. Absent if the rays pass under it, as under a branch. */
function capUnder(grid: RangeGrid, outline: readonly number[], top: number): Vec3[] | undefined {
  const { ranges } = grid.scan;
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
  return gaps > outline.length / 2 || cap.length < LEAST_ROWS * outline.length ? undefined : cap;
}

/** Under a bush or a boulder the rays soon come nearer, on its belly or on the ground. */
function standsTall(grid: RangeGrid, outline: readonly number[], top: number): boolean {
  const { origin } = grid.scan;
  const awayOf = (ray: number): number =>
    length3(grid.coordinate(ray, 0) - origin[0], grid.coordinate(ray, 1) - origin[1], 0);
  return [0.25, 0.75].some((share) => {
    const upper = outline[Math.floor(share * outline.length)];
    for (let ray = upper; ray >= 0 && grid.coordinate(ray, 2) > top - BUILD.shortest; ray = grid.neighbour(ray, 0, -1))
      if (awayOf(ray) < awayOf(upper) - BUILD.usual) return false;
    return true;
  });
}
