import { norm } from '../../math/vec3.js';
import type { FlightEvent } from '../../sim/types.js';

const WORDS: Record<FlightEvent['type'], string> = {
  add: 'An obstacle appears',
  remove: 'An obstacle goes',
  goals: 'New goal',
  push: 'A push',
  velocity: 'The stick moves',
  follow: 'Following',
  look: 'Turning',
  stop: 'Stopping',
  land: 'Landing',
  'take-off': 'Taking off',
  teleport: 'Teleported',
  collision: 'A collision',
  'no-ground': 'Nothing to land on',
  'goal-reached': 'Goal reached',
  brake: 'Braking',
  resume: 'Flying on',
  end: 'End',
};

export const describeEvent = ({ type, action }: FlightEvent): string =>
  action?.type === 'push' ? `${WORDS.push} of ${norm(action.velocity).toFixed(1)} m/s` : WORDS[type];
