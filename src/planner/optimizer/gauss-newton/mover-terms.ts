// A path's exposure to movers, as terms of Gauss–Newton. Every duration before a point sets when that point is
// reached, so a term pulls on all of them: this is how deformation chooses to pass earlier or later.
import { PREDICTION_TIME } from '../../../field/mover.js';
import { doubles } from '../../../math/doubles.js';
import type { SkylineSystem } from '../../../math/skyline.js';
import { WORK } from '../../meter.js';
import type { Passage } from '../../space/passage.js';
import type { Problem } from '../../space/problem.js';
import { hullBox } from '../../trajectory/bezier-bounds.js';
import { createEdge, solveEdge, stateAt, type NodeState } from '../../trajectory/edge.js';
import { hermiteWeights } from '../../trajectory/hermite.js';
import type { Patch } from '../../trajectory/patch.js';
import { MOVER_TERMS } from '../tuning.js';

/** Where the derivatives go. A negative column is that of a variable that is fixed. */
export interface Variables {
  system: SkylineSystem;
  gradient: Float64Array;
  stateColumns: readonly number[];
  timeColumns: readonly number[];
}

/** An edge's own variables: nine for each end, its duration, and then its beginning. */
const [DURATION, BEGINNING, SIZE] = [18, 19, 20];

export class MoverTerms {
  /** For each link up to the last that is exposed: the movers near it. */
  private nearby: Passage[][] = [];
  private readonly edge = createEdge();
  private readonly weights = new Float64Array(6);
  private readonly state: NodeState = doubles(9);
  private readonly row = doubles(SIZE);
  private readonly gradient = doubles(SIZE);
  private readonly hessian = doubles(SIZE * SIZE);

  constructor(private readonly problem: Pick<Problem, 'forecast' | 'meter'>) {}

  /** Chooses the movers for one round on a chain. Returns how many of its first links they couple. */
  prepare({ states, links, begins }: Patch): number {
    const { forecast } = this.problem;
    const { slack, shift } = MOVER_TERMS;
    this.nearby = [];
    if (begins === undefined || forecast.isEmpty) return 0;
    for (let i = 0, time = begins; i < links.length && time < PREDICTION_TIME + shift; time += links[i++].duration) {
      const { from, to, duration } = links[i];
      const box = hullBox(solveEdge(this.edge, states[from], states[to], duration));
      this.nearby.push(forecast.near(box, time - shift, time + duration + shift, slack));
    }
    while (this.nearby.at(-1)?.length === 0) this.nearby.pop();
    return this.nearby.length;
  }

  evaluate(patch: Patch, variables?: Variables): number {
    const { states, links, begins = 0 } = patch;
    let sum = 0;
    for (let i = 0, time = begins; i < this.nearby.length; time += links[i++].duration) {
      const [from, to] = [states[links[i].from], states[links[i].to]];
      solveEdge(this.edge, from, to, links[i].duration);
      const tell =
        variables && ((t: number, residual: number, slope: Float64Array) => this.addTerm(from, to, t, residual, slope));
      const exposure = this.problem.forecast.exposureAmong(this.nearby[i], this.edge, time, tell);
      if (variables && exposure > 0) this.assemble(patch, i, variables);
      sum += exposure;
    }
    return sum;
  }

  private addTerm(from: NodeState, to: NodeState, t: number, residual: number, slope: Float64Array): void {
    const { edge, weights, row, gradient, hessian } = this;
    this.problem.meter.add(WORK.curvatureTerm);
    hermiteWeights(0, t / edge[0], edge[0], weights);
    const state = stateAt(edge, t, this.state);
    row[DURATION] = row[BEGINNING] = 0;
    for (let axis = 0; axis < 3; axis++) {
      for (let b = 0; b < 6; b++) {
        row[3 * b + axis] = weights[b] * slope[axis];
        row[DURATION] += (b % 3) * row[3 * b + axis] * (b < 3 ? from : to)[3 * (b % 3) + axis];
      }
      row[BEGINNING] -= slope[axis] * state[3 + axis];
    }
    // The sample keeps its time, and so falls at a smaller share of a longer edge.
    row[DURATION] += t * row[BEGINNING];
    for (let a = 0; a < SIZE; a++) {
      gradient[a] += 2 * residual * row[a];
      for (let b = 0; b <= a; b++) hessian[a * SIZE + b] += 2 * row[a] * row[b];
    }
  }

  /** Moves one edge's sums into the system. Its beginning changes with each earlier duration, in proportion. */
  private assemble({ links }: Patch, index: number, { system, gradient, stateColumns, timeColumns }: Variables): void {
    const entries: { own: number; column: number; factor: number }[] = [];
    [links[index].from, links[index].to].forEach((state, end) => {
      const first = stateColumns[state];
      for (let k = 0; first >= 0 && k < 9; k++) entries.push({ own: 9 * end + k, column: first + k, factor: 1 });
    });
    for (let i = index; i >= 0 && timeColumns[i] >= 0; i--) {
      const column = timeColumns[i];
      entries.push(
        i === index ? { own: DURATION, column, factor: 1 } : { own: BEGINNING, column, factor: links[i].duration },
      );
    }
    for (let a = 0; a < entries.length; a++) {
      const { own, column, factor } = entries[a];
      gradient[column] += factor * this.gradient[own];
      for (let b = 0; b <= a; b++) {
        const other = entries[b];
        const at = system.rowOffset[Math.max(column, other.column)] + Math.min(column, other.column);
        system.values[at] += factor * other.factor * this.hessian[own * SIZE + other.own];
      }
    }
    this.problem.meter.add(2 * WORK.curvatureTerm);
    this.gradient.fill(0);
    this.hessian.fill(0);
  }
}
