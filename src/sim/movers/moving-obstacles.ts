import { boxesOverlap, clampToBox, distance, growBox, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround, signedDistance } from '../../world/geometry.js';
import { endOf, offsetAt, rangeOf, stretchesOf, topSpeed, waveBound, type MovingObstacle } from '../../world/motion.js';

/** The most that a wave may bulge from the chord of a sweep, m: Havok's own tolerance. */
const BULGE = 0.0003;

export interface MoverEntry {
  obstacle: MovingObstacle;
  /** Counts up as movers are added. One that replaces a namesake takes over its serial. */
  serial: number;
  /** A box that it never leaves. */
  range: Box3;
  /** m/s */
  topSpeed: number;
  /** When it comes to rest for good, s. */
  ends: number;
}

/** The drone's way as a mover sees it: a straight line past the obstacle at its listed place. */
export interface Sweep {
  obstacle: MovingObstacle;
  from: Vec3;
  to: Vec3;
  /** The obstacle's offset at both ends. */
  offsets: [Vec3, Vec3];
}

const gapTo = (box: Box3, point: Vec3): number => distance(point, clampToBox(point, box));

/** The true obstacles that move. */
export class MovingObstacles {
  entries: MoverEntry[] = [];
  private serial = 0;
  /** The serials that the last removal set free, and under which id. */
  private vacated: { id: string; serials: number[] } | undefined;

  add(obstacles: readonly MovingObstacle[]): void {
    for (const obstacle of obstacles) {
      const { vacated } = this;
      const serial = (vacated && vacated.id === obstacle.id ? vacated.serials.shift() : undefined) ?? this.serial++;
      const { motion } = obstacle;
      this.entries.push({
        obstacle,
        serial,
        range: rangeOf(obstacle),
        topSpeed: topSpeed(motion),
        ends: endOf(motion),
      });
    }
  }

  remove(id: string): void {
    this.vacated = { id, serials: this.take(({ obstacle }) => obstacle.id === id).map(({ serial }) => serial) };
  }

  /** Removes and returns those that pass the test. */
  take(isTaken: (entry: MoverEntry) => boolean): MoverEntry[] {
    const taken = this.entries.filter(isTaken);
    if (taken.length > 0) this.entries = this.entries.filter((entry) => !isTaken(entry));
    return taken;
  }

  /** Those that may ever come within `reach` (m) of a point. */
  near(point: Vec3, reach: number): MoverEntry[] {
    return this.entries.filter(({ range }) => gapTo(range, point) <= reach);
  }

  /** The least of `most` and each one's signed distance from a point at a time, m. */
  distance(point: Vec3, time: number, most = Infinity): number {
    let least = most;
    for (const { obstacle, range } of this.entries) {
      if (gapTo(range, point) > Math.max(0, least)) continue;
      least = Math.min(least, signedDistance(obstacle, ...sub(point, offsetAt(obstacle.motion, time))));
    }
    return least;
  }

  /** Both motions in one, for each mover that may come within `reach` (m) of a point that goes straight. */
  sweeps(from: Vec3, to: Vec3, begins: number, ends: number, reach: number): Sweep[] {
    if (this.entries.length === 0) return [];
    const box = growBox(boxAround([from, to]), Math.max(0, reach));
    const way = sub(to, from);
    const relative = (time: number, offset: Vec3): Vec3 =>
      from.map((x, i) => x + (way[i] * (time - begins)) / (ends - begins) - offset[i]) as Vec3;
    return this.entries
      .filter(({ range }) => boxesOverlap(range, box))
      .flatMap(({ obstacle }) => {
        const longest = Math.sqrt((8 * BULGE) / waveBound(obstacle.motion, 2));
        return stretchesOf(obstacle.motion, begins, ends, longest).map(({ begins, ends, offsets }) => ({
          obstacle,
          from: relative(begins, offsets[0]),
          to: relative(ends, offsets[1]),
          offsets,
        }));
      })
      .filter((sweep) => signedDistance(sweep.obstacle, ...sweep.to) - distance(sweep.from, sweep.to) <= reach);
  }
}
