// One edge's term of the paper's "Unconstrained Formulation": J_s + J_f, and its gradient.
import { VOXEL } from '../../field/distance-field.js';
import { doubles } from '../../math/doubles.js';
import { clamp } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { createEdge, edgeCost, solveEdge, stateAt, type NodeState } from '../trajectory/edge.js';
import { UNIT_PENALTY } from './tuning.js';

export class EdgeTerm {
  /** After `evaluate`: the derivatives by the first state (0…8), the last state (9…17) and the duration (18). */
  readonly gradient = doubles(19);
  private readonly edge = createEdge();
  /** Laid out like an edge: the derivative by the duration at fixed coefficients, then by each coefficient. */
  private readonly byEdge = createEdge();
  private readonly end = doubles(9);
  private readonly slope = new Float64Array(3);

  constructor(private readonly problem: Pick<Problem, 'limits' | 'rho' | 'space' | 'meter'>) {}

  /** k_i for an edge of this duration (s). */
  sampleCount(duration: number): number {
    return clamp(Math.ceil((duration * this.problem.limits.velocity) / UNIT_PENALTY.sampleSpacing), 8, 128);
  }

  evaluate(from: NodeState, to: NodeState, duration: number, samples: number): number {
    solveEdge(this.edge, from, to, duration);
    const value = this.cost() + this.penalty(samples);
    this.pullBack();
    return value;
  }

  /** J_s. Starts `byEdge`. */
  private cost(): number {
    const { edge, byEdge } = this;
    const { rho } = this.problem;
    const t = edge[0];
    byEdge[0] = rho;
    for (let o = 1; o < 19; o += 6) {
      const j0 = 6 * edge[o + 3];
      const j1 = 24 * edge[o + 4] * t;
      const j2 = 60 * edge[o + 5] * t * t;
      byEdge[0] += ((j0 + j1 + j2) * (j0 + j1 + j2)) / 2;
      byEdge[o] = byEdge[o + 1] = byEdge[o + 2] = 0;
      byEdge[o + 3] = t * (6 * j0 + 3 * j1 + 2 * j2);
      byEdge[o + 4] = t * t * (12 * j0 + 8 * j1 + 6 * j2);
      byEdge[o + 5] = t * t * t * (20 * j0 + 15 * j1 + 12 * j2);
    }
    return edgeCost(edge, rho);
  }

  /** J_f: the hinges of G, summed by the trapezoidal rule. Adds to `byEdge`. */
  private penalty(samples: number): number {
    const { edge: c, slope } = this;
    const { space, limits, meter } = this.problem;
    const { min, max } = space.bounds;
    const lowX = min[0] + UNIT_PENALTY.boundsInset;
    const lowY = min[1] + UNIT_PENALTY.boundsInset;
    const lowZ = min[2] + UNIT_PENALTY.boundsInset;
    const highX = max[0] - UNIT_PENALTY.boundsInset;
    const highY = max[1] - UNIT_PENALTY.boundsInset;
    const highZ = max[2] - UNIT_PENALTY.boundsInset;
    const mostV = square(UNIT_PENALTY.hinges.velocity * limits.velocity);
    const mostVz = square(UNIT_PENALTY.hinges.velocity * (limits.verticalVelocity ?? Infinity));
    const mostA = square(UNIT_PENALTY.hinges.acceleration * limits.acceleration);
    const mostJ = square(UNIT_PENALTY.hinges.jerk * limits.jerk);
    const step = c[0] / samples;
    let sum = 0;
    let queries = 0;
    // The last point that was looked up, and how far from it no other needs to be.
    let seenX = 0;
    let seenY = 0;
    let seenZ = 0;
    let spare = 0;
    for (let i = 0; i <= samples; i++) {
      const t = i * step;
      const weight = UNIT_PENALTY.weight * (i === 0 || i === samples ? step / 2 : step);

      const x = c[1] + t * (c[2] + t * (c[3] + t * (c[4] + t * (c[5] + t * c[6]))));
      const y = c[7] + t * (c[8] + t * (c[9] + t * (c[10] + t * (c[11] + t * c[12]))));
      const z = c[13] + t * (c[14] + t * (c[15] + t * (c[16] + t * (c[17] + t * c[18]))));
      if (x < lowX || x > highX || y < lowY || y > highY || z < lowZ || z > highZ) {
        const outX = x - clamp(x, lowX, highX);
        const outY = y - clamp(y, lowY, highY);
        const outZ = z - clamp(z, lowZ, highZ);
        sum += weight * (Math.abs(outX) + Math.abs(outY) + Math.abs(outZ));
        this.push(0, t, weight * Math.sign(outX), weight * Math.sign(outY), weight * Math.sign(outZ));
      }
      if ((x - seenX) * (x - seenX) + (y - seenY) * (y - seenY) + (z - seenZ) * (z - seenZ) >= spare * spare) {
        queries++;
        const lack = UNIT_PENALTY.preferredRoom - space.roomAndGradient(x, y, z, slope);
        if (lack > 0) {
          sum += weight * lack;
          this.push(0, t, -weight * slope[0], -weight * slope[1], -weight * slope[2]);
        }
        seenX = x;
        seenY = y;
        seenZ = z;
        spare = lack < -VOXEL ? -lack - VOXEL : 0;
      }

      const vx = c[2] + t * (2 * c[3] + t * (3 * c[4] + t * (4 * c[5] + t * 5 * c[6])));
      const vy = c[8] + t * (2 * c[9] + t * (3 * c[10] + t * (4 * c[11] + t * 5 * c[12])));
      const vz = c[14] + t * (2 * c[15] + t * (3 * c[16] + t * (4 * c[17] + t * 5 * c[18])));
      const overV = vx * vx + vy * vy + vz * vz - mostV;
      if (overV > 0) {
        const steepness = weight / mostV;
        sum += steepness * overV;
        this.push(1, t, 2 * steepness * vx, 2 * steepness * vy, 2 * steepness * vz);
      }
      if (vz * vz > mostVz) {
        sum += (weight / mostVz) * (vz * vz - mostVz);
        this.push(1, t, 0, 0, (2 * weight * vz) / mostVz);
      }

      const ax = 2 * c[3] + t * (6 * c[4] + t * (12 * c[5] + t * 20 * c[6]));
      const ay = 2 * c[9] + t * (6 * c[10] + t * (12 * c[11] + t * 20 * c[12]));
      const az = 2 * c[15] + t * (6 * c[16] + t * (12 * c[17] + t * 20 * c[18]));
      const overA = ax * ax + ay * ay + az * az - mostA;
      if (overA > 0) {
        const steepness = weight / mostA;
        sum += steepness * overA;
        this.push(2, t, 2 * steepness * ax, 2 * steepness * ay, 2 * steepness * az);
      }

      const jx = 6 * c[4] + t * (24 * c[5] + t * 60 * c[6]);
      const jy = 6 * c[10] + t * (24 * c[11] + t * 60 * c[12]);
      const jz = 6 * c[16] + t * (24 * c[17] + t * 60 * c[18]);
      const overJ = jx * jx + jy * jy + jz * jz - mostJ;
      if (overJ > 0) {
        const steepness = weight / mostJ;
        sum += steepness * overJ;
        this.push(3, t, 2 * steepness * jx, 2 * steepness * jy, 2 * steepness * jz);
      }
    }
    this.byEdge[0] += sum / c[0];
    meter.add((samples + 1) * WORK.penaltySample + queries * WORK.fieldQuery + WORK.curvatureTerm);
    return sum;
  }

