import type { Campaign } from '../campaign/campaign.js';
import { counted, fixed, percent } from '../../charts/format.js';
import { tally, type Flown } from '../results/results.js';
import { groupBy } from '../../math/group-by.js';

export interface Check {
  scope: string;
  required: string;
  found: string;
  /** It asks only that every flight passes. */
  everyFlight?: boolean;
  /** `open`: flights that are still to come could settle it either way. */
  status: 'met' | 'failed' | 'open';
}

const settle = (isMet: boolean, isLost: boolean): Check['status'] => (isLost ? 'failed' : isMet ? 'met' : 'open');

/** Judges against all the planned flights, so that one shard fails a requirement only if the whole campaign must. */
export function checkRequirements(campaign: Campaign, flown: readonly Flown[]): Check[] {
  const byCase = groupBy(flown, (flight) => flight.caseIndex);
  return campaign.requirements.flatMap(({ scope, cases, successRate, maxCollisions, minMeanSpeed }) => {
    const { flights, passed, collided, meanSpeed } = tally(cases.flatMap((index) => byCase.get(index) ?? []));
    const planned = cases.reduce((sum, index) => sum + campaign.cases[index].seeds.length, 0);
    const missing = planned - flights;
    const checks: Check[] = [];
    if (successRate !== undefined) {
      checks.push({
        scope,
        required: successRate === 1 ? 'every flight passes' : `at least ${percent(successRate)}% pass`,
        found: `${passed} of ${flights} passed`,
        everyFlight: successRate === 1,
        status: settle(passed / planned >= successRate, (passed + missing) / planned < successRate),
      });
    }
    if (maxCollisions !== undefined) {
      checks.push({
        scope,
        required: maxCollisions === 0 ? 'no collision' : `at most ${counted(maxCollisions, 'collision')}`,
        found: `${collided} of ${flights} collided`,
        status: settle(collided + missing <= maxCollisions, collided > maxCollisions),
      });
    }
    if (minMeanSpeed !== undefined) {
      checks.push({
        scope,
        required: `a mean speed of at least ${minMeanSpeed} m/s`,
        found: `${fixed(meanSpeed, 2)} m/s`,
        status: missing > 0 ? 'open' : meanSpeed >= minMeanSpeed ? 'met' : 'failed',
      });
    }
    return checks;
  });
}
