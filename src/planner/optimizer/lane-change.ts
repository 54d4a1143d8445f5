// A rough new branch seldom beats a deformed path as it stands. This gives the other side of an obstacle a fair trial:
// the way round it is deformed too, and wins if it is then cheaper.
import { distance, type Vec3 } from '../../math/vec3.js';
import { searchLanes } from '../guide/lane-search.js';
import { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import type { TreeNode } from '../std-trees/tree.js';
import { pointOn, positionOf } from '../trajectory/edge.js';
import type { MapTuning, ShareRange } from '../tuning.js';
import { EarnedShare, type PathImprover } from './improver.js';
import type { PathDeformer } from './path-deformer.js';

/** A point on a path: `time` seconds into the edge of node `index`. */
interface PathPoint {
  index: number;
  time: number;
}

function nearestOnPath(path: readonly TreeNode[], point: Vec3): PathPoint {
  const gaps = path.map((node) => distance(positionOf(node.state), point));
  const closest = gaps.indexOf(Math.min(...gaps));
  let best = { index: 1, time: 0 };
  let least = Infinity;
  for (let index = Math.max(1, closest); index <= Math.min(closest + 1, path.length - 1); index++) {
    const { edge } = path[index];
    for (let sixth = 0; sixth <= 6; sixth++) {
      const time = (edge[0] * sixth) / 6;
      const gap = distance(pointOn(edge, time), point);
      if (gap < least) [best, least] = [{ index, time }, gap];
    }
  }
  return best;
}

/** Lays a new branch between two nodes of the best path, along the straightest way that a lane search finds. */
export class LaneChanger implements PathImprover {
  private readonly share: EarnedShare;
  private searches = 0;

  constructor(
    private readonly problem: Problem,
    private readonly deformer: PathDeformer,
    private readonly settings: Pick<MapTuning, 'laneSearchEdges' | 'longLaneEdges' | 'favoursNearTerm'>,
    share: ShareRange,
  ) {
    this.share = new EarnedShare(problem, 'laneSearch', share);
  }

  improve(path: readonly TreeNode[]): boolean {
    if (!this.share.isDue) return false;
    this.share.search(path[path.length - 1], () => this.tryLanes(path));
    return true;
  }

  private tryLanes(path: readonly TreeNode[]): boolean {
    const { problem } = this;
    const edges = path.length - 1;
    const { laneSearchEdges, longLaneEdges = laneSearchEdges } = this.settings;
    const most = this.searches % 4 < 2 ? longLaneEdges : laneSearchEdges;
    // Every other search is as long as it may be, the first included: that is where most is to be gained.
    const span = Math.min(edges, most, this.searches++ % 2 ? 3 + problem.random.index(edges) : edges);
    // In flight it is the stretch just ahead that cannot wait.
    const fork =
      this.settings.favoursNearTerm && problem.random.index(4) > 0 ? 0 : problem.random.index(edges - span + 1);
    // Lanes know nothing of gates.
    if (path[fork].nextGate !== path[fork + span].nextGate) return false;
    const [from, to] = [path[fork].state, path[fork + span].state];
    const points = searchLanes(problem, from, to);
    if (!points?.some((point) => this.beyondObstacle(path, point))) return false;
    return this.deformer.tryDetour(path, fork, new Route(points), fork + span);
  }

  /** The nearest point of the path, if an obstacle lies between it and another. */
  private beyondObstacle(path: readonly TreeNode[], other: Vec3): PathPoint | undefined {
    this.problem.meter.add(WORK.iteration);
    const nearest = nearestOnPath(path, other);
    const point = pointOn(path[nearest.index].edge, nearest.time);
    return this.problem.space.isSegmentFree(other, point) ? undefined : nearest;
  }
}
