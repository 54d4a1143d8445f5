import type { Route } from '../guide/route.js';
import { WORK } from '../meter.js';
import type { PlannerSettings } from '../settings.js';
import type { Problem } from '../space/problem.js';
import type { RiskTerms } from '../space/risk.js';
import { edgesOf, type Tree, type TreeNode } from '../std-trees/tree.js';
import { edgeCost, speedOf, toPiece, type Edge } from '../trajectory/edge.js';
import { gatesPassed } from '../trajectory/gates.js';
import { chainPatch, knotInterval, knotsOf, type Knot } from '../trajectory/knots.js';
import { patchEdges, type Patch } from '../trajectory/patch.js';
import { canSlowDown, leastSlowDown, slowDown } from '../trajectory/slow-down.js';
import type { MapTuning } from '../tuning.js';
import type { DeformationListener } from '../types.js';
import { GaussNewton } from './gauss-newton/gauss-newton.js';
import { cruiseKnots } from './time-allocation.js';
import {
  FEASIBILITY_ROUNDS,
  OPTIMALITY_ROUNDS,
  PATH_DEFORMATION,
  POLISHING_ROUNDS,
  SEEDING,
  SETTING_OFF_ROUNDS,
  TIGHT_ROUNDS,
} from './tuning.js';

/** `dearer`: it would not beat the cost given. `invalid`: it might, but could not be brought inside the constraints. */
export type PathOutcome = 'kept' | 'dearer' | 'invalid';

export interface PathAttempt {
  /** The knots are nearly right already, so the soft rounds are skipped. */
  warm?: boolean;
  /** Any valid result will do for now, so it is checked after every step. */
  feasibleOnly?: boolean;
  /** It runs through a tight gap: nodes and samples lie closer, and any valid result that is cheap enough will do. */
  isTight?: boolean;
  /** It is deformed for as long as that gains anything. */
  polishes?: boolean;
  /** Which of its risks count towards `toBeat`. */
  risks?: RiskTerms;
  /** It fails unless it costs less than this. */
  toBeat?: number;
}

export type PathDeformerSettings = Pick<PlannerSettings, 'deform'> & Pick<MapTuning, 'favoursNearTerm'>;

