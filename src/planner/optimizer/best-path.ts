import type { Problem } from '../space/problem.js';
import type { Tree, TreeNode } from '../std-trees/tree.js';
import { stateAt } from '../trajectory/edge.js';
import { knotInterval, knotsOf, type Knot } from '../trajectory/knots.js';
import { WorkShare, type PathImprover } from './improver.js';
import type { PathDeformer } from './path-deformer.js';
import { PATH_DEFORMATION } from './tuning.js';

/** Knots at equal times along the edges of some nodes. */
function respaced(nodes: readonly TreeNode[], interval: number): Knot[] {
  const total = nodes.reduce((sum, node) => sum + node.edge[0], 0);
  const parts = Math.max(2, Math.round(total / interval));
  const duration = total / parts;
  const knots: Knot[] = [];
  for (let part = 1, i = 0, time = duration; part < parts; part++, time += duration) {
    while (time > nodes[i].edge[0]) time -= nodes[i++].edge[0];
    knots.push({ state: stateAt(nodes[i].edge, time), duration });
  }
  return [...knots, { state: nodes[nodes.length - 1].state, duration }];
}

/** Deforms all the nodes of the best path together: at once when it has changed, and now and then with new nodes. */
export class BestPathImprover implements PathImprover {
  /** The best path as it was when last deformed. */
  private converged = new Set<TreeNode>();
  private readonly share: WorkShare;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly deformer: PathDeformer,
  ) {
    this.share = new WorkShare(problem.meter, 'deformation', PATH_DEFORMATION.share);
  }

  improve(path: readonly TreeNode[]): boolean {
    const isChanged = path.some((node) => node.parent && !this.converged.has(node));
    if (!isChanged && !this.share.isDue) return false;
    const goal = path[path.length - 1];
    const before = goal.cost;
    this.share.run(() => this.deform(path, isChanged));
    if (!this.problem.meter.isSpent() && goal.cost > 0.98 * before) this.converged = new Set(this.tree.pathTo(goal));
    return true;
  }

  /** Makes the path due if a surface has come too near its next edges. */
  review(path: readonly TreeNode[]): void {
    const { risk, rho } = this.problem;
    const ahead = path.slice(1, PATH_DEFORMATION.reviewedEdges + 1).map((node) => node.edge);
    if (risk.along(ahead, 'clearance') > PATH_DEFORMATION.toleratedRisk * rho) this.converged.clear();
  }

  /** Of a long path, only a stretch. */
  private deform(path: readonly TreeNode[], keepNodes: boolean): void {
    const { random, limits } = this.problem;
    const { window } = PATH_DEFORMATION;
    const first = path.length > window + 1 ? random.index(path.length - window) : 0;
    const stretch = path.slice(first, first + window + 1);
    const nodes = stretch.slice(1);
    const knots = keepNodes ? knotsOf(nodes) : respaced(nodes, random.between(0.55, 1.1) * knotInterval(limits));
    this.deformer.tryInstead(stretch, knots, 'clearance');
  }
}
