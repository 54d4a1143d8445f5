import { plannedFlights } from '../../src/stress/campaign/campaign.js';
import { resolveCampaign } from '../../src/stress/campaign/resolve-campaign.js';
import { parseLevel } from '../../src/world/input/read-level.js';

/** A 3 m hop past a post: the quickest flight that still has to plan. */
export const HOP = {
  version: 1,
  name: 'hop',
  bounds: { min: [-2, -1.5, 0], max: [2, 1.5, 2] },
  start: { position: [-1.5, 0, 1] },
  goals: [{ position: [1.5, 0, 1] }],
  obstacles: [{ type: 'cylinder', base: [0, 0.05, 0], radius: 0.15, height: 3 }],
  planner: { workPerTick: 20 },
};

/** A push that no drone can recover from, straight at the post. */
export const SHOVED = { ...HOP, name: 'shoved', events: [{ when: { time: 0.1 }, type: 'push', velocity: [12, 0, 0] }] };

export function campaignOf({ levels = [HOP], seeds = 1, firstSeed = 1, sweep = {}, require = [] }) {
  const part = {
    name: 'test',
    source: 'test.json',
    levels: levels.map((level) => ({ level: parseLevel(level), source: `${level.name}.json` })),
    seeds: Array.from({ length: seeds }, (_, i) => firstSeed + i),
    axes: new Map(Object.entries(sweep)),
    requirements: require,
  };
  return resolveCampaign([part], [], '0.0.0').campaign;
}

/** Made-up results for a campaign, to test what is computed from results. */
export function fakeRun(campaign, endingOf) {
  const flown = plannedFlights(campaign).map((flight) => {
    const { passed = true, time = 10, ...rest } = endingOf(flight);
    const figures = { time, length: 50, meanSpeed: 50 / time, minClearance: 0.3, ticks: 500, hash: `h${time}` };
    const replanMs = { mean: 1, p99: 2, max: 3 };
    return { version: 1, ...flight, outcome: passed ? 'reached' : 'collided', passed, ...figures, replanMs, ...rest };
  });
  return { campaign, flown };
}
