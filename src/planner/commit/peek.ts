// A sensor that is fixed to the body cannot be aimed up or down. But it sees more from elsewhere, and the body tilts as it
// speeds up and brakes. A peek is a few quick moves through seen space, chosen for what they will show of the plan.
// It ends where it began, since from elsewhere the plan might lead through other unseen space.

import { VOXEL } from '../../field/distance-field.js';
import { COARSE_SCANS, SHARP_RAYS } from '../../field/sensing/seen-space.js';
import { pieceAt, setpointAt, totalDuration, type Piece } from '../../math/trajectory.js';
import { addScaled, boxContains, distance, lerp, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import { seenRadius } from '../space/free-space.js';
import type { FixedView } from '../space/view.js';
import { hoverAt } from '../swarm/timed-path.js';
import { toEdge } from '../trajectory/edge.js';
import { DASH, quickMove, SWING } from '../trajectory/quick-move.js';
import type { PlannerContext } from '../types.js';
import type { Retreat } from './retreat.js';
import { PEEK } from './tuning.js';

export interface Peek {
  pieces: Piece[];
  /** Those of them that leave the way flown, and so have to be checked. */
  fresh: Piece[];
  /** The level direction that the nose points in. */
  heading: Vec3;
  /** The centres of the voxels that it is expected to show. */
  shows: Vec3[];
}

export class Peeks {
  /** Between two poses from which the view is foreseen, s. */
  private readonly interval: number;
  /** Within this, one scan shows a voxel, m. */
  private readonly sharpRange: number;

  constructor(
    private readonly problem: Problem,
    private readonly context: PlannerContext,
    private readonly view: FixedView,
    private readonly retreat: Retreat,
  ) {
    const { scanRate = 10, rayDensity = Infinity } = context;
    this.interval = Math.max(PEEK.interval, 1 / scanRate);
    this.sharpRange = VOXEL * Math.sqrt(rayDensity / scanRate / SHARP_RAYS);
  }

  /** From rest, those that would show some of the voxels, the best for its time first. The voxels are in order of need. */
  toShow(from: Vec3, voxels: readonly Vec3[], mustMove: boolean): Peek[] {
    const { random, space } = this.problem;
    const limits = space.slow.limitsNear(from, PEEK.back[1] + 2 * PEEK.dash[1], this.problem.limits);
    const found: { peek: Peek; worth: number }[] = [];
    for (let draw = 0; draw < PEEK.draws; draw++) {
      const back = draw % 2 === 1 ? this.retreat.backOff(from, random.between(...PEEK.back)) : [];
      const dashes: Piece[] = [];
      const endOf = (pieces: Piece[], at: Vec3): Vec3 =>
        pieces.length > 0 ? setpointAt(pieces, Infinity).position : at;
      let at = endOf(back, from);
      for (let legs = PEEK.legs[draw % PEEK.legs.length]; legs > 0; legs--) {
        const direction = normalize([random.normal(), random.normal(), PEEK.steepness * random.normal()]);
        dashes.push(...quickMove(DASH, at, this.openEnd(at, direction, random.between(...PEEK.dash)), limits));
        at = endOf(dashes, at);
      }
      const corners = [...back, ...dashes]
        .filter((_, i) => i % DASH.steps.length === 0)
        .map((piece) => pieceAt(piece, 0, 0));
      const home = corners
        .flatMap((corner, i) => quickMove(DASH, corners[i + 1] ?? at, corner, limits).toReversed())
        .reverse();
      const [x, y] = sub(lerp(voxels[0], voxels[random.index(voxels.length)], 0.5), at);
      const heading = normalize([x + 1e-6, y, 0]);
      const askew = normalize(addScaled(heading, [random.normal(), random.normal(), random.normal()], PEEK.askew));
      const swings = [1, -1].map((sign) =>
        quickMove(SWING, at, this.openEnd(at, scale(askew, sign), random.between(...PEEK.swing)), limits),
      );
      for (const swing of [[], ...swings.filter((pieces) => pieces.length > 0)]) {
        const moves = [...back, ...dashes, ...swing];
        if (moves.length === 0 && mustMove) continue;
        const duration = Math.max((COARSE_SCANS + 0.5) * this.interval, PEEK.patience.turning - totalDuration(moves));
        const pieces = [...moves, { ...hoverAt(at)[0], duration }, ...home];
        const shows = this.shownBy(pieces, heading, voxels);
        // A voxel that stays unseen holds the drone up before those after it.
        let [gain, weight] = [0, 1];
        for (const voxel of voxels)
          [gain, weight] = shows.includes(voxel) ? [gain + weight, weight] : [gain, weight / 2];
        if (gain > 0)
          found.push({
            peek: { pieces, fresh: [...dashes, ...swing], heading, shows },
            worth: gain / (totalDuration(pieces) + PEEK.setBack + this.priceOf(pieces)),
          });
      }
    }
    return found.sort((a, b) => b.worth - a.worth).map(({ peek }) => peek);
  }

  /** What the objective holds against a way, such as that it goes under head height, s. */
  private priceOf(pieces: readonly Piece[]): number {
    const { objective, rho } = this.problem;
    return objective.shapeCostOf(pieces.map((piece) => toEdge(piece))) / rho;
  }

  /** As far as free and seen space allows, up to `most`, m. */
  private openEnd(from: Vec3, direction: Vec3, most: number): Vec3 {
    const { space, meter } = this.problem;
    const least = Math.min(PEEK.room, space.room(...from));
    const isOpen = (length: number): boolean => {
      const point = addScaled(from, direction, length);
      meter.add(WORK.seenTest);
      const isFree = boxContains(space.bounds, point) && space.room(...point) >= least;
      return isFree && this.context.map.isSeen(...point, seenRadius(this.context) + PEEK.slack, direction);
    };
    let length = 0;
    if (isOpen(PEEK.slack)) while (length < most && isOpen(length + VOXEL)) length += VOXEL;
    return addScaled(from, direction, length);
  }

  private shownBy(pieces: readonly Piece[], heading: Vec3, voxels: readonly Vec3[]): Vec3[] {
    const lacking = voxels.map(() => COARSE_SCANS);
    for (let time = totalDuration(pieces); time > 0; time -= this.interval) {
      const { position, acceleration } = setpointAt(pieces, time);
      const holds = this.view.at(acceleration, heading);
      this.problem.meter.add(voxels.length * WORK.penaltySample);
      voxels.forEach((voxel, i) => {
        if (lacking[i] <= 0 || !holds(normalize(sub(voxel, position))) || !this.isInSight(position, voxel)) return;
        lacking[i] -= distance(position, voxel) < this.sharpRange ? COARSE_SCANS : 1;
      });
    }
    return voxels.filter((_, i) => lacking[i] <= 0);
  }

  private isInSight(from: Vec3, to: Vec3): boolean {
    const { space, meter } = this.problem;
    const length = distance(from, to);
    for (let along = 0; along < length;) {
      meter.add(WORK.fieldQuery);
      const free = space.voxels.distance(...lerp(from, to, along / length));
      if (free <= 0) return false;
      along += Math.max(free, VOXEL / 2);
    }
    return true;
  }
}
