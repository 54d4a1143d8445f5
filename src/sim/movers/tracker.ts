// Movers from scans alone. Nothing here is given the true obstacles.
import type { Mover } from '../../field/mover.js';
import { withHolesFilled, type RangeScan } from '../../field/sensing/range-scan.js';
import { rayDirections } from '../../field/sensing/scan-rays.js';
import type { Exclusions } from '../../field/sensing/sensed-map.js';
import {
  addScaled,
  boxContains,
  distance,
  growBox,
  length3,
  lerp,
  norm,
  type Box3,
  type Vec3,
} from '../../math/vec3.js';
import { castScan } from '../../vehicle/sensor-cast.js';
import { boxAround, shapeBounds, signedDistance } from '../../world/geometry.js';
import type { Shape } from '../../world/obstacle.js';
import { ClusterFinder, SPREAD, type Cluster } from './clusters.js';
import { findHeads } from './heads.js';
import { RangeGrid } from './range-grid.js';
import { ScanHistory } from './scan-history.js';
import { Track } from './track.js';
import { Walkers } from './walkers.js';

/** How long a track lives on without being seen, s: once confirmed, and before. At least two scans. */
const MEMORY = { confirmed: 1, tentative: 0.25 };
/** A mover that is slower than this (m/s) stays one for this long (s), since it may well go on. Then it is mapped. */
const PAUSE = { speed: 0.5, longest: 3 };
/** A cluster belongs to a track if it is within this of its prediction (m), plus this many standard deviations. */
const GATE = { least: 0.25, deviations: 2.5 };
/** For this long after a mover is confirmed, the map is swept along this much of its earlier way, s. */
const TRAIL = { sweptFor: 2, length: 3 };
/** The points of a mover lie within this of its shape, beyond the sensor's noise, m. */
const SKIN = 0.05;

/** The sine of the elevation past which a camera looks down or up. */
const STEEP = 0.7;

const gapBetween = (a: Box3, b: Box3): number =>
  length3(...(a.min.map((low, i) => Math.max(0, low - b.max[i], b.min[i] - a.max[i])) as Vec3));

const centreOf = ({ min, max }: Box3): Vec3 => lerp(min, max, 0.5);

/** The rays that end on or in one of the shapes. */
export function raysEndingIn(
  scan: RangeScan,
  shapes: readonly Shape[],
  directions = rayDirections(scan),
  distanceTo = (i: number, x: number, y: number, z: number): number => signedDistance(shapes[i], x, y, z),
): number[] {
  if (shapes.length === 0) return [];
  const { origin, ranges } = scan;
  const skin = SKIN + scan.maxError;
  const entries = new Float32Array(ranges.length).fill(Infinity);
  const boxes = shapes.map((shape): Shape => ({ type: 'box', ...growBox(shapeBounds(shape), skin) }));
  castScan({ ...scan, ranges: entries }, boxes);
  const rays: number[] = [];
  for (let ray = 0, last = 0; ray < ranges.length; ray++) {
    if (!(entries[ray] <= ranges[ray] && ranges[ray] < Infinity)) continue;
    const x = origin[0] + ranges[ray] * directions[3 * ray];
    const y = origin[1] + ranges[ray] * directions[3 * ray + 1];
    const z = origin[2] + ranges[ray] * directions[3 * ray + 2];
    // The next ray mostly ends in the same shape.
    for (let i = 0; i < shapes.length; i++, last = (last + 1) % shapes.length) {
      if (distanceTo(last, x, y, z) > skin) continue;
      rays.push(ray);
      break;
    }
  }
  return rays;
}

function merged(clusters: Cluster[]): Cluster {
  return {
    box: boxAround(clusters.flatMap(({ box }) => [box.min, box.max])),
    rays: clusters.flatMap(({ rays }) => rays),
    hasArrived: clusters.some(({ hasArrived }) => hasArrived),
    isClipped: clusters.some(({ isClipped }) => isClipped),
    isCutOff: clusters.some(({ isCutOff }) => isCutOff),
    spacing: clusters[0].spacing,
  };
}

export class Tracker {
  private tracks: Track[] = [];
  /** For each sensor. All feed the same tracks. */
  private readonly rig: { history: ScanHistory; scannedAt: number; period: number; scratch?: Float64Array }[] = [];
  private serial = 0;
  private readonly walkers = new Walkers(() => this.serial++);

