import { MinHeap } from '../../math/min-heap.js';
import { boxContains, distance, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { CELL, LatticeTable } from './lattice-table.js';
import { NARROW } from './region.js';
import { keepsRoom, shortcut } from './straighten.js';
import { CELL_SEARCH, CELLS, DIRECT_SEARCH } from './tuning.js';

/**
 * A short, greedy A* on a coarse lattice, for when the goal lies nearly straight ahead through scattered obstacles. There
 * it is several times quicker than dividing the space into cells. It proves nothing: it gives up after a little work,
 * and at once where the field would have to be computed. Returns the corners of a route, m.
 */
export function searchDirectly(
  { space, meter }: Pick<Problem, 'space' | 'meter'>,
  from: Vec3,
  to: Vec3,
): Vec3[] | undefined {
  const { spacings, heuristicWeight, refinementCost, workPerMetre, shotRange } = DIRECT_SEARCH;
  const [table, open, expanded] = [new LatticeTable(), new MinHeap(), new Set<number>()];
  const [fieldWork, limit] = [space.field.work, meter.total + workPerMetre * distance(from, to)];
  const finest = spacings[spacings.length - 1];
  const pointOf = (entry: number): Vec3 => {
    const { cells } = table;
    return [
      from[0] + finest * cells[CELL * entry],
      from[1] + finest * cells[CELL * entry + 1],
      from[2] + finest * cells[CELL * entry + 2],
    ];
  };
  const roomAt = (point: Vec3): number =>
    boxContains(space.bounds, point) ? space.room(point[0], point[1], point[2]) : -1;

  /** Returns whether any neighbour was blocked. */
  const expand = (entry: number, here: Vec3, stride: number): boolean => {
    const [length, roomHere] = [table.values[2 * entry], table.values[2 * entry + 1]];
    const [i, j, k] = table.cells.subarray(CELL * entry);
    let isBlocked = false;
    meter.add(27 * WORK.latticeNeighbour);
    for (let n = 0; n < 27 && space.field.work === fieldWork; n++) {
      const next = table.entry(
        i + stride * ((n % 3) - 1),
        j + stride * ((((n / 3) | 0) % 3) - 1),
        k + stride * (((n / 9) | 0) - 1),
      );
      const { values } = table;
      const there = pointOf(next);
      if (Number.isNaN(values[2 * next + 1])) values[2 * next + 1] = roomAt(there);
      const room = values[2 * next + 1];
      const gap = distance(here, there);
      const through = length + gap * (room < CELLS.wideRoom ? CELL_SEARCH.lengthFactors[NARROW] : 1);
      if (through >= values[2 * next]) continue;
      if (
        room < CELLS.narrowRoom ||
        (roomHere + room < gap + CELLS.narrowRoom && !space.isSegmentFree(here, there, CELLS.narrowRoom / 2))
      ) {
        isBlocked = true;
        continue;
      }
      values[2 * next] = through;
      table.cells[CELL * next + 3] = entry;
      open.push(2 * next, through + heuristicWeight * distance(there, to));
    }
    return isBlocked;
  };

  table.values.set([0, roomAt(from)], 2 * table.entry(0, 0, 0));
  // An item is an entry and the number of a spacing in one.
  open.push(0, 0);
  do {
    const item = open.pop();
    if (expanded.has(item)) continue;
    expanded.add(item);
    const entry = item >> 1;
    const here = pointOf(entry);
    if (distance(here, to) < shotRange && space.isSegmentSure(here, to)) {
      const points = [to];
      for (let at = entry; at !== 0; at = table.cells[CELL * at + 3]) points.push(pointOf(at));
      return shortcut([from, ...points.reverse()], (a, b) => keepsRoom(space, a, b));
    }
    if (expand(entry, here, Math.round(spacings[item & 1] / finest)) && (item & 1) === 0) {
      open.push(item + 1, table.values[2 * entry] + heuristicWeight * distance(here, to) + refinementCost);
    }
  } while (open.size > 0 && meter.total < limit && space.field.work === fieldWork);
  return undefined;
}
