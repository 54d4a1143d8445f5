import type { Box3, Vec3 } from '../math/vec3.js';
import { BoxTree } from './box-tree.js';
import { shapeBounds, signedDistance } from './geometry.js';
import type { Obstacle } from './obstacle.js';

interface Entry {
  obstacle: Obstacle;
  /** Counts up as obstacles are added. */
  serial: number;
  removed: boolean;
}

interface Batch {
  entries: Entry[];
  tree: BoxTree;
}

const isPresent = (entry: Entry): boolean => !entry.removed;
const inOrder = (entries: Entry[]): Obstacle[] =>
  entries.sort((a, b) => a.serial - b.serial).map((entry) => entry.obstacle);

/**
 * The true obstacles, searchable by place. They are kept in batches, each under half the size of the one before, so
 * that a small change rebuilds only a small tree.
 */
export class ObstacleIndex {
  private batches: Batch[] = [];
  private grounds: Entry[] = [];
  private readonly byId = new Map<string, Entry[]>();
  private serial = 0;
  private listed: readonly Obstacle[] | undefined;

  constructor(obstacles: readonly Obstacle[] = []) {
    this.add(obstacles);
  }

  /** In the order they were added. It is the same array until something changes. */
  get all(): readonly Obstacle[] {
    return (this.listed ??= inOrder(this.grounds.concat(...this.batches.map((b) => b.entries)).filter(isPresent)));
  }

  add(obstacles: readonly Obstacle[]): void {
    let entries: Entry[] = [];
    for (const obstacle of obstacles) {
      const entry = { obstacle, serial: this.serial++, removed: false };
      (obstacle.type === 'ground' ? this.grounds : entries).push(entry);
      if (obstacle.id === undefined) continue;
      const namesakes = this.byId.get(obstacle.id);
      if (namesakes) namesakes.push(entry);
      else this.byId.set(obstacle.id, [entry]);
    }
    this.listed = undefined;
    if (entries.length === 0) return;
    while (this.batches.length > 0 && this.batches.at(-1)!.entries.length <= 2 * entries.length) {
      entries = this.batches.pop()!.entries.filter(isPresent).concat(entries);
    }
    const tree = new BoxTree(entries.length, (item) => shapeBounds(entries[item].obstacle));
    this.batches.push({ entries, tree });
  }

  /** Removes and returns every obstacle with this id. */
  remove(id: string): Obstacle[] {
    const entries = this.byId.get(id);
    if (!entries) return [];
    this.byId.delete(id);
    for (const entry of entries) entry.removed = true;
    this.grounds = this.grounds.filter(isPresent);
    this.batches = this.batches.filter((batch) => batch.entries.some(isPresent));
    this.listed = undefined;
    return inOrder(entries);
  }

  /** The obstacles whose bounding boxes touch this box, in the order they were added. */
  overlapping(box: Box3): Obstacle[] {
    return this.fewOverlapping(box, Infinity) as Obstacle[];
  }

  /** The same, or undefined as soon as there are more than `most`. */
  fewOverlapping(box: Box3, most: number): Obstacle[] | undefined {
    const found = this.grounds.filter(({ obstacle }) => shapeBounds(obstacle).max[2] >= box.min[2]);
    for (const { entries, tree } of this.batches) {
      tree.forOverlapping(box, (item) => isPresent(entries[item]) && found.push(entries[item]) > most);
    }
    return found.length > most ? undefined : inOrder(found);
  }

  /** The least signed distance from a point to any obstacle, m; Infinity if there is none. */
  distance(point: Vec3): number {
    const [x, y, z] = point;
    const distanceTo = (entry: Entry): number => (entry.removed ? Infinity : signedDistance(entry.obstacle, x, y, z));
    let best = Infinity;
    for (const ground of this.grounds) best = Math.min(best, distanceTo(ground));
    for (const { entries, tree } of this.batches) best = tree.least(point, (item) => distanceTo(entries[item]), best);
    return best;
  }
}
