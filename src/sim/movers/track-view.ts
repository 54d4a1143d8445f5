import type { Mover } from '../../field/mover.js';
import { setpointAt } from '../../math/trajectory.js';
import { add, addScaled, clamp, lerp, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { shapeBounds, signedDistance } from '../../world/geometry.js';
import { TRACK_STEP, type TrackView } from '../types.js';

/** Views get the nearest movers, each with this many steps of its prediction. */
const SHOWN = { movers: 24, steps: 4 };

const toCentimetres = (point: Vec3): Vec3 => point.map((x) => Math.round(100 * x) / 100 + 0) as Vec3;

export function trackViews(movers: readonly Mover[], position: Vec3, time: number): TrackView[] {
  return movers
    .map((mover) => ({ mover, away: signedDistance(mover.shape, ...position) }))
    .sort((a, b) => a.away - b.away)
    .slice(0, SHOWN.movers)
    .map(({ mover: { id, shape, offset } }) => {
      const { min, max } = shapeBounds(shape);
      const centres = Array.from({ length: SHOWN.steps + 1 }, (_, i) =>
        toCentimetres(add(lerp(min, max, 0.5), setpointAt(offset, i * TRACK_STEP).position)),
      );
      return { id, time, size: toCentimetres(sub(max, min)), centres };
    });
}

/** Where a track's box is a little later than it was taken, and its predicted way from there. */
export function trackAt({ time: taken, size, centres }: TrackView, time: number): { box: Box3; way: Vec3[] } {
  const centre = lerp(centres[0], centres[1], clamp((time - taken) / TRACK_STEP, 0, 1));
  const box = { min: addScaled(centre, size, -0.5), max: addScaled(centre, size, 0.5) };
  return { box, way: [centre, ...centres.slice(1)] };
}