  private get confirmed(): Track[] {
    return this.tracks.filter(({ confirmedAt }) => confirmedAt !== undefined);
  }

  /** Takes in a scan, and says what of it and of earlier ones does not belong in the map. */
  observe(measured: RangeScan, time: number): Exclusions {
    const scan = withHolesFilled(measured);
    const own = (this.rig[scan.sensor ?? 0] ??= { history: new ScanHistory(), scannedAt: 0, period: 0 });
    const directions = (own.scratch = rayDirections(scan, own.scratch));
    [own.period, own.scannedAt] = [time - own.scannedAt, time];
    own.history.advance(scan, time);
    const grid = new RangeGrid(scan, directions);
    this.walkers.observe(findHeads(grid, own.history), scan.origin, own.history, time);
    const walkers = this.walkers.freshAt(time);
    const period = this.rig.reduce((longest, sensor) => Math.max(longest, sensor.period), 0);
    for (const track of this.tracks) track.predict(time);
    this.tracks = this.tracks.filter(
      ({ seenAt, confirmedAt, box }) =>
        time - seenAt <= Math.max(2.5 * period, confirmedAt === undefined ? MEMORY.tentative : MEMORY.confirmed) &&
        !walkers.some((walker) => boxContains(growBox(walker.box, GATE.least), centreOf(box))),
    );
    const raysOn = (tracks: { box: Box3 }[]): number[] =>
      raysEndingIn(
        scan,
        tracks.map(({ box }): Shape => ({ type: 'box', ...box })),
        directions,
      );
    const expected = raysOn(this.confirmed);
    const paused = raysOn(
      this.confirmed.filter(
        ({ velocity, arrivedAt }) => norm(velocity) < PAUSE.speed && time - arrivedAt < PAUSE.longest,
      ),
    );
    const spread = this.rig.length > 1 && Math.abs(scan.forward[2]) > STEEP ? SPREAD.least : SPREAD.level;
    const onWalkers = raysOn(walkers);
    const found = this.assign(new ClusterFinder(grid, own.history, spread).find(expected, paused, onWalkers), time);
    const trails = [
      ...this.confirmed.filter(({ confirmedAt }) => time - confirmedAt! < TRAIL.sweptFor),
      ...walkers,
    ].map(({ box: { min, max }, velocity }) => {
      const earlier = [min, max].map((corner) => addScaled(corner, velocity, -TRAIL.length));
      return boxAround([min, max, ...earlier], 0.2);
    });
    return { rays: expected.concat(found, onWalkers), trails };
  }

  /** `viewpoint` is where the drone is. */
  moversAt(time: number, viewpoint: Vec3): Mover[] {
    const walkers = this.walkers.moving.flatMap((walker) => walker.moversAt(time));
    return [...this.confirmed.map((track) => track.moverAt(time, viewpoint)), ...walkers];
  }

  /** Gives each cluster to the nearest track, or to a new one. Returns the rays of those that are confirmed. */
  private assign(clusters: Cluster[], time: number): number[] {
    const shares = new Map<Track, Cluster[]>();
    // A mover's main part comes first; others join it only from close by, so that two that part get a track each.
    for (const cluster of clusters.sort((a, b) => b.rays.length - a.rays.length)) {
      let [owner, least]: [Track | undefined, number] = [undefined, Infinity];
      for (const track of this.tracks) {
        const { box } = track;
        const main = shares.get(track)?.[0];
        const doubt = main ? 0 : GATE.deviations * track.deviation * (time - track.seenAt);
        if (gapBetween(main?.box ?? box, cluster.box) > GATE.least + doubt) continue;
        const away =
          distance(centreOf(box), centreOf(cluster.box)) + (track.confirmedAt === undefined ? GATE.least : 0);
        if (away < least) [owner, least] = [track, away];
      }
      if (owner) shares.set(owner, [...(shares.get(owner) ?? []), cluster]);
      else if (cluster.hasArrived) this.tracks.push(new Track(this.serial++, cluster, time));
    }
    return [...shares].flatMap(([track, parts]) => {
      const whole = merged(parts);
      if (track.seenAt < time) track.update(whole);
      return track.confirmedAt === undefined ? [] : whole.rays;
    });
  }
}
