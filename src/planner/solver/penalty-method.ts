import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { MIN_DURATION, type Edge } from '../trajectory/edge.js';
import { passesGates } from '../trajectory/gates.js';
import { partOf, patchEdges, type Patch } from '../trajectory/patch.js';
import { canSlowDown, leastSlowDown, slowDown } from '../trajectory/slow-down.js';
import { GaussNewton } from './gauss-newton.js';
import { PENALTY_METHOD, PENALTY_ROUNDS } from './tuning.js';

/**
 * How far a chain is deformed. `feasible`: until it is valid. `tight`: the same, through a gap with next to no room.
 * `optimal`: until it has converged. `warm`: the same, from a guess that is nearly right. `polished`: while that gains anything.
 */
export type Aim = 'feasible' | 'tight' | 'optimal' | 'warm' | 'polished';

/** Why a chain is of no use. `dearer`: it would not beat the cost given. `invalid`: it might, but breaks a constraint. */
export type Failure = 'dearer' | 'invalid';

/** How far a solver has got with a patch: the round of penalties that is next, and whether the budget cut it short there. */
export interface Progress {
  round: number;
  isCutShort: boolean;
}

/** Deforms all the nodes of a chain together, by rounds of Gauss–Newton with ever stiffer penalties. */
export class PenaltyMethod {
  /** Made when it is first needed: a first plan may do without. */
  private gaussNewton: GaussNewton | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    private readonly isTemporal: boolean,
  ) {}

  /** Changes the patch, and returns its edges once they pass the check. It gives up if they will cost over `ceiling`. */
  solve(
    patch: Patch,
    aim: Aim,
    ceiling: number,
    progress: Progress = { round: 0, isCutShort: false },
  ): Edge[] | Failure {
    const maySlow = aim === 'feasible' && this.isTemporal && canSlowDown(patch);
    let edges: Edge[] | undefined;
    const isValid = (): boolean => (edges = maySlow ? this.checkedSlower(patch) : this.checked(patch)) !== undefined;
    progress.isCutShort = false;
    if (maySlow && isValid()) return edges!;
    const solver = (this.gaussNewton ??= new GaussNewton(this.problem, this.isTemporal));
    if (maySlow && progress.round === 0 && this.freeStretches(patch, solver) && isValid()) return edges!;
    for (const rounds = PENALTY_ROUNDS[maySlow ? 'fromRest' : aim]; progress.round < rounds.length; progress.round++) {
      const [i, round] = [progress.round, rounds[progress.round]];
      const value = solver.minimize(patch, round, aim === 'feasible' ? isValid : undefined, i > 0);
      const isSoft = round.stiffness < PENALTY_METHOD.checkedFrom;
      progress.isCutShort = !edges && this.problem.meter.isSpent();
      // To first order, meeting the constraints costs twice their quadratic penalty.
      if (value + solver.penalty > ceiling * (i === 0 && isSoft ? 1.03 : 1.01))
        return solver.penalty > PENALTY_METHOD.snagged * value ? 'invalid' : 'dearer';
      if (edges || ((aim === 'feasible' || aim === 'tight' || !isSoft) && isValid())) return edges!;
      const isStuck = (i > 0 || !isSoft) && solver.penalty > PENALTY_METHOD.stuck * value;
      if (isStuck || progress.isCutShort) break;
    }
    return 'invalid';
  }

  /** The edges of a chain as it stands, if they pass the check. */
  checked(patch: Patch): Edge[] | undefined {
    const edges = patchEdges(patch);
    return this.problem.checker.areValid(edges) && passesGates(edges, patch.gates ?? []) ? edges : undefined;
  }

  /** Most of a first guess is clear, so only the stretches round its blocked edges are deformed. False if one stays blocked. */
  private freeStretches(patch: Patch, solver: GaussNewton): boolean {
    const { checker } = this.problem;
    const isBlocked = patchEdges(patch).map((edge) => !checker.isClear(edge));
    for (let first = isBlocked.indexOf(true), end; first >= 0; first = isBlocked.indexOf(true, end)) {
      end = first + 1;
      while (isBlocked[end] || isBlocked[end + 1]) end++;
      const begin = Math.max(0, first - 1);
      const part = partOf(patch, begin, Math.min(isBlocked.length, end + 1));
      let isClear = false;
      const isDone = (): boolean => (isClear = patchEdges(part).every((edge) => checker.isClear(edge)));
      solver.minimize(part, PENALTY_ROUNDS.fromRest[0], isDone);
      part.links.forEach(({ duration }, i) => (patch.links[begin + i].duration = duration));
      if (!isClear) return false;
    }
    return isBlocked.includes(true);
  }

  /** A curve that is clear needs no more deforming to meet the limits, if it may be flown a little slower. */
  private checkedSlower(patch: Patch): Edge[] | undefined {
    const { checker, limits, meter } = this.problem;
    const edges = patchEdges(patch);
    if (!edges.every((edge) => checker.isClear(edge))) return undefined;
    meter.add(edges.length * WORK.limitCheck);
    const factor = leastSlowDown(edges, limits, PENALTY_METHOD.slowDowns);
    if (factor === undefined) return undefined;
    slowDown(patch, factor);
    const slower = patchEdges(patch);
    return slower.every((edge) => edge[0] >= MIN_DURATION) && passesGates(slower, patch.gates ?? [])
      ? slower
      : undefined;
  }
}
