import { doubles } from '../../math/doubles.js';
import { length3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import type { MoverSegment } from '../space/mover-segment.js';
import { createEdge, derivativeAt, edgeCost, solveEdge, type NodeState } from '../trajectory/edge.js';
import type { Gate } from '../trajectory/gates.js';
import { GAUSS_SHARES, GAUSS_WEIGHTS, hermiteWeights } from '../trajectory/hermite.js';
import type { Term } from './objective.js';

/** An edge's variables: nine for each end, the relative change of its duration, and the time at which it begins. */
export const [TIME, BEGINNING, EDGE_VARIABLES] = [18, 19, 20];

/** Hinges on every constraint. */
export interface Penalties {
  /** Their weight, in units of ρ. If they are squared, a limit that binds is passed by about 1 / (2·stiffness) of itself. */
  stiffness: number;
  /** The share of each limit at which its penalty begins. */
  onset: number;
  /** The room at which the obstacle penalty begins, m. */
  buffer: number;
}

/** What a solver holds fixed of an edge during one run, so that its value is smooth in the variables. */
export interface EdgeSetting {
  /** Along it, for obstacles. */
  samples: number;
  /** About how fast it is flown, m/s. The slower, the more time a cut corner saves, and the more it has to cost. */
  speed: number;
  /** The first state cannot move, so it is eased down from any speed over the limit. */
  isPinned: boolean;
  gates: Gate[];
  /** The movers near it. */
  movers: MoverSegment[];
}

/** The objective on one edge, with its gradient and its Gauss–Newton Hessian, summed from what each term says of an instant. */
export class EdgeModel {
  readonly edge = createEdge();
  readonly gradient = doubles(EDGE_VARIABLES);
  /** The lower triangle, by rows of `EDGE_VARIABLES`. */
  readonly hessian = doubles(EDGE_VARIABLES * EDGE_VARIABLES);
  /** Of the last edge: its costs, and what came of broken constraints. Both are doubles from the start, for the compiler. */
  cost = 0.5;
  penalty = 0.5;
  /** Copied into one object of doubles, so that the compiled loops stay valid from round to round. */
  readonly penalties: Penalties = { stiffness: 0.5, onset: 0.5, buffer: 0.5 };
  /** What a stiffness of one weighs. */
  readonly scale: number;

  // What the terms read of the present edge.
  setting!: EdgeSetting;
  /** s after the root. */
  begins = 0.5;
  /** The highest speed on it, which the term for the limits leaves here, m/s. */
  fastest = 0.5;
  derives = false;

  /** One residual in some derivative y of the position: ∂/∂y, ∂²/∂y² (xx, yy, zz, xy, xz, yz), and what T adds to ∂y/∂T. */
  readonly force = new Float64Array(3);
  readonly stretch = new Float64Array(3);
  readonly direction = new Float64Array(3);
  private readonly curvature = new Float64Array(6);
  /** The six boundary vectors, with positions taken from the first. */
  private readonly boundary = doubles(18);
  private readonly weights = new Float64Array(6);
  private readonly row = doubles(EDGE_VARIABLES);

  /** With a `power` of 1 the hinges are the paper's, which have no curvature, and no Hessian is kept. */
  constructor(
    private readonly problem: { rho: number; meter: Meter; objective: { terms: readonly Pick<Term, 'addTo'>[] } },
    readonly power: 1 | 2 = 2,
  ) {
    this.scale = Math.max(problem.rho, 10);
  }

  setPenalties({ stiffness, onset, buffer }: Penalties): void {
    this.penalties.stiffness = stiffness;
    this.penalties.onset = onset;
    this.penalties.buffer = buffer;
  }

  /** The paper's J_s + J_f, and the costs of the other terms. */
  evaluate(
    from: NodeState,
    to: NodeState,
    duration: number,
    begins: number,
    setting: EdgeSetting,
    derives: boolean,
  ): number {
    const { rho, objective } = this.problem;
    this.cost = edgeCost(solveEdge(this.edge, from, to, duration), rho);
    this.penalty = 0;
    this.begins = begins;
    this.setting = setting;
    this.derives = derives;
    if (derives) {
      for (let i = 0; i < 9; i++) {
        this.boundary[i] = i < 3 ? 0 : from[i];
        this.boundary[9 + i] = i < 3 ? to[i] - from[i] : to[i];
      }
      this.gradient.fill(0);
      if (this.power === 2) this.hessian.fill(0);
      this.gradient[TIME] = rho * duration;
      this.addJerk();
    }
    for (const term of objective.terms) term.addTo?.(this);
    return this.cost + this.penalty;
  }

  /** Adds the penalty for passing a constraint by `excess`, and returns its slope. */
  penalise(weight: number, excess: number): number {
    const rate = this.power === 2 ? weight * excess : weight;
    this.penalty += rate * excess;
    return this.power * rate;
  }

  /** Returns the norm of a derivative at a time, and leaves its direction in `direction`. */
  loadDirection(order: 1 | 2, t: number): number {
    const { direction } = this;
    derivativeAt(this.edge, order, t, direction);
    const size = length3(direction[0], direction[1], direction[2]) + 1e-12;
    for (let axis = 0; axis < 3; axis++) direction[axis] /= size;
    return size;
  }

  /** A function of the `order`-th derivative at a share of the duration, with this slope along `direction`, and curvatures. */
  addAlong(order: number, share: number, slope: number, along: number, across = 0): void {
    for (let axis = 0; axis < 3; axis++) {
      this.force[axis] = slope * this.direction[axis];
      this.stretch[axis] = 0;
    }
    this.setCurvature(along, across);
    this.add(order, share);
  }

  setCurvature(along: number, across: number): void {
    const { curvature, direction: u } = this;
    const extra = along - across;
    curvature[0] = extra * u[0] * u[0] + across;
    curvature[1] = extra * u[1] * u[1] + across;
    curvature[2] = extra * u[2] * u[2] + across;
    curvature[3] = extra * u[0] * u[1];
    curvature[4] = extra * u[0] * u[2];
    curvature[5] = extra * u[1] * u[2];
  }

  /** The chain rule from `force`, the curvature and `stretch` to the edge's variables. */
  add(order: number, share: number): void {
    const { weights, boundary, gradient, hessian, force, curvature, stretch } = this;
    this.problem.meter.add(this.power === 2 ? WORK.curvatureTerm : WORK.slopeTerm);
    hermiteWeights(order, share, this.edge[0], weights);
    let tx = stretch[0];
    let ty = stretch[1];
    let tz = stretch[2];
    for (let b = 0; b < 6; b++) {
      const rate = ((b % 3) - order) * weights[b];
      tx += rate * boundary[3 * b];
      ty += rate * boundary[3 * b + 1];
      tz += rate * boundary[3 * b + 2];
      gradient[3 * b] += weights[b] * force[0];
      gradient[3 * b + 1] += weights[b] * force[1];
      gradient[3 * b + 2] += weights[b] * force[2];
    }
    gradient[TIME] += force[0] * tx + force[1] * ty + force[2] * tz;
    if (this.power === 1) return;
    const xx = curvature[0];
    const yy = curvature[1];
    const zz = curvature[2];
    const xy = curvature[3];
    const xz = curvature[4];
    const yz = curvature[5];
    const cx = xx * tx + xy * ty + xz * tz;
    const cy = xy * tx + yy * ty + yz * tz;
    const cz = xz * tx + yz * ty + zz * tz;
    const timeRow = TIME * EDGE_VARIABLES;
    hessian[timeRow + TIME] += cx * tx + cy * ty + cz * tz;
    for (let b = 0; b < 6; b++) {
      const weight = weights[b];
      if (weight === 0) continue;
      hessian[timeRow + 3 * b] += weight * cx;
      hessian[timeRow + 3 * b + 1] += weight * cy;
      hessian[timeRow + 3 * b + 2] += weight * cz;
      for (let other = 0, at = 3 * b * EDGE_VARIABLES; other <= b; other++, at += 3) {
        const both = weight * weights[other];
        hessian[at] += both * xx;
        hessian[at + 1] += both * xy;
        hessian[at + 2] += both * xz;
        hessian[at + EDGE_VARIABLES] += both * xy;
        hessian[at + EDGE_VARIABLES + 1] += both * yy;
        hessian[at + EDGE_VARIABLES + 2] += both * yz;
        hessian[at + 2 * EDGE_VARIABLES] += both * xz;
        hessian[at + 2 * EDGE_VARIABLES + 1] += both * yz;
        hessian[at + 2 * EDGE_VARIABLES + 2] += both * zz;
      }
    }
  }

  /**
   * A residual of the position at a fixed time, `t` into the edge, with its gradient there. Every earlier duration
   * pulls on it: this is how deformation chooses to pass sooner or later.
   */
  readonly addAtTime = (t: number, residual: number, slope: Float64Array): void => {
    const { edge, weights, boundary, direction: velocity, row, gradient, hessian } = this;
    this.problem.meter.add(WORK.curvatureTerm);
    hermiteWeights(0, t / edge[0], edge[0], weights);
    derivativeAt(edge, 1, t, velocity);
    row[TIME] = row[BEGINNING] = 0;
    for (let axis = 0; axis < 3; axis++) {
      for (let b = 0; b < 6; b++) {
        row[3 * b + axis] = weights[b] * slope[axis];
        row[TIME] += (b % 3) * row[3 * b + axis] * boundary[3 * b + axis];
      }
      row[BEGINNING] -= slope[axis] * velocity[axis];
    }
    // The sample keeps its time, and so falls at a smaller share of a longer edge.
    row[TIME] += t * row[BEGINNING];
    for (let a = 0; a < EDGE_VARIABLES; a++) {
      gradient[a] += 2 * residual * row[a];
      for (let b = 0; b <= a && this.power === 2; b++) hessian[a * EDGE_VARIABLES + b] += 2 * row[a] * row[b];
    }
  };

  private addJerk(): void {
    const { edge, force, curvature, stretch } = this;
    for (let point = 0; point < 3; point++) {
      const weight = GAUSS_WEIGHTS[point] * edge[0];
      derivativeAt(edge, 3, GAUSS_SHARES[point] * edge[0], force);
      for (let axis = 0; axis < 3; axis++) {
        stretch[axis] = force[axis] / 2;
        force[axis] *= weight;
        curvature[axis] = weight;
        curvature[3 + axis] = 0;
      }
      this.add(3, GAUSS_SHARES[point]);
    }
  }
}
