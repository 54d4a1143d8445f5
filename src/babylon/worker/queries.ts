// What a host may ask of a flight. None of it changes the flight.
import { AgentMap } from '../../field/agent-map.js';
import { inBody } from '../../math/pose.js';
import { restingAt, type Piece } from '../../math/trajectory.js';
import { addScaled, boxContains, distance, growBox, type Box3, type Vec3 } from '../../math/vec3.js';
import { flightRho } from '../../planner/flight/flight-choice.js';
import { plan } from '../../planner/plan.js';
import { straightMove } from '../../planner/trajectory/rest-to-rest.js';
import type { PlannerContext, PlannerTerm } from '../../planner/types.js';
import { boundsFor } from '../../sim/control/roaming.js';
import type { Flight } from '../../sim/flight.js';
import { marginOf, plannerContextFor } from '../../sim/planner-context.js';
import { TICK_RATE } from '../../sim/types.js';
import type { World } from '../../sim/world.js';
import { isBlocked } from '../../world/goal-room.js';
import { distanceTo } from '../../world/mesh/solid.js';
import { holdsAt, zoneClearance } from '../../world/mission/zone.js';
import type { Shape } from '../../world/obstacle.js';

/** A path gets the first of these budgets, and the next if that found neither a path nor that there is none, units of work. */
const BUDGETS = [15_000, 200_000, 3_000_000];
/** A path from a surface first rises this far, m. */
const RISE = 0.5;

/** By then a host's meshes are where they were last seen, s. */
export const soon = (world: World): number => world.time + 1 / TICK_RATE;

/** What moves, as if it stood where it is. */
function moversAsTerm(world: World, radius: number): PlannerTerm[] {
  const bodies = world.movers.entries.flatMap(({ body }) =>
    body.isHidden ? [] : { body, pose: body.poseAt(soon(world)) },
  );
  const distance = (point: Vec3): number =>
    bodies.reduce(
      (least, { body, pose }) => Math.min(least, distanceTo(body.solid, inBody(pose, point), least)),
      Infinity,
    );
  return bodies.length > 0 ? [{ distance: (point) => distance(point) - radius }] : [];
}

/** From rest where the drone is, among the true obstacles and the zones that hold now. Absent if there is no way. */
function path(flight: Flight, drone: number, goal: Vec3, roams: boolean): Piece[] | undefined {
  const [{ world }, { mission, aircraft, pilot, plannerContext: own }] = [flight.simulation, flight.agents[drone]];
  const { position, time } = aircraft.sample;
  const zones = mission.happenings.zones.zones.filter((zone) => holdsAt(zone, time));
  if (zones.some((zone) => zoneClearance(zone, goal) < 0)) return undefined;
  const bounds = roams ? boundsFor(mission.level.bounds, position, [goal]) : mission.level.bounds;
  if (!boxContains(bounds, goal) || isBlocked(world.obstacles, goal, own.radius)) return undefined;
  const level = { ...mission.level, bounds, zones, sensor: undefined, sensors: undefined };
  const isLow = aircraft.isParked || pilot.vertical.finder.isCramped(position);
  const from = addScaled(position, [0, 0, 1], isLow ? pilot.vertical.finder.headroom(position, RISE + own.radius) : 0);
  const margin = marginOf(level, false);
  const map = new AgentMap(world.knownMap(level, margin));
  try {
    const known = plannerContextFor(level, own.seed, map, world.obstacles);
    const choice = { ...known.choice, rho: known.choice.rho ?? flightRho('known', known.limits) };
    const terms = [...(own.terms ?? []), ...moversAsTerm(world, own.radius)];
    const context: PlannerContext = { ...known, choice, terms };
    for (const work of BUDGETS) {
      const { status, pieces } = plan(context, restingAt(from), [{ position: goal }], { work });
      if (status === 'no-path') break;
      if (status === 'solved')
        return distance(position, from) > 0 ? [straightMove(position, from, known.limits), ...pieces] : pieces;
    }
    return undefined;
  } finally {
    map.dispose();
    world.releaseMap(level, margin);
  }
}

/** The true shapes within some reach (m) of the drone, as they are now. */
function shapes(flight: Flight, drone: number, reach: number): Shape[] {
  const [{ world }, { position }] = [flight.simulation, flight.agents[drone].aircraft.sample];
  const box = growBox({ min: position, max: position }, reach);
  const still = [world.obstacles, world.hidden].flatMap((index) => index.overlapping(box));
  return [...world.movers.shapesNear(position, reach, world.time), ...still];
}

export const QUERIES = {
  tileCounts: (flight: Flight, drone: number) => flight.mapOf(drone).tileCounts,
  result: (flight: Flight) => flight.result(),
  record: (flight: Flight) => flight.record(),
  tree: (flight: Flight, drone: number) => flight.treeView(drone),
  slice: (flight: Flight, drone: number, box: Box3) => flight.mapOf(drone).slice(box, box.min[2]),
  shapes,
  path,
};
export type Queries = typeof QUERIES;
export type QueryArguments<Name extends keyof Queries> =
  Parameters<Queries[Name]> extends [Flight, number, ...infer Rest] ? Rest : [];
