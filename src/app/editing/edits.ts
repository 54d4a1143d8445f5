// What a click or a drag does to the flight.
import type { Vec3 } from '../../math/vec3.js';
import { isLand } from '../../world/generate/terrain.js';
import { signedDistance } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import type { Goal } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import type { Page } from '../page.js';
import { levelOf, withSetting } from '../scenario.js';
import type { Flight, Session } from '../session.js';
import { freePlaceNear, onLand, rounded, type Pointer } from './places.js';

/** An added pillar's, m. */
const PILLAR_RADIUS = 0.5;

const free = (session: Session, { log }: Flight, place: Vec3): Vec3 =>
  freePlaceNear(place, log.level, log.obstaclesAt(session.tick));

/** After a flight's end, an obstacle is added or removed from its beginning. */
const tickOfEdit = (session: Session): number => (session.isAtEnd ? 0 : session.tick);

export function moveStart(session: Session, flight: Flight, place: Vec3): Promise<void> {
  const position = free(session, flight, place).join();
  return session.vary({ set: withSetting(session.scenario.set, 'start.position', position) });
}

/** A flight that has begun, or has arrived, goes on to the new goals. Any other starts again with them. */
function setGoals(session: Session, { log }: Flight, goals: Goal[]): Promise<void> {
  const { tick, isAtEnd, scenario } = session;
  if (tick > 0 && !isAtEnd) return session.edit({ type: 'goals', goals });
  if (tick > 0 && log.result?.outcome === 'reached') return session.edit({ type: 'goals', goals }, { tick: tick - 1 });
  return session.vary({ set: withSetting(scenario.set, 'goals', JSON.stringify(goals)) });
}

/** The goals that are left, or the last ones once all are reached. */
export const goalsOnScreen = (session: Session, { log }: Flight): readonly Goal[] =>
  (session.snapshot!.goals.length > 0 ? session.snapshot! : log.snapshots[Math.max(0, session.tick - 1)]).goals;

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
  const { bounds, vehicle } = flight.log.level;
  const base = rounded(pointedLand(page, flight, pointer));
  base[2] = Math.min(base[2], bounds.min[2]);
  const height = bounds.max[2] - base[2] + 1;
  const pillar: Obstacle = { type: 'cylinder', base, radius: PILLAR_RADIUS, height, id: newId(session) };
  const tick = tickOfEdit(session);
  if (signedDistance(pillar, ...flight.log.snapshots[tick].vehicle.position) < vehicle.radius) {
    throw new InputError('An obstacle there would be on top of the drone.');
  }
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
