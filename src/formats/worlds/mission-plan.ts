// A QGroundControl mission as a route over flat ground: x east, y north and z up, from its home.
import * as z from 'zod';
import { groupBy } from '../../math/group-by.js';
import { cos, sin } from '../../math/portable.js';
import { distance, dot, norm, sub, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import { readJson } from '../../world/input/read-json.js';
import { fieldError, parseWith, type FieldPath } from '../../world/input/schema-message.js';
import { between } from '../../world/input/schema-parts.js';
import { quoted } from '../../world/text.js';
import { someOf, type ImportedMap } from '../imported-map.js';
import { MAP_LIMITS, type MapOptions } from '../map-options.js';
import { counted } from '../meshes/mesh.js';

/** WGS 84: the equator's radius, m, and the eccentricity squared. */
const EARTH = { radius: 6_378_137, eccentricity: 0.00669437999014 };
/** Of the start above home, m; and of the room round the route. */
const [START_HEIGHT, ROOM] = [1, 10];
/** MAVLink's commands. Those of the last two kinds are flown only as far as their place. */
const COMMANDS = { waypoints: [16, 82], takeOff: [22, 84], loiter: [17, 18, 19, 31], land: [21, 85], returnHome: 20 };
/** MAVLink's frames, by what their heights are above. The ground is flat, so above it is above home. */
const FRAMES = { sea: [0, 5], home: [3, 6, 10, 11] };

const placeSchema = z.tuple([between(-90, 90), between(-180, 180), between(-1e5, 1e5)]);
const simpleItem = z.object({
  command: z.int(),
  frame: z.int(),
  params: z.array(z.number().nullable()).min(4),
  coordinate: placeSchema.optional(),
});
const complexItem = z.object({
  complexItemType: z.string(),
  TransectStyleComplexItem: z.object({ Items: z.array(simpleItem).optional() }).optional(),
});
const list = z.array(z.unknown()).default([]);
const planSchema = z.object({
  fileType: z.literal('Plan'),
  mission: z.object({
    plannedHomePosition: placeSchema,
    hoverSpeed: z.number().positive().optional(),
    items: z.array(z.looseObject({ type: z.enum(['SimpleItem', 'ComplexItem']) })),
  }),
  geoFence: z.object({ circles: list, polygons: list, polygon: list }).optional(),
  rallyPoints: z.object({ points: list }).optional(),
});

/** From latitude, longitude and a height to the plane that touches the ellipsoid at `home`. */
function projectionAt(home: Vec3): (place: Vec3) => Vec3 {
  const anglesOf = (place: Vec3): number[] =>
    [0, 1].flatMap((i) => [sin, cos].map((of) => of((place[i] * Math.PI) / 180)));
  const fromCentre = (place: Vec3): Vec3 => {
    const [sinLat, cosLat, sinLon, cosLon] = anglesOf(place);
    const normal = EARTH.radius / Math.sqrt(1 - EARTH.eccentricity * sinLat * sinLat);
    const fromAxis = (normal + home[2]) * cosLat;
    return [fromAxis * cosLon, fromAxis * sinLon, (normal * (1 - EARTH.eccentricity) + home[2]) * sinLat];
  };
  const [sinLat, cosLat, sinLon, cosLon] = anglesOf(home);
  const axes: Vec3[] = [[-sinLon, cosLon, 0], [-sinLat * cosLon, -sinLat * sinLon, cosLat]]; // prettier-ignore
  return (place) => {
    const offset = sub(fromCentre(place), fromCentre(home));
    if (norm(offset) > EARTH.radius) throw new InputError('a waypoint is on the far side of the Earth from home');
    return [...axes.map((axis) => dot(offset, axis)), place[2]].map((x) => Math.round(1000 * x) / 1000 + 0) as Vec3;
  };
}

export function readMissionPlan(bytes: Uint8Array, { unit = 'm', up = 'z' }: MapOptions): ImportedMap {
  if (bytes.length > MAP_LIMITS.missionBytes)
    throw new InputError(`the mission is past the limit of ${MAP_LIMITS.missionBytes / 1e6} MB`);
  if (unit !== 'm' || up !== 'z')
    throw new InputError('a mission is always in metres with z up; leave out --unit and --up');
  const { mission, geoFence, rallyPoints } = parseWith(planSchema, readJson(bytes, 'mission'), '');
  const home = mission.plannedHomePosition;
  const project = projectionAt(home);
  const route: Vec3[] = [[0, 0, START_HEIGHT]];
  const leftOut: { what: string; item: number }[] = [];

  const follow = (
    { command, frame, params, coordinate }: z.infer<typeof simpleItem>,
    item: number,
    at: FieldPath,
  ): void => {
    const last = route[route.length - 1];
    const isOf = (kind: Exclude<keyof typeof COMMANDS, 'returnHome'>): boolean => COMMANDS[kind].includes(command);
    const lands = isOf('land') || command === COMMANDS.returnHome;
    if (!(lands || isOf('waypoints') || isOf('takeOff') || isOf('loiter')))
      return void leftOut.push({ what: `MAVLink command ${command}`, item });
    if (lands) leftOut.push({ what: 'the descent of a landing', item });
    if (isOf('loiter') || (isOf('waypoints') && params[0])) leftOut.push({ what: 'the wait at a waypoint', item });
    let place: Vec3 = [0, 0, last[2]];
    if (command !== COMMANDS.returnHome) {
      if (![...FRAMES.sea, ...FRAMES.home].includes(frame))
        throw fieldError('', [...at, 'frame'], `${frame} is not a frame of latitude and longitude`);
      const given = parseWith(placeSchema, coordinate ?? [params[4] ?? 0, params[5] ?? 0, params[6]], '', [
        ...at,
        'coordinate',
      ]);
      // Zeros stand for where the vehicle is.
      const [x, y] = given[0] === 0 && given[1] === 0 ? last : project(given);
      place = [x, y, lands ? last[2] : given[2] - (FRAMES.sea.includes(frame) ? home[2] : 0)];
    }
    if (distance(place, last) > 0) route.push(place);
  };
  mission.items.forEach((entry, i) => {
    const at = ['mission', 'items', i];
    if (entry.type === 'SimpleItem') return follow(parseWith(simpleItem, entry, '', at), i + 1, at);
    const { complexItemType, TransectStyleComplexItem: pattern } = parseWith(complexItem, entry, '', at);
    if (!pattern?.Items) leftOut.push({ what: `the pattern ${quoted(complexItemType)}`, item: i + 1 });
    pattern?.Items?.forEach((each, j) => follow(each, i + 1, [...at, 'TransectStyleComplexItem', 'Items', j]));
  });
  if (route.length === 1) throw new InputError('the mission has no waypoint');

  const notes = [
    `Read ${counted(route.length - 1, 'waypoint')}, east and north of home; the ground is flat, at z = 0.`,
  ];
  for (const [what, same] of groupBy(leftOut, (each) => each.what)) {
    notes.push(`Warning: left out ${what}, in item ${someOf([...new Set(same.map(({ item }) => String(item)))])}.`);
  }
  if (Object.values(geoFence ?? {}).flat().length > 0) notes.push('Warning: left out the geofence.');
  if (rallyPoints?.points.length) notes.push('Warning: left out the rally points.');
  const { min, max } = boxAround(route, ROOM);
  return {
    obstacles: [{ type: 'ground', z: 0 }],
    extent: { min: [min[0], min[1], 0], max },
    route: { places: route, velocity: mission.hoverSpeed },
    notes,
  };
}
