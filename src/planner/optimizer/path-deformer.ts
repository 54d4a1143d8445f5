import { edgeCost, toPiece, type Edge } from '../trajectory/edge.js';
import { areValid, patchEdges, type Patch } from '../trajectory/patch.js';
import type { Problem } from '../space/problem.js';
import { riskAlong, type Wariness } from '../space/risk.js';
import type { Tree, TreeNode } from '../std-trees/tree.js';
import { chainPatch, knotInterval, type Knot } from '../trajectory/knots.js';
import { BUFFER } from './edge-model.js';
import { GaussNewton, type Stage } from './gauss-newton.js';

/** Soft penalties move a path far in few steps; stiff ones bring it inside the limits. */
const STAGES: readonly Stage[] = [
  { stiffness: 8, onset: 0.995, buffer: BUFFER, steps: 10, tolerance: 3e-3 },
  { stiffness: 50, onset: 0.995, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
  { stiffness: 300, onset: 0.995, buffer: BUFFER, steps: 8, tolerance: 3e-4 },
  { stiffness: 1500, onset: 0.993, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
  { stiffness: 4000, onset: 0.975, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
];
/** A draft aims well inside the constraints, so that even soft penalties soon make it valid. */
const DRAFT_STAGES: readonly Stage[] = [
  { stiffness: 12, onset: 0.9, buffer: 0.14, steps: 6, tolerance: 1e-2 },
  { stiffness: 50, onset: 0.95, buffer: 0.07, steps: 6, tolerance: 1e-2 },
  { stiffness: 300, onset: 0.97, buffer: BUFFER, steps: 8, tolerance: 1e-2 },
  { stiffness: 1500, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
  { stiffness: 4000, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
];

/** A smaller share of the cost is not worth changing the tree for. */
const LEAST_GAIN = 1e-4;

export interface PathAttempt {
  /** The knots are nearly right already, so the soft stages are skipped. */
  warm?: boolean;
  /** Any valid result will do for now, so it is checked after every step. */
  draft?: boolean;
  /** Which of its risks count towards `toBeat`. */
  wariness?: Wariness;
  /** It fails unless it costs less than this. */
  toBeat?: number;
}

/** Deforms all the nodes of a path together, and grafts the result into the tree if it passes the check. */
export class PathDeformer {
  private readonly optimizer: GaussNewton;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
  ) {
    this.optimizer = new GaussNewton(problem);
  }

  /** The knots lead from one node to another, the last of them being `to`'s state. */
  tryPath(from: TreeNode, knots: readonly Knot[], to: TreeNode, attempt: PathAttempt): boolean {
    const { problem } = this;
    const patch = chainPatch(from.state, knots, knotInterval(problem), !!problem.viewpoint && from === this.tree.root);
    const before = problem.onDeformation && patchEdges(patch);
    const edges = problem.settings.deform === 'none' ? this.checked(patch) : this.deform(patch, attempt);
    const cost = edges?.reduce((sum, edge) => sum + edgeCost(edge, problem.settings.rho), 0) ?? Infinity;
    const kept =
      edges !== undefined &&
      cost + (attempt.wariness ? riskAlong(problem, edges, attempt.wariness) : 0) < (attempt.toBeat ?? Infinity);
    if (before) problem.onDeformation?.({ before: before.map(toPiece), after: patchEdges(patch).map(toPiece), kept });
    if (kept) this.graft(from, patch, edges, to);
    return kept;
  }

  /** Tries the knots in place of a stretch of the best path, from its first node to its last. */
  tryInstead(stretch: readonly TreeNode[], knots: readonly Knot[], wariness: Wariness): boolean {
    const [from, to] = [stretch[0], stretch[stretch.length - 1]];
    const risk = riskAlong(
      this.problem,
      stretch.slice(1).map((node) => node.edge),
      wariness,
    );
    return this.tryPath(from, knots, to, { toBeat: (to.cost - from.cost + risk) * (1 - LEAST_GAIN), wariness });
  }

  /** Adds a checked chain as new nodes. What it replaces stays only where other branches hang from it. */
  graft(from: TreeNode, { states }: Pick<Patch, 'states'>, edges: readonly Edge[], to: TreeNode): void {
    const { tree } = this;
    let replaced = to.parent;
    let parent = from;
    edges.forEach((edge, i) => {
      const node = i === edges.length - 1 ? to : tree.add(states[i + 1]);
      tree.connect(node, parent, edge);
      parent = node;
    });
    while (replaced && replaced !== tree.root && replaced.children.length === 0) {
      const next: TreeNode | undefined = replaced.parent;
      tree.remove(replaced);
      replaced = next;
    }
  }

  private deform(patch: Patch, { warm = false, draft = false, toBeat = Infinity }: PathAttempt): Edge[] | undefined {
    const { optimizer, problem } = this;
    const stages = draft ? DRAFT_STAGES : STAGES;
    let edges: Edge[] | undefined;
    const isValid = (): boolean => (edges = this.checked(patch)) !== undefined;
    for (let i = warm ? 2 : 0; i < stages.length; i++) {
      const objective = optimizer.minimize(patch, stages[i], draft ? isValid : undefined);
      // To first order, meeting the constraints costs twice their quadratic penalty.
      if (objective + optimizer.penalty > toBeat * (i === 0 ? 1.03 : 1.01)) return undefined;
      if (edges || ((draft || i >= 2) && isValid())) return edges;
      const isStuck = i > 0 && optimizer.penalty > 0.3 * objective;
      if (isStuck || problem.meter.isSpent()) break;
    }
    return undefined;
  }

  private checked(patch: Patch): Edge[] | undefined {
    const edges = patchEdges(patch);
    return areValid(this.problem, edges) ? edges : undefined;
  }
}
