import { describe, expect, it } from 'vitest';
import { failsAlike, obstaclesOf, shrinkLevel } from '../../src/stress/reproduce/shrink.js';
import { parseLevel } from '../../src/world/input/read-level.js';
import { HOP } from './fixtures.js';

const shapes = Array.from({ length: 600 }, (_, i) => ({
  type: 'sphere',
  center: [i, 0, 1],
  radius: 0.1,
  id: `tree-${i >> 2}`,
}));
const events = [{ when: { time: 1 }, type: 'add', obstacles: shapes.slice(590) }];
const level = parseLevel({ ...HOP, obstacles: shapes.slice(0, 590), events });
const failure = { outcome: 'collided', passed: false, impactAt: [5, 0, 1], unmet: ['outcome'] };
const places = (each) => obstaclesOf(each).map(({ center }) => center[0]);
const needing = (needed) => async (each) =>
  needed.every((x) => places(each).includes(x)) ? failure : { outcome: 'reached', passed: true };

describe('shrinking', () => {
  it.each([[[5]], [[5, 6, 301, 595]], [[]]])('keeps exactly the obstacles that matter: %j', async (needed) => {
    const shrunk = await shrinkLevel(level, { failure, fly: needing(needed), maxFlights: 100 });
    expect(places(shrunk.level)).toEqual(needed);
    expect(shrunk.minimal).toBe(true);
  });

  it('stops at its budget with a level that still fails', async () => {
    const shrunk = await shrinkLevel(level, { failure, fly: needing([5]), maxFlights: 3 });
    expect(shrunk).toMatchObject({ flights: 3, minimal: false });
    expect(places(shrunk.level)).toContain(5);
    expect(places(shrunk.level).length).toBeLessThan(600);
  });

  it('takes no other failure for the same', () => {
    expect(failsAlike(failure, { ...failure, impactAt: [5.5, 0, 1] })).toBe(true);
    expect(failsAlike(failure, { ...failure, impactAt: [9, 0, 1] })).toBe(false);
    expect(failsAlike(failure, { ...failure, outcome: 'timeout' })).toBe(false);
    const slow = { outcome: 'reached', passed: false, unmet: ['maxTime'] };
    expect(failsAlike(slow, { ...slow, unmet: ['minClearance'] })).toBe(false);
  });
});