  /** Adds a penalty's gradient by the `order`-th derivative at time t: through β⁽ᵏ⁾(t), and through t = T·j/k. */
  private push(order: number, t: number, x: number, y: number, z: number): void {
    const { edge, byEdge } = this;
    let drift = 0;
    for (let power = order, tPower = 1; power < 6; power++, tPower *= t) {
      const basis = FALLING_FACTORIALS[6 * order + power] * tPower;
      byEdge[1 + power] += basis * x;
      byEdge[7 + power] += basis * y;
      byEdge[13 + power] += basis * z;
      drift += (power - order) * basis * (edge[1 + power] * x + edge[7 + power] * y + edge[13 + power] * z);
    }
    byEdge[0] += drift / edge[0];
  }

  /** The chain rule through c = A_b(T)·d. */
  private pullBack(): void {
    const { edge, byEdge, gradient } = this;
    const t = edge[0];
    const rate = 1 / t;
    const end = stateAt(edge, t, this.end);
    gradient[18] = byEdge[0];
    for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
      const g3 = byEdge[o + 3] * rate;
      const g4 = byEdge[o + 4] * rate * rate;
      const g5 = byEdge[o + 5] * rate * rate * rate;
      const byP = (10 * g3 - 15 * g4 + 6 * g5) * rate * rate;
      const byV = (-4 * g3 + 7 * g4 - 3 * g5) * rate;
      const byA = g3 / 2 - g4 + g5 / 2;
      gradient[axis] = byEdge[o] - byP;
      gradient[3 + axis] = byEdge[o + 1] - byP * t - byV;
      gradient[6 + axis] = (byEdge[o + 2] - byP * t * t) / 2 - byV * t - byA;
      gradient[9 + axis] = byP;
      gradient[12 + axis] = byV;
      gradient[15 + axis] = byA;
      // Reaching the same state later changes the coefficients as moving that state back along the curve would.
      const jerk = 6 * edge[o + 3] + t * (24 * edge[o + 4] + t * 60 * edge[o + 5]);
      gradient[18] -= byP * end[3 + axis] + byV * end[6 + axis] + byA * jerk;
    }
  }
}

/** Entry 6·order + power: the factor that differentiating t^power `order` times brings down. */
const FALLING_FACTORIALS = Float64Array.from(
  [
    [1, 1, 1, 1, 1, 1],
    [0, 1, 2, 3, 4, 5],
    [0, 0, 2, 6, 12, 20],
    [0, 0, 0, 6, 24, 60],
  ].flat(),
);

const square = (x: number): number => x * x;
