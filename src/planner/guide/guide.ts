import type { WorldMap } from '../../field/distance-field.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../space/problem.js';
import { LatticeSearch } from './lattice-search.js';
import { Route } from './route.js';

const EXPANSIONS_PER_STEP = 12;
/** After this many expansions a second search starts from the goal, in case it is the goal that is walled in. */
const BOTH_WAYS_AFTER = 6000;
/** The room that a shortcut keeps, where its ends have that much, m. */
const SHORTCUT_ROOM = 0.1;
/** Corners that one shortcut may pass over. */
const LONGEST_SHORTCUT = 16;

/** Finds a geometric route for the tree to grow along, a little at a time, or shows that there is none. */
export class Guide {
  route: Route | undefined = undefined;
  private readonly forward: LatticeSearch;
  private backward: LatticeSearch | undefined = undefined;
  private readonly open: [Vec3, Vec3];

  constructor(
    private readonly problem: Problem,
    private readonly map: Pick<WorldMap, 'isExplored'>,
    private readonly from: Vec3,
    private readonly to: Vec3,
  ) {
    const { space } = problem;
    this.open = [space.openPointNear(from), space.openPointNear(to)];
    this.forward = new LatticeSearch(problem, ...this.open, (point) => this.isClearOfTheKnown(point));
  }

  get noPath(): boolean {
    return this.forward.status === 'exhausted' || this.backward?.status === 'exhausted';
  }

  get isSearching(): boolean {
    return !this.route && !this.noPath && this.forward.status === 'searching';
  }

  step(): void {
    this.forward.advance(EXPANSIONS_PER_STEP);
    if (this.forward.status === 'found') return this.finish(this.forward.points());
    if (this.forward.expansions < BOTH_WAYS_AFTER) return;
    this.backward ??= new LatticeSearch(this.problem, this.open[1], this.open[0], () => false);
    this.backward.advance(EXPANSIONS_PER_STEP / 3);
    if (this.backward.status === 'found') this.finish(this.backward.points().reverse());
  }

  /** Stopping at the edge of what has been sensed keeps a search's cost apart from the length of the course. */
  private isClearOfTheKnown(point: Vec3): boolean {
    const { map } = this;
    if (map.isExplored(...point)) return false;
    const onward = new Route([point, this.to]);
    for (let station = 2; station < Math.min(onward.length, 200); station += 2) {
      if (map.isExplored(...onward.pointAt(station))) return false;
    }
    return true;
  }

  private finish(points: Vec3[]): void {
    const { space } = this.problem;
    const kept = [points[0]];
    for (let at = 0; at < points.length - 1;) {
      const spare = Math.min(SHORTCUT_ROOM, space.room(...points[at]) * 0.7);
      let reach = at + 1;
      for (let next = at + 2; next < points.length && next <= at + LONGEST_SHORTCUT; next++) {
        // The last stretch may be a long optimistic line, which is not worth checking.
        if (distance(points[next - 1], points[next]) > 2) break;
        if (space.isSegmentFree(points[at], points[next], spare)) reach = next;
        else if (next > reach + 2) break;
      }
      kept.push(points[reach]);
      at = reach;
    }
    this.route = new Route([this.from, ...kept, this.to]);
  }
}
