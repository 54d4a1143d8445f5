import type { Problem } from '../space/problem.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { durationOf } from '../trajectory/chain.js';
import { speedOf, stateAt } from '../trajectory/edge.js';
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
  /** The nodes that deformation has done what it can for. */
  private converged = new WeakSet<TreeNode>();
  /** In knot intervals. It shrinks when a stretch is too hard, or too long for a tick, and grows back. */
  private window: number = PATH_DEFORMATION.window;
  private readonly share: WorkShare;
  private readonly stopShare: WorkShare;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly deformer: PathDeformer,
  ) {
    this.share = new WorkShare(problem.meter, 'deformation', PATH_DEFORMATION.share);
    this.stopShare = new WorkShare(problem.meter, 'deformation', PATH_DEFORMATION.stopShare);
  }

  improve(path: readonly TreeNode[]): boolean {
    const changed = this.firstChanged(path);
    if (changed < 0 && !this.share.isDue) return this.smoothStop(path);
    this.share.run(() => this.deform(path, changed));
    return true;
  }

  isPressed(path: readonly TreeNode[]): boolean {
    return this.firstChanged(path) >= 0;
  }

  /** Makes the path due if a surface has come too near its next edges. */
  review(path: readonly TreeNode[]): void {
    const { risk, rho } = this.problem;
    const ahead = path.slice(1, PATH_DEFORMATION.reviewedEdges + 1).map((node) => node.edge);
    if (risk.along(ahead, 'clearance') > PATH_DEFORMATION.toleratedRisk * rho) this.converged = new WeakSet();
  }

  /** Tries the stretch round a stop on the way again, by preference the next, with other nodes and another length. */
  private smoothStop(path: readonly TreeNode[]): boolean {
    if (!this.stopShare.isDue) return false;
    const { random, limits } = this.problem;
    const stops = path.slice(1, -1).filter(({ state }) => speedOf(state) < PATH_DEFORMATION.crawl * limits.velocity);
    if (stops.length === 0) return false;
    const at = path.indexOf(stops[Math.min(random.index(stops.length), random.index(stops.length))]);
    const stretch = path.slice(Math.max(0, at - 1 - random.index(3)), at + 2 + random.index(3));
    const isTight = random.index(2) === 0;
    const interval = random.between(0.5, 1) * knotInterval(limits) * (isTight ? PATH_DEFORMATION.tightInterval : 1);
    this.stopShare.run(() =>
      this.deformer.tryInstead(stretch, respaced(stretch.slice(1), interval), 'clearance', { isTight }),
    );
    return true;
  }

  private firstChanged(path: readonly TreeNode[]): number {
    return path.findIndex((node) => node.parent && !this.converged.has(node));
  }

  /** The stretch from just before node `changed`, or, if that is −1, any stretch with new nodes. */
  private deform(path: readonly TreeNode[], changed: number): void {
    const { random, limits } = this.problem;
    const { window, leastWindow, context, convergedGain } = PATH_DEFORMATION;
    const interval = knotInterval(limits);
    const stretch = stretchOf(
      path,
      changed < 0 ? random.index(path.length - 1) : Math.max(0, changed - context),
      this.window * interval,
    );
    const [nodes, end] = [stretch.slice(1), stretch[stretch.length - 1]];
    const [before, cost] = [end.cost, end.cost - stretch[0].cost];
    const knots = changed < 0 ? respaced(nodes, random.between(0.55, 1.1) * interval) : knotsOf(nodes);
    let outcome = this.deformer.tryInstead(stretch, knots, 'clearance', { polishes: changed < 0 });
    // A path comes to rest on its way only where no smooth one could be laid.
    const stops = outcome !== 'kept' && nodes.slice(0, -1).some(({ state }) => speedOf(state) === 0);
    if (stops && this.window <= leastWindow)
      outcome = this.deformer.tryInstead(stretch, knotsOf(nodes), 'clearance', { isTight: true });
    if ((outcome === 'invalid' || stops) && changed >= 0 && this.window > leastWindow) {
      this.window = Math.max(leastWindow, Math.min(this.window, durationOf(edgesOf(stretch)) / interval) / 2);
      return;
    }
    if (outcome !== 'invalid' && !stops) this.window = Math.min(window, 1.25 * this.window);
    if (before - end.cost > convergedGain * cost) return;
    for (let node = end; node !== stretch[0]; node = node.parent as TreeNode) this.converged.add(node);
  }
}

/** The nodes from `first` on that take up to this long (s), and earlier ones if time is left. At least three edges. */
function stretchOf(path: readonly TreeNode[], first: number, duration: number): TreeNode[] {
  let [begin, end, left] = [first, first + 1, duration];
  const fits = (node: TreeNode): boolean => (left -= node.edge[0]) >= 0 || end - begin <= 3;
  while (end < path.length && fits(path[end])) end++;
  while (begin > 0 && fits(path[begin])) begin--;
  return path.slice(begin, end);
}
