import { SkylineSystem } from '../../math/skyline.js';
import { clamp, length3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import { BEGINNING, EDGE_VARIABLES, EdgeModel, TIME, type EdgeSetting } from '../objective/edge-model.js';
import type { Problem } from '../objective/problem.js';
import { CLEARANCE } from '../objective/tuning.js';
import { MIN_DURATION } from '../trajectory/edge.js';
import { passagesOf } from '../trajectory/gates.js';
import { patchEdges, type Patch } from '../trajectory/patch.js';
import { settingsOf } from './edge-settings.js';
import { GAUSS_NEWTON, type PenaltyRound } from './tuning.js';

const FIXED = -1;

/** Damped Gauss–Newton on a chain. Each edge couples only its two ends, so a step along a path takes linear time. */
export class GaussNewton {
  /** The part of the last objective that came from broken constraints. */
  penalty = 0.5;
  private damping = 0.5;
  private readonly model: EdgeModel;
  private readonly system = new SkylineSystem();
  private gradient = new Float64Array(0);
  private step = new Float64Array(0);
  /** The values before a step, in the variables' order. */
  private origin = new Float64Array(0);
  private stateColumns: number[] = [];
  private timeColumns: number[] = [];
  private settings: EdgeSetting[] = [];
  private readonly columns = new Int32Array(TIME + 1);

  constructor(
    private readonly problem: Problem,
    private readonly isTemporal: boolean,
  ) {
    this.model = new EdgeModel(problem);
  }

  /** Returns the objective at which it ends. `isDone` is asked after each step. A later round goes on with the damping. */
  minimize(patch: Patch, round: PenaltyRound, isDone?: () => boolean, isLater = false): number {
    this.settings = settingsOf(patch, this.problem.forecast, round.sampleSpacing ?? CLEARANCE.sampleSpacing);
    this.layOut(patch);
    this.model.setPenalties(round);
    this.damping = isLater ? Math.max(1, this.damping) : 1;
    let value = this.evaluate(patch, true);
    for (let count = 0; count < round.steps && !this.problem.meter.isSpent(); count++) {
      if (count > 0) value = this.evaluate(patch, true);
      const before = value;
      const { penalty } = this;
      let length = this.findStep(patch);
      if (length === 0) break;
      let tries = 0;
      for (; tries < 6; tries++, length *= 0.35) {
        this.move(patch, length);
        value = this.evaluate(patch, false);
        if (value < before) break;
      }
      if (tries === 6) {
        this.move(patch, 0);
        this.penalty = penalty;
        return before;
      }
      if (isDone?.()) break;
      this.damping = clamp(this.damping * (tries === 0 ? 0.4 : 2 * tries), ...GAUSS_NEWTON.dampings);
      // A step that had to be shortened says little: the next, with more damping, often gains more.
      if (tries === 0 && before - value < round.tolerance * before * Math.max(length, 0.1)) break;
    }
    return value;
  }

  /** Returns the share of the step that can be trusted. Where that is small, one wild node would hold up all the others. */
  private findStep(patch: Patch): number {
    const { leastTrusted, redampings, growth } = GAUSS_NEWTON;
    if (!this.solveStep(patch, this.damping)) return 0;
    for (let n = 0; n < redampings && this.trustedLength(patch) < leastTrusted; n++) {
      this.solveStep(patch, (growth - 1) * this.damping);
      this.damping *= growth;
    }
    return this.trustedLength(patch);
  }

  /** Numbers the variables so that those which share an edge lie close together. Movers couple the first links. */
  private layOut({ states, free, links }: Patch): void {
    const coupled = this.settings.findLastIndex(({ movers }) => movers.length > 0) + 1;
    const firstColumns: number[] = [];
    this.stateColumns = states.map(() => FIXED);
    this.timeColumns = links.map(({ from, to }, index) => {
      const first = index < coupled && this.isTemporal ? 0 : free[from] ? this.stateColumns[from] : firstColumns.length;
      const column = this.isTemporal ? firstColumns.push(first) - 1 : FIXED;
      if (free[to]) {
        this.stateColumns[to] = firstColumns.length;
        for (let i = 0; i < 9; i++) firstColumns.push(first);
      }
      return column;
    });
    this.system.reshape(firstColumns);
    if (this.gradient.length < firstColumns.length) {
      this.gradient = new Float64Array(2 * firstColumns.length);
      this.step = new Float64Array(2 * firstColumns.length);
      this.origin = new Float64Array(2 * firstColumns.length);
    }
  }

  /** Anew at each step, since nodes slide along the path. */
  private assignGates(patch: Patch): void {
    const { gates = [] } = patch;
    if (gates.length === 0) return;
    for (const setting of this.settings) setting.gates = [];
    this.problem.meter.add(3 * gates.length * WORK.gate);
    passagesOf(patchEdges(patch), gates, GAUSS_NEWTON.gateCapture).forEach(({ index }, i) =>
      this.settings[index].gates.push(gates[i]),
    );
  }

  private evaluate(patch: Patch, derive: boolean): number {
    const { states, links } = patch;
    if (derive) {
      this.assignGates(patch);
      this.system.clear();
      this.gradient.fill(0, 0, this.system.size);
    }
    let value = 0;
    this.penalty = 0;
    for (let i = 0, time = patch.begins ?? 0; i < links.length; time += links[i++].duration) {
      const { from, to, duration } = links[i];
      value += this.model.evaluate(states[from], states[to], duration, time, this.settings[i], derive);
      this.penalty += this.model.penalty;
      if (derive) this.assemble(this.stateColumns[from], this.stateColumns[to], this.timeColumns[i]);
      if (derive && this.isTemporal && this.model.gradient[BEGINNING] !== 0) this.assembleBeginning(patch, i);
    }
    return value;
  }

  /** An edge's beginning changes with each earlier duration, in proportion. It follows `assemble`, for the columns. */
  private assembleBeginning({ links }: Patch, index: number): void {
    const { columns, timeColumns } = this;
    const { values, rowOffset } = this.system;
    const row = this.model.hessian.subarray(BEGINNING * EDGE_VARIABLES);
    this.problem.meter.add(2 * WORK.curvatureTerm);
    for (let i = 0; i < index; i++) {
      const [column, { duration }] = [timeColumns[i], links[i]];
      this.gradient[column] += duration * this.model.gradient[BEGINNING];
      for (let a = 0; a <= TIME; a++)
        if (columns[a] !== FIXED) values[rowOffset[columns[a]] + column] += duration * row[a];
      for (let k = 0; k <= i; k++)
        values[rowOffset[column] + timeColumns[k]] += duration * links[k].duration * row[BEGINNING];
    }
  }

  private assemble(fromColumn: number, toColumn: number, timeColumn: number): void {
    const { columns } = this;
    const { gradient, hessian } = this.model;
    const { values, rowOffset } = this.system;
    for (let i = 0; i < 9; i++) {
      columns[i] = fromColumn === FIXED ? FIXED : fromColumn + i;
      columns[9 + i] = toColumn === FIXED ? FIXED : toColumn + i;
    }
    columns[TIME] = timeColumn;
    for (let a = 0; a <= TIME; a++) {
      const row = columns[a];
      if (row === FIXED) continue;
      this.gradient[row] += gradient[a];
      for (let b = 0; b <= a; b++) {
        const column = columns[b];
        if (column === FIXED) continue;
        values[row >= column ? rowOffset[row] + column : rowOffset[column] + row] += hessian[a * EDGE_VARIABLES + b];
      }
    }
  }

  /** Nodes can slide along a path at almost no cost; the damping keeps them from running away. It adds to the system. */
  private solveStep({ states, links }: Patch, damping: number): boolean {
    const { values, rowOffset, size } = this.system;
    const { origin } = this;
    const { rho } = this.problem;
    for (let i = 0; i < links.length; i++) {
      const { to, duration } = links[i];
      const time = this.timeColumns[i];
      if (time !== FIXED) {
        values[rowOffset[time] + time] += rho * (damping * duration + 0.05 / duration);
        origin[time] = duration;
      }
      const first = this.stateColumns[to];
      for (let k = 0; first !== FIXED && k < 9; k++) {
        values[rowOffset[first + k] + first + k] += damping * (k < 3 ? 0.01 : 0.001) * rho;
        origin[first + k] = states[to][k];
      }
    }
    this.problem.meter.add(size * WORK.solvedVariable);
    return this.system.solve(this.gradient, this.step);
  }

  private trustedLength({ links }: Patch): number {
    const { step } = this;
    let length = 1;
    for (let i = 0; i < links.length; i++) {
      const time = this.timeColumns[i];
      const at = this.stateColumns[links[i].to];
      if (time !== FIXED) length = Math.min(length, GAUSS_NEWTON.largestStretch / Math.abs(step[time]));
      if (at !== FIXED)
        length = Math.min(length, GAUSS_NEWTON.longestStep / length3(step[at], step[at + 1], step[at + 2]));
    }
    return length;
  }

  /** Durations change linearly, which keeps a step at the speed limit on that limit. */
  private move({ states, links }: Patch, length: number): void {
    const { step, origin } = this;
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      const time = this.timeColumns[i];
      if (time !== FIXED) link.duration = Math.max(MIN_DURATION, origin[time] * (1 - length * step[time]));
      const first = this.stateColumns[link.to];
      for (let k = 0; first !== FIXED && k < 9; k++) states[link.to][k] = origin[first + k] - length * step[first + k];
    }
  }
}
