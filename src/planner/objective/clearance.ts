import type { Vec3 } from '../../math/vec3.js';
import { WORK, type Meter } from '../meter.js';
import type { FreeSpace } from '../space/free-space.js';
import { coordinateAt } from '../trajectory/edge.js';
import type { Caution } from './caution.js';
import type { EdgeModel } from './edge-model.js';
import type { Term } from './objective.js';
import { CLEARANCE } from './tuning.js';

/** m/s */
const NUDGE = 1e-4;

/** The constraint that the vehicle fits: obstacles, bounds and users' constraints. And the cost of less room than is prudent. */
export class Clearance implements Term {
  /** Absent where no room is wanted, so that ranking need not sample the field. */
  readonly perMetre: Term['perMetre'];

  constructor(
    private readonly space: FreeSpace,
    private readonly caution: Caution,
    private readonly rho: number,
    private readonly meter: Meter,
  ) {
    this.perMetre = caution.roomFor(0) > 0 ? this.discomfortAt : undefined;
  }

  addTo(model: EdgeModel): void {
    const { edge, direction, fastest, penalties } = model;
    const { samples, speed } = model.setting;
    const { space, caution } = this;
    const { buffer } = penalties;
    const { min, max } = space.bounds;
    // A weight that ignores the duration gives no reason to hurry through a tight spot.
    const sampleWeight = model.scale * CLEARANCE.sampleSpacing;
    const hard = (CLEARANCE.weight[model.power - 1] * penalties.stiffness * sampleWeight) / Math.max(speed, 2);
    const soft = (CLEARANCE.comfortWeight * sampleWeight) / Math.max(caution.cruise, 2);
    const growsWithSpeed = caution.roomFor(fastest) > caution.comfort;
    const reach = Math.max(buffer, Math.min(caution.roomFor(fastest), caution.mostComfort));
    // The speed between two of its samples is a little higher than at either.
    const samplesPerMetre = samples / (1.1 * fastest * edge[0] + 1e-3);
    let queries = 0;
    for (let sample = 1; sample <= samples; sample++, queries++) {
      const share = sample / samples;
      const t = share * edge[0];
      const x = coordinateAt(edge, 1, t);
      const y = coordinateAt(edge, 7, t);
      const z = coordinateAt(edge, 13, t);
      const inside = Math.min(x - min[0], max[0] - x, y - min[1], max[1] - y, z - min[2], max[2] - z);
      if (inside < buffer) {
        this.addBounds(model, 0, x, share, hard);
        this.addBounds(model, 1, y, share, hard);
        this.addBounds(model, 2, z, share, hard);
      }
      const room = space.room(x, y, z);
      if (room >= reach) {
        // Passes over the samples that this one proves clear.
        sample += Math.max(0, Math.min(room - reach, inside - buffer) * samplesPerMetre) | 0;
        continue;
      }
      const pace = growsWithSpeed ? model.loadDirection(1, t) : 0;
      const wanted = caution.roomFor(pace);
      const kept = Math.min(wanted, caution.mostComfort);
      const steepness = wanted > 0 && room < kept ? wanted / kept : 0;
      const unease = steepness * (kept - room);
      const push = room < buffer ? model.penalise(hard, buffer - room) : 0;
      model.cost += soft * unease * unease;
      if (!model.derives) continue;
      if (unease > 0 && wanted > caution.comfort) {
        const bySpeed = ((wanted > kept ? 1 - room / kept : 1) * (caution.roomFor(pace + NUDGE) - wanted)) / NUDGE;
        model.addAlong(1, share, 2 * soft * unease * bySpeed, 2 * soft * bySpeed * bySpeed);
      }
      space.roomAndGradient(x, y, z, direction);
      const curvature = 2 * ((push > 0 ? hard : 0) + soft * steepness * steepness);
      model.addAlong(0, share, -push - 2 * soft * unease * steepness, curvature);
    }
    this.meter.add(queries * WORK.fieldQuery + (samples * WORK.penaltySample) / 2);
  }

  private discomfortAt([x, y, z]: Vec3, speed: number): number {
    const { space, caution } = this;
    const wanted = caution.roomFor(speed);
    const room = space.roomOnField(x, y, z);
    const lack = wanted * Math.max(0, 1 - room / Math.min(wanted, caution.mostComfort));
    this.meter.add(2 * WORK.fieldQuery);
    return (CLEARANCE.comfortWeight * lack * lack * this.rho) / Math.max(caution.cruise, 2);
  }

  private addBounds(model: EdgeModel, axis: number, value: number, share: number, weight: number): void {
    const { min, max } = this.space.bounds;
    const buffer = Math.min(model.penalties.buffer, (max[axis] - min[axis]) / 2);
    const beyond = value - Math.min(max[axis] - buffer, Math.max(min[axis] + buffer, value));
    if (beyond === 0) return;
    const slope = model.penalise(weight, Math.abs(beyond));
    if (!model.derives) return;
    model.direction.fill(0)[axis] = Math.sign(beyond);
    model.addAlong(0, share, slope, 2 * weight);
  }
}
