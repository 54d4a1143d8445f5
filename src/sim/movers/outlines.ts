// An outline is the upper edge of a thing in a scan: one ray in each of some columns, from right to left.
import type { RangeGrid } from './range-grid.js';

/** On an outline, the ray above ends this much further off. Its next ray is no further off or nearer than that, m. */
const LEAP = 0.22;
/** Further off than this (m), or in fewer columns, too little is seen of it. */
const [RANGE, LEAST_COLUMNS] = [7, 4];
/** Higher than this over the sensor, it is a tree's crown seen from below, m. */
const HIGHEST = 1.5;
/** From one column to the next it falls no further than that of a ball with this radius, and noise may lift it by the second, m. */
const [WIDEST, ROUGHNESS] = [0.375, 0.04];

/** The stretches of a scan's outlines round their highest points, each as far as it falls, but by no more than `depth`, m. */
export function summitsIn(grid: RangeGrid, depth: number): number[][] {
  const { ranges, elevations } = grid.scan;
  const isOutline = new Uint8Array(ranges.length);
  const seeds: number[] = [];
  for (let first = 0; first < ranges.length; first += grid.rows) {
    for (let ray = first; ray < first + grid.rows - 1; ray++) {
      const range = ranges[ray];
      if (!(range < RANGE && ranges[ray + 1] - range > LEAP && range * grid.directions[3 * ray + 2] < HIGHEST))
        continue;
      isOutline[ray] = 1;
      seeds.push(ray);
    }
  }
  /** Takes the rays of an outline from one on, towards a side. */
  const follow = (from: number, side: number): number[] => {
    const spacing = ranges[from] * elevations.step;
    const reach = Math.ceil(Math.sqrt((2 * WIDEST) / spacing));
    const taken: number[] = [];
    for (let last = from, i = 0; i <= 2 * reach; i++) {
      // The nearest rows first.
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
    return summitsOf(grid, [...follow(seed, -1).reverse(), seed, ...follow(seed, 1)], depth);
  });
}

function summitsOf(grid: RangeGrid, outline: readonly number[], depth: number): number[][] {
  if (outline.length < LEAST_COLUMNS) return [];
  const heights = outline.map((ray) => grid.coordinate(ray, 2));
  const top = Math.max(...heights);
  const summit = heights.indexOf(top);
  const slack = ROUGHNESS + grid.scan.ranges[outline[summit]] * grid.scan.elevations.step;
  const [first, last] = [-1, 1].map((side) => {
    let [at, lowest] = [summit, top];
    for (; heights[at + side] > top - depth && heights[at + side] < lowest + slack; at += side)
      lowest = Math.min(lowest, heights[at + side]);
    return at;
  });
  const others = [outline.slice(0, first), outline.slice(last + 1)].flatMap((rest) => summitsOf(grid, rest, depth));
  return last - first + 1 < LEAST_COLUMNS ? others : [outline.slice(first, last + 1), ...others];
}
