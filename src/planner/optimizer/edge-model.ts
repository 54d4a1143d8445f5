import { length3, normalize, sub } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { RISK } from '../space/tuning.js';
import { coordinateAt, edgeCost, pointOn, solveEdge, speedOf, type NodeState } from '../trajectory/edge.js';
import { nearestApproach, type Gate } from '../trajectory/gates.js';
import { EdgeDerivatives, TIME } from './edge-derivatives.js';
import { GAUSS_NEWTON, type Penalties } from './tuning.js';

/** Three Gauss–Legendre points integrate the squared jerk exactly. */
const GAUSS_SHARES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const GAUSS_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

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
export class EdgeModel extends EdgeDerivatives {
  /** The part of the last value that came from broken constraints. */
  penalty = 0.5;
  /** Copied into one object of doubles, so that the compiled loops stay valid from round to round. */
  private readonly penalties: Penalties = { stiffness: 0.5, onset: 0.5, buffer: 0.5 };
  private readonly scale: number;

  constructor(private readonly problem: Problem) {
    super(problem.meter);
    this.scale = Math.max(problem.rho, 10);
  }

  setPenalties({ stiffness, onset, buffer }: Penalties): void {
    this.penalties.stiffness = stiffness;
    this.penalties.onset = onset;
    this.penalties.buffer = buffer;
  }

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

  /** Returns the highest speed that it met. */
  private addLimits(excessSpeed: number, derive: boolean): number {
    const { stiffness, onset } = this.penalties;
    const { edge: e, direction: y } = this;
    const { velocity, acceleration, jerk } = this.problem.limits;
    const fullWeight = (stiffness * this.scale * e[0]) / GAUSS_NEWTON.limitSamples;
    this.problem.meter.add(2 * GAUSS_NEWTON.limitSamples * WORK.penaltySample);
    let fastestSquared = 0;
    for (let sample = 0; sample <= GAUSS_NEWTON.limitSamples; sample++) {
      const share = sample / GAUSS_NEWTON.limitSamples;
      const t = share * e[0];
      const weight = sample === 0 || sample === GAUSS_NEWTON.limitSamples ? fullWeight / 2 : fullWeight;
      for (let order = 1; order <= 3; order++) {
        let limit = jerk;
        if (order === 1) {
          limit = velocity + excessSpeed * (1 - share * share);
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
            y[axis] = e[o + 1] + t * (2 * e[o + 2] + t * (3 * e[o + 3] + t * (4 * e[o + 4] + t * 5 * e[o + 5])));
          }
        } else if (order === 2) {
          limit = acceleration;
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6) {
            y[axis] = 2 * e[o + 2] + t * (6 * e[o + 3] + t * (12 * e[o + 4] + t * 20 * e[o + 5]));
          }
        } else {
          for (let axis = 0, o = 1; axis < 3; axis++, o += 6)
            y[axis] = 6 * e[o + 3] + t * (24 * e[o + 4] + t * 60 * e[o + 5]);
        }
        const squared = y[0] * y[0] + y[1] * y[1] + y[2] * y[2];
        if (order === 1 && squared > fastestSquared) fastestSquared = squared;
        if (squared <= limit * limit * onset * onset) continue;
        const size = Math.sqrt(squared);
        const excess = size / limit - onset;
        this.penalty += weight * excess * excess;
        if (!derive) continue;
        const push = (2 * weight * excess) / limit;
        for (let axis = 0; axis < 3; axis++) {
          y[axis] /= size;
          this.force[axis] = push * y[axis];
          this.stretch[axis] = (y[axis] * excess * limit) / 2;
        }
        // Across y, the norm's own curvature is what pulls a path taut.
        this.setCurvature((2 * weight) / (limit * limit), push / size);
        this.addTerm(order, share);
      }
    }
    return Math.sqrt(fastestSquared);
  }

  /** Returns the speed at a time, and leaves its direction in `direction`. */
  private loadHeading(t: number): number {
    const { edge: e, direction } = this;
    for (let axis = 0, o = 1; axis < 3; axis++, o += 6)
      direction[axis] = e[o + 1] + t * (2 * e[o + 2] + t * (3 * e[o + 3] + t * (4 * e[o + 4] + t * 5 * e[o + 5])));
    const speed = length3(direction[0], direction[1], direction[2]) + 1e-12;
    for (let axis = 0; axis < 3; axis++) direction[axis] /= speed;
    return speed;
  }

  /** Returns the weak penalty for flying faster than a cruise that is under the speed limit. */
  private addHaste(fastest: number, derive: boolean): number {
    const { limits, risk, rho } = this.problem;
    const { cruise } = risk;
    if (cruise >= limits.velocity || fastest <= cruise) return 0;
    let sum = 0;
    for (let point = 0; point < 3; point++) {
      const weight = RISK.hasteWeight * rho * GAUSS_WEIGHTS[point] * this.edge[0];
      const haste = this.loadHeading(GAUSS_SHARES[point] * this.edge[0]) / cruise - 1;
      if (haste <= 0) continue;
      sum += weight * haste * haste;
      if (!derive) continue;
      this.addTermAlong(1, GAUSS_SHARES[point], (2 * weight * haste) / cruise, (2 * weight) / (cruise * cruise));
      this.gradient[TIME] += weight * haste * haste;
    }
    return sum;
  }

  /** The vertical limit, eased down from a first vertical speed (m/s) that is over it. */
  private addClimb(first: number, derive: boolean): void {
    const { verticalVelocity = Infinity } = this.problem.limits;
    if (verticalVelocity === Infinity) return;
    const { stiffness, onset } = this.penalties;
    const { edge: e } = this;
    const count = GAUSS_NEWTON.limitSamples;
    this.problem.meter.add((count * WORK.penaltySample) / 2);
    for (let sample = 0; sample <= count; sample++) {
      const share = sample / count;
      const t = share * e[0];
      const climb = e[14] + t * (2 * e[15] + t * (3 * e[16] + t * (4 * e[17] + t * 5 * e[18])));
      const limit = verticalVelocity + Math.max(0, first - verticalVelocity) * (1 - share * share);
      const excess = Math.abs(climb) / limit - onset;
      if (excess <= 0) continue;
      const weight = (stiffness * this.scale * e[0]) / (sample === 0 || sample === count ? 2 * count : count);
      this.penalty += weight * excess * excess;
      if (!derive) continue;
      this.direction.fill(0)[2] = 1;
      this.force.fill(0)[2] = (2 * weight * excess * Math.sign(climb)) / limit;
      this.stretch.fill(0)[2] = (Math.sign(climb) * excess * limit) / 2;
      this.setCurvature((2 * weight) / (limit * limit), 0);
      this.addTerm(1, share);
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
        0, share,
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
