// What a click or a drag does to the flight.
import type { Vec3 } from '../../math/vec3.js';
import { isLand } from '../../world/generate/terrain.js';
import { signedDistance } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import type { Action, Goal } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { Page } from '../page.js';
import { levelOf, withSetting } from '../scenario.js';
import type { Session } from '../session.js';
import type { Flight, Member } from '../shown-flight.js';
import { freePlaceNear, onLand, rounded, type Pointer } from './places.js';

/** An added pillar's, m. */
const PILLAR_RADIUS = 0.5;

const free = (session: Session, { log }: Flight, place: Vec3): Vec3 =>
  freePlaceNear(place, log.level, log.obstaclesAt(session.tick));

/** After a flight's end, an obstacle is added or removed from its beginning. */
const tickOfEdit = (session: Session): number => (session.isAtEnd ? 0 : session.tick);

/** Starts again with a field of the picked drone changed. A generated swarm is listed first. */
function varyDrone(session: Session, { level, picked }: Flight, path: string, value: string): Promise<void> {
  let { set } = session.scenario;
  if (levelOf(session.scenario).swarm) {
    const drones = level.drones!.map(({ start, goals }) => ({ start: { position: start.position }, goals }));
    set = withSetting(withSetting(set, 'swarm', 'null'), 'drones', JSON.stringify(drones));
  }
  return session.vary({ set: withSetting(set, level.drones ? `drones.${picked}.${path}` : path, value) });
}

export const moveStart = (session: Session, flight: Flight, place: Vec3): Promise<void> =>
  varyDrone(session, flight, 'start.position', free(session, flight, place).join());

/** A flight that has begun, or has arrived, goes on to the new goals. Any other starts again with them. */
function setGoals(session: Session, flight: Flight, goals: Goal[]): Promise<void> {
  const { tick, isAtEnd } = session;
  const action: Action = { type: 'goals', goals, ...(flight.picked > 0 && { drone: flight.picked }) };
  if (tick > 0 && !isAtEnd) return session.edit(action);
  if (tick > 0 && flight.log.result?.outcome === 'reached') return session.edit(action, { tick: tick - 1 });
  return varyDrone(session, flight, 'goals', JSON.stringify(goals));
}

/** The goals that are left, or the last ones once all are reached. */
export const goalsOnScreen = ({ tick }: Session, { log }: Flight): readonly Goal[] =>
  log.snapshots.findLast(({ goals }, i) => i <= tick && goals.length > 0)?.goals ?? [];

export function moveGoal(session: Session, flight: Flight, index: number, place: Vec3): Promise<void> {
  const position = free(session, flight, place);
  const goals = goalsOnScreen(session, flight).map((goal, i) => (i === index ? { ...goal, position } : goal));
  return setGoals(session, flight, goals);
}

function pointedLand(page: Page, { log }: Flight, pointer: Pointer): Vec3 {
  const land = onLand(page, pointer, log.level);
  if (!land) throw new InputError('Click on the ground, not the sky.');
  return land;
}

/** The new goal is as high above the land as the level's start is above the floor, up to head height. */
function goalAt(page: Page, flight: Flight, pointer: Pointer): Promise<void> {
  const { start, bounds } = flight.log.level;
  const [x, y, z] = pointedLand(page, flight, pointer);
  const position = free(page.session, flight, [x, y, z + Math.min(2, start.position[2] - bounds.min[2])]);
  return setGoals(page.session, flight, [{ position }]);
}

const newId = ({ scenario }: Session): string => `edit-${scenario.inputs.length + 1}`;

function addAt(page: Page, flight: Flight, pointer: Pointer): Promise<void> {
  const { session } = page;
  const { bounds } = flight.level;
  const base = rounded(pointedLand(page, flight, pointer));
  base[2] = Math.min(base[2], bounds.min[2]);
  const height = bounds.max[2] - base[2] + 1;
  const pillar: Obstacle = { type: 'cylinder', base, radius: PILLAR_RADIUS, height, id: newId(session) };
  const tick = tickOfEdit(session);
  const isHit = ({ log }: Member): boolean =>
    signedDistance(pillar, ...log.snapshots[tick].vehicle.position) < log.level.vehicle.radius;
  if (flight.members.some(isHit)) throw new InputError('An obstacle there would be on top of the drone.');
  return session.edit({ type: 'add', obstacles: [pillar] }, { tick });
}

function removeAt({ session, scenery, stage }: Page, flight: Flight, pointer: Pointer): Promise<void> {
  const obstacle = scenery.world?.pick(stage.rayAt(pointer))?.obstacle;
  if (!obstacle || isLand(obstacle)) throw new InputError('Click on an obstacle to remove it.');
  const tick = tickOfEdit(session);
  const { set, inputs } = session.scenario;
  if (obstacle.id !== undefined) {
    // One that came later than the tick of the edit cannot be removed then.
    const isThere = flight.log.obstaclesAt(tick).includes(obstacle);
    if (isThere) return session.edit({ type: 'remove', id: obstacle.id }, { tick });
    const kept = inputs.filter(({ action }) => action.type !== 'add' || action.obstacles[0]?.id !== obstacle.id);
    if (kept.length < inputs.length) return session.vary({ inputs: kept });
    throw new InputError(
      'That obstacle appears during the flight: go back to a time when it is there, then remove it.',
    );
  }
  // Only an obstacle with an id can go in mid-flight. The level's own come first in the expanded list.
  const index = flight.log.level.obstacles.indexOf(obstacle);
  if (index < 0 || index >= levelOf(session.scenario).obstacles.length) {
    throw new InputError('That obstacle has no id, so it cannot be removed in mid-flight.');
  }
  const id = `obstacle-${index}`;
  return session.edit({ type: 'remove', id }, { tick, set: withSetting(set, `obstacles.${index}.id`, id) });
}

export const CLICK_TOOLS = { goal: goalAt, add: addAt, remove: removeAt };
