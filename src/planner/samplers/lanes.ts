import { distance, type Vec3 } from '../../math/vec3.js';
import { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import type { SearchSettings } from '../settings.js';
import { detourChain } from '../std-trees/completion.js';
import type { Tree, TreeNode } from '../std-trees/tree.js';
import { pointOn, positionOf } from '../trajectory/edge.js';
import { searchLanes } from './lane-search.js';
import type { Need, Sampler, Samples } from './sampler.js';
import { LANE_SEARCH } from './tuning.js';

/** The point of a path that is about nearest to another. */
function nearestOn(path: readonly TreeNode[], point: Vec3): Vec3 {
  const gaps = path.map((node) => distance(positionOf(node.state), point));
  const closest = gaps.indexOf(Math.min(...gaps));
  return path
    .slice(Math.max(1, closest), closest + 2)
    .flatMap(({ edge }) => [0, 1, 2, 3, 4, 5, 6].map((sixth) => pointOn(edge, (edge[0] * sixth) / 6)))
    .reduce((best, other) => (distance(other, point) < distance(best, point) ? other : best));
}

/** Proposes the straightest way that a lane search finds between two nodes of the best branch. */
export class Lanes implements Sampler {
  readonly name = 'lanes';
  readonly share = LANE_SEARCH.share;
  private searches = 0;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly settings: Pick<SearchSettings, 'laneEdges' | 'favoursNearTerm'>,
  ) {}

  need(): Need | undefined {
    return this.tree.isSolved ? 'routine' : undefined;
  }

  *propose(): Samples {
    const { problem, settings } = this;
    const { random, space, meter } = problem;
    const path = this.tree.bestBranch;
    const edges = path.length - 1;
    const most = settings.laneEdges[(this.searches >> 1) % settings.laneEdges.length];
    // Every other search is as long as it may be, the first included: that is where most is to be gained.
    const span = Math.min(edges, most, this.searches++ % 2 ? 3 + random.index(edges) : edges);
    const fork = settings.favoursNearTerm && random.index(4) > 0 ? 0 : random.index(edges - span + 1);
    // Lanes run straight, so they end before the next gate.
    const rejoin = path.findLastIndex(({ nextGate }, i) => i <= fork + span && nextGate === path[fork].nextGate);
    const points = searchLanes(problem, path[fork].state, path[rejoin].state);
    // One that stays in sight of the branch would be deformed back into it.
    const isHidden = (point: Vec3): boolean => {
      meter.add(WORK.iteration);
      return !space.isSegmentFree(point, nearestOn(path, point));
    };
    if (points?.some(isHidden)) yield detourChain(problem, path, { fork, rejoin, route: new Route(points) });
  }
}