/** Deforms all the nodes of a path together, and grafts the result into the tree if it passes the check. */
export class PathDeformer {
  /** Made when it is first needed: a first plan may do without. */
  private optimizer: GaussNewton | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    private readonly tree: Tree,
    private readonly settings: PathDeformerSettings,
    private readonly listener?: DeformationListener,
  ) {}

  /** The knots lead from one node to another, the last of them being `to`'s state. Returns whether it was kept. */
  tryPath(from: TreeNode, knots: readonly Knot[], to: TreeNode, attempt: PathAttempt): boolean {
    return this.attempt(from, knots, to, attempt) === 'kept';
  }

  /** Tries the knots in place of a stretch of the best path, from its first node to its last. */
  tryInstead(
    stretch: readonly TreeNode[],
    knots: readonly Knot[],
    risks: RiskTerms,
    how: Pick<PathAttempt, 'warm' | 'isTight' | 'polishes'> = {},
  ): PathOutcome {
    const [from, to] = [stretch[0], stretch[stretch.length - 1]];
    const risk = this.problem.risk.along(
      stretch.slice(1).map((node) => node.edge),
      risks,
    );
    return this.attempt(from, knots, to, {
      toBeat: (to.cost - from.cost + risk) * (1 - PATH_DEFORMATION.leastGain),
      risks,
      ...how,
    });
  }

  /** Tries a route from a path's node `fork` to its node `rejoin`. With an `allowance` it may be that much dearer. */
  tryDetour(path: readonly TreeNode[], fork: number, route: Route, rejoin: number, allowance?: number): boolean {
    const first = Math.max(0, fork - PATH_DEFORMATION.context);
    const last = Math.min(path.length - 1, rejoin + PATH_DEFORMATION.context);
    if (last - first > PATH_DEFORMATION.window) return false;
    const knots = [
      ...knotsOf(path.slice(first + 1, fork + 1)),
      ...cruiseKnots(this.problem, path[fork].state, route, path[rejoin].state, 1),
      ...knotsOf(path.slice(rejoin + 1, last + 1)),
    ];
    const stretch = path.slice(first, last + 1);
    if (allowance === undefined) return this.tryInstead(stretch, knots, 'visibility', { polishes: true }) === 'kept';
    const toBeat = allowance * stretch.slice(1).reduce((sum, node) => sum + node.edgeCost, this.problem.rho / 2);
    return this.tryPath(path[first], knots, path[last], { toBeat });
  }

  /** To movers, of the path from the root to a node. */
  exposureTo(node: TreeNode): number {
    return this.problem.forecast.exposure(edgesOf(this.tree.pathTo(node)));
  }

  /** The same for knots that are not to be deformed. */
  tryAsLaid(from: TreeNode, knots: readonly Knot[], to: TreeNode): boolean {
    const states = [from.state, ...knots.map((knot) => knot.state)];
    const links = knots.map(({ duration }, i) => ({ from: i, to: i + 1, duration, weight: 1 }));
    const patch = { states, links, free: [], gates: this.tree.gatesBetween(from, to) };
    const edges = knots.length > 0 ? this.checked(patch) : undefined;
    if (edges) this.graft(from, patch, edges, to);
    return edges !== undefined;
  }

  private attempt(from: TreeNode, knots: readonly Knot[], to: TreeNode, asked: PathAttempt): PathOutcome {
    const { problem, settings } = this;
    const attempt = problem.forecast.isEmpty ? asked : this.amongMovers(from, to, asked);
    const patch = chainPatch(
      from.state,
      knots,
      knotInterval(problem.limits) * (attempt.isTight ? PATH_DEFORMATION.tightInterval : 1),
      settings.favoursNearTerm && from === this.tree.root,
    );
    patch.gates = this.tree.gatesBetween(from, to);
    patch.begins = from.time;
    const before = this.listener && patchEdges(patch);
    const edges = settings.deform === 'none' ? (this.checked(patch) ?? 'invalid') : this.deform(patch, attempt);
    const outcome =
      typeof edges === 'string'
        ? edges
        : this.costOf(edges, from.time, attempt.risks) < (attempt.toBeat ?? Infinity)
          ? 'kept'
          : 'dearer';
    if (before)
      this.listener?.({ before: before.map(toPiece), after: patchEdges(patch).map(toPiece), kept: outcome === 'kept' });
    if (outcome === 'kept') this.graft(from, patch, edges as Edge[], to);
    return outcome;
  }

  private costOf(edges: readonly Edge[], begins: number, risks: RiskTerms | undefined): number {
    const { rho, risk, forecast } = this.problem;
    return (
      edges.reduce((sum, edge) => sum + edgeCost(edge, rho), forecast.exposure(edges, begins)) +
      (risks ? risk.along(edges, risks) : 0)
    );
  }

  /** Adds a checked chain as new nodes. What it replaces stays only where other branches hang from it. */
  private graft(from: TreeNode, { states }: Patch, edges: readonly Edge[], to: TreeNode): void {
    const { tree } = this;
    let replaced = to.parent;
    let parent = from;
    const passed = gatesPassed(edges, tree.gatesBetween(from, to)) as number[];
    edges.forEach((edge, i) => {
      const node = i === edges.length - 1 ? to : tree.add(states[i + 1], from.nextGate + passed[i]);
      tree.connect(node, parent, edge, this.problem.meter.source);
      parent = node;
    });
    while (replaced && replaced !== tree.root && replaced.children.length === 0) {
      const next: TreeNode | undefined = replaced.parent;
      tree.remove(replaced);
      replaced = next;
    }
  }

  /** The way that is to be beaten costs its exposure too. Where there is none, a dodge may cost what it must. */
  private amongMovers(from: TreeNode, to: TreeNode, attempt: PathAttempt): PathAttempt {
    const { toBeat = Infinity } = attempt;
    if (!to.isReachable) return { ...attempt, toBeat: Infinity };
    return { ...attempt, toBeat: toBeat + this.exposureTo(to) - this.exposureTo(from) };
  }

  private deform(
    patch: Patch,
    { warm = false, feasibleOnly = false, isTight = false, polishes = false, toBeat = Infinity }: PathAttempt,
  ): Edge[] | 'dearer' | 'invalid' {
    const { problem } = this;
    const isTemporal = this.settings.deform === 'spatio-temporal';
    const optimality = polishes ? POLISHING_ROUNDS : OPTIMALITY_ROUNDS;
    const feasibility = speedOf(patch.states[0]) === 0 ? SETTING_OFF_ROUNDS : FEASIBILITY_ROUNDS;
    const rounds = isTight ? TIGHT_ROUNDS : feasibleOnly ? feasibility : optimality;
    const maySlow = feasibleOnly && isTemporal && problem.forecast.isEmpty && canSlowDown(patch);
    let edges = maySlow ? this.checkedSlower(patch) : undefined;
    if (edges) return edges;
    const optimizer = (this.optimizer ??= new GaussNewton(problem, isTemporal));
    const isValid = (): boolean => (edges = maySlow ? this.checkedSlower(patch) : this.checked(patch)) !== undefined;
    for (let i = warm ? 2 : 0; i < rounds.length; i++) {
      const objective = optimizer.minimize(patch, rounds[i], feasibleOnly ? isValid : undefined);
      // To first order, meeting the constraints costs twice their quadratic penalty.
      if (objective + optimizer.penalty > toBeat * (i === 0 ? 1.03 : 1.01))
        return optimizer.penalty > PATH_DEFORMATION.snagged * objective ? 'invalid' : 'dearer';
      if (!edges && (feasibleOnly || isTight || i >= 2)) isValid();
      if (edges) return edges;
      const isStuck = i > 0 && optimizer.penalty > 0.3 * objective;
      if (isStuck || problem.meter.isSpent()) break;
    }
    return 'invalid';
  }

  /** A curve that is clear needs no more deforming to meet the limits, if it may be flown a little slower. */
  private checkedSlower(patch: Patch): Edge[] | undefined {
    const { checker, limits, meter } = this.problem;
    const edges = patchEdges(patch);
    if (!edges.every((edge) => checker.isClear(edge))) return undefined;
    meter.add(edges.length * WORK.limitCheck);
    const factor = leastSlowDown(edges, limits, SEEDING.slowDowns);
    if (factor === undefined) return undefined;
    slowDown(patch, factor);
    return this.checked(patch);
  }

  private checked(patch: Patch): Edge[] | undefined {
    const edges = patchEdges(patch);
    return this.problem.checker.areValid(edges) && gatesPassed(edges, patch.gates ?? []) ? edges : undefined;
  }
}
