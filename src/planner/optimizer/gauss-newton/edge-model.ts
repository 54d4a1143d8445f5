import { normalize, sub } from '../../../math/vec3.js';
import { WORK } from '../../meter.js';
import { RISK } from '../../space/tuning.js';
import { coordinateAt, edgeCost, pointOn, solveEdge, speedOf, type NodeState } from '../../trajectory/edge.js';
import { nearestApproach, type Gate } from '../../trajectory/gates.js';
import { GAUSS_SHARES, GAUSS_WEIGHTS } from '../../trajectory/hermite.js';
import { TIME } from './edge-derivatives.js';
import { LimitTerms } from './limit-terms.js';
import { GAUSS_NEWTON } from '../tuning.js';

/** m/s */
const NUDGE = 1e-4;

/** What the penalties of one edge depend on, besides its variables. */
export interface EdgeTerms {
  /** For obstacles. */
  samples: number;
  /** About how fast it is flown, m/s. The slower, the more time a cut corner saves, and the more it has to cost. */
  speed: number;
  /** The first state cannot move, so it is eased down from any speed over the limit. */
  pinned: boolean;
  gates?: Gate[];
}

/** The cost of one edge with its penalties, its gradient, and the Gauss–Newton approximation of its Hessian. */
export class EdgeModel extends LimitTerms {
  evaluate(
    from: NodeState,
    to: NodeState,
    duration: number,
    { samples, speed, pinned, gates = [] }: EdgeTerms,
    derive: boolean,
  ): number {
    const { rho } = this.problem;
    solveEdge(this.edge, from, to, duration);
    if (derive) {
      for (let i = 0; i < 9; i++) {
        this.boundary[i] = i < 3 ? 0 : from[i];
        this.boundary[9 + i] = i < 3 ? to[i] - from[i] : to[i];
      }
      this.gradient.fill(0);
      this.hessian.fill(0);
      this.gradient[TIME] = rho * duration;
      this.addEnergy();
    }
    this.penalty = 0;
    const excessSpeed = pinned ? Math.max(0, speedOf(from) - this.problem.limits.velocity) : 0;
    const fastest = this.addLimits(excessSpeed, derive);
    this.addClimb(pinned ? Math.abs(from[5]) : 0, derive);
    this.addEnvelope(derive);
    const discomfort = this.addObstacles(samples, speed, fastest, derive) + this.addHaste(fastest, derive);
    for (const gate of gates) this.addGate(gate, derive);
    return edgeCost(this.edge, rho) + this.penalty + discomfort;
  }

  private addEnergy(): void {
    const { edge: e, force, curvature, stretch } = this;
    for (let point = 0; point < 3; point++) {
      const t = GAUSS_SHARES[point] * e[0];
      const weight = GAUSS_WEIGHTS[point] * e[0];
      for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
        const jerk = 6 * e[o + 3] + t * (24 * e[o + 4] + t * 60 * e[o + 5]);
        force[axis] = weight * jerk;
        stretch[axis] = jerk / 2;
        curvature[axis] = weight;
        curvature[3 + axis] = 0;
      }
      this.addTerm(3, GAUSS_SHARES[point]);
    }
  }

  /** Returns the weak penalty for comfort, which is no broken constraint. */
  private addObstacles(samples: number, speed: number, fastest: number, derive: boolean): number {
    const { stiffness, buffer } = this.penalties;
    const { edge, direction } = this;
    const { space, risk } = this.problem;
    const { min, max } = space.bounds;
    // A weight that ignores the duration gives no reason to hurry through a tight spot.
    const sampleWeight = this.scale * GAUSS_NEWTON.sampleSpacing;
    const hard = (GAUSS_NEWTON.obstacleWeight * stiffness * sampleWeight) / Math.max(speed, 2);
    const soft = (RISK.comfortWeight * sampleWeight) / Math.max(risk.cruise, 2);
    const isSwift = risk.roomFor(fastest) > risk.comfort;
    const reach = Math.max(buffer, Math.min(risk.roomFor(fastest), risk.mostComfort));
    let discomfort = 0;
    let queries = 0;
    // The speed between two of its samples is a little higher than at either.
    const samplesPerMetre = samples / (1.1 * fastest * edge[0] + 1e-3);
    for (let sample = 1; sample <= samples; sample++) {
      const share = sample / samples;
      const t = share * edge[0];
      const x = coordinateAt(edge, 1, t);
      const y = coordinateAt(edge, 7, t);
      const z = coordinateAt(edge, 13, t);
      queries++;
      const inside = Math.min(x - min[0], max[0] - x, y - min[1], max[1] - y, z - min[2], max[2] - z);
      if (inside < buffer) {
        this.addBounds(0, x, share, hard, derive);
        this.addBounds(1, y, share, hard, derive);
        this.addBounds(2, z, share, hard, derive);
      }
      const room = space.room(x, y, z);
      if (room >= reach) {
        // Passes over the samples that this one proves clear.
        sample += Math.max(0, Math.min(room - reach, inside - buffer) * samplesPerMetre) | 0;
        continue;
      }
      const depth = Math.max(0, buffer - room);
      const pace = isSwift ? this.loadHeading(t) : 0;
      const wanted = risk.roomFor(pace);
      const kept = Math.min(wanted, risk.mostComfort);
      const steepness = wanted > 0 && room < kept ? wanted / kept : 0;
      const unease = steepness * (kept - room);
      this.penalty += hard * depth * depth;
      discomfort += soft * unease * unease;
      if (!derive) continue;
      if (unease > 0 && wanted > risk.comfort) {
        const bySpeed = ((wanted > kept ? 1 - room / kept : 1) * (risk.roomFor(pace + NUDGE) - wanted)) / NUDGE;
        this.addTermAlong(1, share, 2 * soft * unease * bySpeed, 2 * soft * bySpeed * bySpeed);
      }
      space.roomAndGradient(x, y, z, direction);
      this.addTermAlong(
        0,
        share,
        -2 * (hard * depth + soft * unease * steepness),
        2 * ((depth > 0 ? hard : 0) + soft * steepness * steepness),
      );
    }
    this.problem.meter.add(queries * WORK.fieldQuery + (samples * WORK.penaltySample) / 2);
    return discomfort;
  }

  /** At the nearest approach, whose own movement changes the gap only to second order. */
  private addGate({ center, radius }: Gate, derive: boolean): void {
    const { stiffness, buffer } = this.penalties;
    const { share, gap } = nearestApproach(this.edge, center);
    this.problem.meter.add(WORK.gate);
    const miss = gap - Math.max(radius / 3, radius - buffer);
    if (miss <= 0) return;
    const weight = GAUSS_NEWTON.gateWeight * stiffness * this.scale;
    this.penalty += weight * miss * miss;
    if (!derive) return;
    this.direction.set(normalize(sub(pointOn(this.edge, share * this.edge[0]), center)));
    this.addTermAlong(0, share, 2 * weight * miss, 2 * weight);
  }

  private addBounds(axis: number, value: number, share: number, weight: number, derive: boolean): void {
    const { min, max } = this.problem.space.bounds;
    const buffer = Math.min(this.penalties.buffer, (max[axis] - min[axis]) / 2);
    const beyond = value - Math.min(max[axis] - buffer, Math.max(min[axis] + buffer, value));
    if (beyond === 0) return;
    this.penalty += weight * beyond * beyond;
    if (!derive) return;
    this.direction.fill(0)[axis] = 1;
    this.addTermAlong(0, share, 2 * weight * beyond, 2 * weight);
  }
}
