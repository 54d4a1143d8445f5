import { distanceToRigid, type Mover, type Rigid, type Uncertainty } from '../../field/mover.js';
import { add, growBox, length3, norm, type Box3 } from '../../math/vec3.js';
import { boxAround, shapeBounds, signedDistance } from '../../world/geometry.js';
import { boundsOf } from '../../world/mesh/solid.js';
import { reachOf } from '../../world/mesh/turned.js';
import type { Shape } from '../../world/obstacle.js';
import { hullBox, normBound } from '../trajectory/bezier-bounds.js';
import { coordinateAt, stateAt, velocityOf, type Edge } from '../trajectory/edge.js';
import { BowWave } from './bow-wave.js';
import { BOW_WAVE, EXPOSURE, FORECAST } from './tuning.js';

/** A mesh's triangles are searched this far beyond the comfort, m. */
const MESH_REACH = 1.5;

/** One mover during one piece of its prediction. Times count from now, s. */
export class MoverSegment {
  readonly ends: number;
  /** The room below which passing it has a cost, m. */
  readonly comfort: number;
  /** The last part of the prediction, over which that cost fades, s. */
  readonly fading: number;
  /** Bounds within the piece, m/s and m/s². */
  readonly speed: number;
  private readonly acceleration: number;
  private readonly shape: Shape;
  private readonly rigid: Rigid | undefined;
  private readonly wave: BowWave | undefined;
  private readonly box: Box3;
  /** Where it may be within the piece, at its largest: low x, y, z, then high. */
  private readonly swept: number[];
  private readonly uncertainty: Uncertainty;
  /** From this height above its offset the vehicle is clear of it, wherever it goes, m. */
  private readonly top: number;

  /** `kept` is the room that the vehicle's centre needs from a surface whose place is certain, m. */
  constructor(
    { shape, rigid, uncertainty, berth = 0, until, staysLevel }: Mover,
    private readonly offset: Edge,
    readonly begins: number,
    private readonly kept: number,
    speedLimit: number,
  ) {
    this.ends = begins + offset[0];
    this.comfort = EXPOSURE.comfort + berth;
    this.fading = until === undefined ? EXPOSURE.fading : EXPOSURE.planFading;
    const speed = normBound(offset, 1);
    const arm = rigid && norm(rigid.spin) > 0 ? reachOf(boundsOf(rigid.solid), rigid.pivot) : 0;
    this.speed = rigid ? speed + arm * norm(rigid.spin) : speed;
    this.acceleration = normBound(offset, 2);
    this.shape = shape;
    this.rigid = rigid;
    const box = shapeBounds(shape);
    const wave =
      speed > speedLimit ? new BowWave(box, velocityOf(stateAt(offset, offset[0] / 2)), speedLimit) : undefined;
    this.wave = wave && wave.length > BOW_WAVE.notice * (speed - speedLimit) ? wave : undefined;
    const whole = rigid && arm > 0 ? boxAround([rigid.center], arm) : box;
    this.box = this.wave ? growBox(whole, 2 * this.wave.length) : whole;
    this.uncertainty = uncertainty;
    this.top = staysLevel ? box.max[2] + kept + FORECAST.headroom : Infinity;
    const { min, max } = growBox(hullBox(offset), this.growth(this.ends));
    this.swept = [...add(min, this.box.min), ...add(max, this.box.max)];
  }

  /** The heights at which the vehicle passes under it and over it, with half its comfort, m. */
  get clearHeights(): number[] {
    return [
      this.swept[2] - this.comfort / 2,
      Math.min(this.swept[5] + this.comfort / 2, this.offset[13] + this.top + this.comfort / EXPOSURE.upright),
    ];
  }

  /**
   * How far the vehicle's centre is from the predicted shape, grown by its uncertainty, m. Negative inside. Height over
   * one that stays level counts `upright` times.
   */
  room(x: number, y: number, z: number, time: number, upright = 1): number {
    const { offset } = this;
    const t = time - this.begins;
    const u = x - coordinateAt(offset, 1, t);
    const v = y - coordinateAt(offset, 7, t);
    const w = z - coordinateAt(offset, 13, t);
    const away = this.rigid
      ? distanceToRigid(this.rigid, [u, v, w], time, this.kept + this.comfort + MESH_REACH)
      : signedDistance(this.shape, u, v, w);
    const room = (this.wave ? Math.min(away, this.wave.distance(u, v, w)) : away) - this.growth(time);
    return Math.max(room, upright * (w - this.top));
  }

  /** False only if the room stays above `reach` (m) everywhere in the box between the two times. */
  mayReach({ min, max }: Box3, from: number, to: number, reach: number): boolean {
    const { swept } = this;
    for (let axis = 0; axis < 3; axis++)
      if (swept[axis] - reach > max[axis] || swept[3 + axis] + reach < min[axis]) return false;
    const first = Math.max(from, this.begins) - this.begins;
    const last = Math.min(to, this.ends) - this.begins;
    if (first > last) return false;
    const slack = reach + this.growth(to) + (this.acceleration * (last - first) * (last - first)) / 8;
    let away = 0;
    for (let axis = 0; axis < 3; axis++) {
      const a = coordinateAt(this.offset, 1 + 6 * axis, first);
      const b = coordinateAt(this.offset, 1 + 6 * axis, last);
      const gap = Math.max(
        0,
        this.box.min[axis] + Math.min(a, b) - max[axis],
        min[axis] - this.box.max[axis] - Math.max(a, b),
      );
      away = length3(away, gap, 0);
      if (away > slack) return false;
    }
    return true;
  }

  /** It stops growing: far ahead a plan only has to be a good bet, since later ticks will know better. */
  private growth(time: number): number {
    const { position, velocity, acceleration } = this.uncertainty;
    const drift = Math.min(FORECAST.mostDrift, velocity * time);
    return this.kept + position + drift + Math.min(FORECAST.mostGrowth, (acceleration * time * time) / 2);
  }
}
