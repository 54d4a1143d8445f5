import { isAtRest, restingAt, type State } from '../../math/trajectory.js';
import { distance, limitNorm } from '../../math/vec3.js';
import { accelerationAlong } from '../trajectory/envelope.js';
import type { PlannerContext } from '../types.js';
import { TRACKING } from './tuning.js';

/**
 * The state to plan from. While the drone tracks well that is the reference, which leaves the controller its error to
 * correct; otherwise it is the true state. `canRegain`: the controller can still bring the drone back.
 */
export function planningState(
  actual: State,
  expected: State | undefined,
  { margin, limits, estimateTolerance: noise }: Pick<PlannerContext, 'margin' | 'limits' | 'estimateTolerance'>,
): { state: State; isTracking: boolean; canRegain: boolean } {
  const error = !expected
    ? Infinity
    : Math.max(
        distance(actual.position, expected.position) /
          (Math.max(TRACKING.lostPosition, margin) + (noise?.position ?? 0)),
        distance(actual.velocity, expected.velocity) / (TRACKING.lostVelocity + (noise?.velocity ?? 0)),
      );
  const canRegain = error <= TRACKING.regainable;
  if (expected && error <= 1) {
    return { state: isAtRest(expected) ? restingAt(expected.position) : expected, isTracking: true, canRegain };
  }
  return {
    state: { ...actual, acceleration: limitNorm(actual.acceleration, accelerationAlong(actual.acceleration, limits)) },
    isTracking: false,
    canRegain,
  };
}
