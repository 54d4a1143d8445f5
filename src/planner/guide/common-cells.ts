import type { Occupancy } from '../../field/distance-field.js';
import { mapKindOf } from '../settings.js';
import type { PlannerContext } from '../types.js';
import type { Cell } from './cell.js';

/** The root of a tree of cells, once one drone has made it, and what it divides. */
export interface CommonCells {
  occupancy: Occupancy;
  root?: Cell;
}

const byJoining = new WeakMap<object, (CommonCells & { key: string })[]>();

/** Drones of one size that join a swarm together on a known map divide the same space, so each cell is made once for all. */
export function commonCells(context: PlannerContext): CommonCells | undefined {
  const { swarm, map, bounds, radius, margin } = context;
  const { occupancy } = map;
  if (!swarm || !occupancy || mapKindOf(context) !== 'known') return undefined;
  const [all, key] = [byJoining.get(swarm.peers) ?? [], JSON.stringify([bounds, radius, margin, map.revision])];
  byJoining.set(swarm.peers, all);
  const found = all.find((each) => each.occupancy === occupancy && each.key === key);
  return found ?? all[all.push({ occupancy, key }) - 1];
}
