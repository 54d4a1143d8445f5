import { isAtRest, type State } from '../../math/trajectory.js';
import type { Commitment } from '../safety/policy.js';
import type { ReplanResult } from '../types.js';

/** How a tick's answer says what the drone is doing, and why it is not flying on. */
export function statusOf(
  { kind, givesWay }: Omit<Commitment, 'pieces'>,
  state: State,
  { hasGoal, hasPlan, noPath }: { hasGoal: boolean; hasPlan: boolean; noPath: boolean },
): Pick<ReplanResult, 'status' | 'waiting'> {
  const stopped = noPath && hasGoal ? 'no-path' : isAtRest(state) ? 'holding' : 'braking';
  const reason = noPath ? 'blocked' : hasPlan ? 'looking' : 'searching';
  return {
    status: kind === 'stop' ? stopped : 'flying',
    waiting: givesWay ? 'giving-way' : kind === 'stop' && hasGoal ? reason : undefined,
  };
}
