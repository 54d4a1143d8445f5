import { distance, norm, type Vec3 } from '../../math/vec3.js';
import { signedDistance } from '../../world/geometry.js';
import type { Goal } from '../../world/level.js';
import { STEP } from '../swarm/samples.js';
import { stateOn } from '../swarm/timed-path.js';
import type { TimedPath } from '../types.js';
import { GOALS } from './tuning.js';

/** The first goal that is not merely passed, or the last. */
export const nextStop = (goals: readonly Goal[]): Vec3 =>
  (goals.find(({ passRadius }) => passRadius === undefined) ?? goals[goals.length - 1]).position;

/** The goals without those that a path passes in flight between two times. The last always stays. */
export function goalsAfter(goals: readonly Goal[], path: TimedPath, begins: number, ends: number): readonly Goal[] {
  let met = 0;
  for (let time = begins; time < ends - 1e-6 && met < goals.length - 1;) {
    const { position, velocity, passRadius } = goals[met];
    if (!velocity && passRadius === undefined) break;
    const [from, to] = [stateOn(path, time), stateOn(path, time + STEP)];
    const missedBy = signedDistance({ type: 'capsule', from: from.position, to: to.position, radius: 0 }, ...position);
    const isAtPace = !velocity || distance(to.velocity, velocity) < GOALS.velocityShare * norm(velocity);
    if (isAtPace && missedBy <= (passRadius ?? GOALS.gateInset)) met++;
    else time += STEP;
  }
  return met > 0 ? goals.slice(met) : goals;
}
