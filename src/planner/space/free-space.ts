import { safeFieldValue, VOXEL, type DistanceField, type Occupancy } from '../../field/distance-field.js';
import { intersectBoxes } from '../../field/lattice.js';
import { add, boxesOverlap, distance, growBox, length3, lerp, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { zoneBox, ZoneIndex, type Zone } from '../../world/mission/zone.js';
import { WORK, type Meter } from '../meter.js';
import { normBound } from '../trajectory/bezier-bounds.js';
import { coordinateAt, type Edge } from '../trajectory/edge.js';
import type { PlannerContext } from '../types.js';
import { constraintsOf, withConstraints, type Blockage, type Constraints } from './constraints.js';
import { assumedEscape, ESCAPE_REACH, searchedEscape, type EscapePath } from './escape-path.js';
import { sweepsClear } from './hull-sweep.js';
import { measuredEscape } from './measured-escape.js';
import { checkedClearance, fineDistanceOf, refinedField } from './refined-field.js';
import { SlowZones } from './slow-zones.js';
import { COLLISION_CHECK, ESCAPE_SEARCH } from './tuning.js';

/** The voxels that must have been seen have their centres this near the vehicle's, m. Each reaches into its margin. */
export const seenRadius = ({ radius, margin }: Pick<PlannerContext, 'radius' | 'margin'>): number =>
  radius + margin + VOXEL / 2;

const NO_ZONES = new ZoneIndex();

/** What only one of two lists has. */
const inEither = <T>(a: readonly T[], b: readonly T[]): T[] =>
  [...a, ...b].filter((each) => a.includes(each) !== b.includes(each));

/** Where the vehicle's centre may be. "Room" is how far it can move from a point: negative where it does not fit. */
export class FreeSpace {
  /** The field value at which the room is zero, m. */
  readonly threshold: number;
  /** The level's bounds less the margin. */
  readonly innerBounds: Box3;
  /** The map's own field. */
  readonly voxels: DistanceField;
  /** The map, with the zones, users' constraints and the blockages in it as if they were obstacles. */
  field!: DistanceField;
  occupancy: Occupancy | undefined;
  exactDistance: PlannerContext['exactDistance'];
  blockages: readonly Blockage[] = [];
  zones = NO_ZONES;
  slow!: SlowZones;
  private constraints: Constraints | undefined;
  private allowed: Box3;
  /** Once it is refined. */
  private fineDistance: Constraints | undefined;
  private anchors: readonly Vec3[] = [];
  private escapes: EscapePath[] = [];

  constructor(
    private readonly context: PlannerContext,
    private readonly meter: Meter,
  ) {
    const { bounds, margin } = context;
    const inset = sub(bounds.max, bounds.min).map((side) => Math.min(margin, side / 4)) as Vec3;
    this.innerBounds = { min: add(bounds.min, inset), max: sub(bounds.max, inset) };
    this.allowed = bounds;
    this.voxels = context.map.meteredField ?? context.map.field;
    this.threshold = safeFieldValue(checkedClearance(context));
    this.setZones(context.zones ?? []);
  }

  /** Whether the field near surfaces goes by the map's finest shapes, and no longer by its voxels. */
  get isRefined(): boolean {
    return this.fineDistance !== undefined;
  }

  /** False if the map has no such shapes, or it is refined already. */
  refine(): boolean {
    const { context } = this;
    if (this.isRefined || !context.map.shapesIn) return false;
    this.fineDistance = fineDistanceOf(context, this.meter);
    this.compose();
    this.setAnchors(this.anchors);
    return true;
  }

  /** Returns boxes round those that came or went. */
  setBlockages(blockages: readonly Blockage[]): Box3[] {
    const changed = inEither(this.blockages, blockages);
    this.blockages = blockages;
    if (changed.length > 0) this.compose();
    return changed.map(({ center, radius, stretch = [] }) =>
      boxAround([center], radius + Math.max(0, ...stretch) + VOXEL),
    );
  }

  /** The same for zones, whatever their times. */
  setZones(zones: readonly Zone[]): Box3[] {
    const { bounds, margin } = this.context;
    const changed = inEither(this.zones.zones, zones);
    this.zones = zones.length > 0 ? new ZoneIndex(zones) : NO_ZONES;
    this.slow = new SlowZones(this.zones, margin);
    this.compose();
    const boxes = changed.map((zone) => (zone.type === 'keep-in' ? bounds : growBox(zoneBox(zone), margin + VOXEL)));
    return boxes.filter((box) => boxesOverlap(box, bounds)).map((box) => intersectBoxes(box, bounds));
  }

  private compose(): void {
    const { context, meter, threshold, fineDistance, voxels } = this;
    const { map, exactDistance } = context;
    const field = fineDistance ? refinedField(voxels, fineDistance, threshold, checkedClearance(context)) : voxels;
    const own = { field, occupancy: map.occupancy, exactDistance };
    this.constraints = constraintsOf(context, this, meter);
    const all = this.constraints ? withConstraints(own, this.constraints, threshold, context) : own;
    [this.field, this.occupancy, this.exactDistance] = [all.field, all.occupancy, all.exactDistance];
  }

  /** Whether a straight line keeps the constraints, whatever the map says of it. */
  isPermitted(from: Vec3, to: Vec3): boolean {
    const { constraints } = this;
    for (let along = 0, length = distance(from, to); constraints && along < length + COLLISION_CHECK.blindStep;) {
      const spare = constraints(...lerp(from, to, Math.min(1, along / (length || 1))));
      if (spare < 0) return false;
      along += Math.max(spare, COLLISION_CHECK.sureStep);
    }
    return true;
  }

  /** The inner bounds, widened to take in the start and the goal. */
  get bounds(): Box3 {
    return this.allowed;
  }

  /** Names the points that a trajectory must be able to leave or reach, however cramped. */
  setAnchors(anchors: readonly Vec3[]): void {
    this.anchors = anchors;
    this.allowed = boxAround([this.innerBounds.min, this.innerBounds.max, ...anchors], 0);
    this.escapes = anchors
      .filter((anchor) => this.roomOnField(...anchor) < COLLISION_CHECK.cramped)
      .map((anchor) => this.escapeFrom(anchor));
  }

  private escapeFrom(anchor: Vec3): EscapePath {
    const { margin, radius } = this.context;
    const { exactDistance, fineDistance } = this;
    const fieldRoom = ([x, y, z]: Vec3): number => this.roomOnField(x, y, z);
    this.meter.add(WORK.escapePath);
    const measured = measuredEscape(anchor, this.bounds, fieldRoom, this.context);
    if (measured) return measured;
    const gapAt = exactDistance ?? (fineDistance && ((point: Vec3) => fineDistance(...point)));
    // A gap that is small beside a sensor's noise cannot be measured well enough to be spent.
    if (!gapAt || (!exactDistance && gapAt(anchor) - radius < ESCAPE_SEARCH.measurable * margin)) {
      const isOpen = (direction: Vec3, length: number): boolean =>
        sweepsClear(this.field, anchor, radius, direction, length);
      return assumedEscape(anchor, this.bounds, fieldRoom, isOpen);
    }
    // The margin is given up only as far as the anchor forces it. Noise may make the anchor seem to have no gap at all.
    const gap = gapAt(anchor) - radius;
    const spent = exactDistance ? Math.min(gap, gap / 2) : Math.max(gap / 2, ESCAPE_SEARCH.leastSensed);
    const kept = radius + Math.min(margin + COLLISION_CHECK.bulge, gap - spent);
    const isOut = (point: Vec3): boolean => fieldRoom(point) >= COLLISION_CHECK.cramped;
    return searchedEscape(anchor, this.bounds, (point) => gapAt(point) - kept, isOut);
  }

  /** The corners of the escape path that leads from a point to open space. None if it needs none. */
  wayOutFrom(point: Vec3): Vec3[] {
    const escape = this.escapes.find(({ anchor }) => distance(anchor, point) < ESCAPE_REACH / 2);
    if (!escape || this.roomOnField(...point) >= COLLISION_CHECK.cramped) return [];
    const { way } = escape;
    return way.slice(
      Math.max(
        0,
        way.findLastIndex((corner) => this.isSegmentFree(point, corner)),
      ),
    );
  }

  /** The point of a line at which the field alone leaves most room. */
  roomiestBetween(from: Vec3, to: Vec3): Vec3 {
    const count = Math.ceil(distance(from, to) / COLLISION_CHECK.roomSpacing);
    const points = Array.from({ length: count }, (_, i) => lerp(from, to, (i + 1) / count));
    this.meter.add(2 * count * WORK.fieldQuery);
    return points.reduce(
      (best, point) => (this.field.distance(...point) > this.field.distance(...best) ? point : best),
      from,
    );
  }

  /** The room that the field alone gives, whatever escape paths there are, m. */
  roomOnField(x: number, y: number, z: number): number {
    return this.field.distance(x, y, z) - this.threshold;
  }

  room(x: number, y: number, z: number): number {
    const room = this.roomOnField(x, y, z);
    return this.escapes.length === 0 ? room : this.widenByEscapes(room, x, y, z, undefined);
  }

  roomAndGradient(x: number, y: number, z: number, gradient: Float64Array): number {
    const room = this.field.distanceAndGradient(x, y, z, gradient) - this.threshold;
    return this.escapes.length === 0 ? room : this.widenByEscapes(room, x, y, z, gradient);
  }

  /** Whether the vehicle clears every obstacle along the edge, and keeps the slow zones' limits. */
  isEdgeFree(edge: Edge): boolean {
    return this.firstContact(edge) === Infinity && this.slow.allow(edge);
  }

  /** The time at which the edge is first found to lack room, or Infinity. Each step is as long as the room allows. */
  firstContact(edge: Edge): number {
    const duration = edge[0];
    const speed = normBound(edge, 1) + 1e-9;
    const blindTime = Math.min(
      COLLISION_CHECK.blindStep / speed,
      Math.sqrt((8 * COLLISION_CHECK.bulge) / (normBound(edge, 2) + 1e-9)),
    );
    for (let t = 0, steps = 1; ; steps++) {
      const room = this.room(coordinateAt(edge, 1, t), coordinateAt(edge, 7, t), coordinateAt(edge, 13, t));
      if (!(room >= 0) || t === duration) {
        this.meter.add(steps * WORK.fieldQuery + WORK.limitCheck);
        return room >= 0 ? Infinity : t;
      }
      t = Math.min(duration, t + room / speed + blindTime);
    }
  }

  /** Whether a straight line keeps `spare` metres of room. */
  isSegmentFree(from: Vec3, to: Vec3, spare = 0, blindStep?: number): boolean {
    return this.freeLength(from, to, spare, blindStep) === Infinity;
  }

  /** How far along it that room is first found lacking (m), or Infinity. */
  freeLength(from: Vec3, to: Vec3, spare: number, blindStep: number = COLLISION_CHECK.blindStep): number {
    const length = distance(from, to);
    const x = from[0];
    const y = from[1];
    const z = from[2];
    const dx = to[0] - x;
    const dy = to[1] - y;
    const dz = to[2] - z;
    for (let share = 0, steps = 1; ; steps++) {
      const room = this.room(x + share * dx, y + share * dy, z + share * dz) - spare;
      if (!(room >= 0) || share === 1) {
        this.meter.add(steps * WORK.fieldQuery);
        return room >= 0 ? Infinity : share * length;
      }
      share = Math.min(1, share + (room + blindStep) / length);
    }
  }

  /** The same between its samples too, so that an edge along the line is sure to pass the check, wherever that samples it. */
  isSegmentSure(from: Vec3, to: Vec3, spare = 0): boolean {
    const { sureStep } = COLLISION_CHECK;
    return this.isSegmentFree(from, to, Math.max(spare, sureStep / 2), sureStep);
  }

  private widenByEscapes(fieldRoom: number, x: number, y: number, z: number, gradient?: Float64Array): number {
    let room = fieldRoom;
    for (const { anchor, balls } of this.escapes) {
      if (length3(x - anchor[0], y - anchor[1], z - anchor[2]) > ESCAPE_REACH) continue;
      for (const { center, radius } of balls) {
        const away = length3(x - center[0], y - center[1], z - center[2]);
        if (radius - away <= room) continue;
        room = radius - away;
        if (!gradient) continue;
        const inverse = 1 / (away + 1e-12);
        gradient[0] = (center[0] - x) * inverse;
        gradient[1] = (center[1] - y) * inverse;
        gradient[2] = (center[2] - z) * inverse;
      }
    }
    // An escape path may use up the margin of a constraint, but no more.
    return room > fieldRoom && this.constraints ? Math.min(room, this.constraints(x, y, z)) : room;
  }
}
