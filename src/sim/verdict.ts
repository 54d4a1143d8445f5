import type { Expectation } from '../world/level.js';
import type { FlightResult } from './types.js';

/** One line of a level's `expect`, beside what the flight did. */
export interface Criterion {
  key: keyof Expectation;
  /** Such as "Time", "at most 20 s" and "12.3 s". */
  name: string;
  wanted: string;
  actual: string;
  met: boolean;
}

type Figures = Pick<FlightResult, 'outcome' | 'time' | 'minClearance' | 'minSeparation' | 'waited'>;

export function verdict(expect: Expectation, figures: Figures): Criterion[] {
  const { outcome, time, minClearance, minSeparation = Infinity, waited } = figures;
  const criteria: Criterion[] = [
    { key: 'outcome', name: 'Outcome', wanted: expect.outcome, actual: outcome, met: outcome === expect.outcome },
  ];
  if (expect.maxTime !== undefined) {
    const wanted = `at most ${expect.maxTime} s`;
    criteria.push({
      key: 'maxTime',
      name: 'Time',
      wanted,
      actual: `${time.toFixed(2)} s`,
      met: time <= expect.maxTime,
    });
  }
  if (expect.minClearance !== undefined) {
    criteria.push({
      key: 'minClearance',
      name: 'Clearance',
      wanted: `at least ${expect.minClearance} m`,
      actual: minClearance === Infinity ? 'no obstacles' : `${minClearance.toFixed(3)} m`,
      met: minClearance >= expect.minClearance,
    });
  }
  if (expect.minSeparation !== undefined) {
    criteria.push({
      key: 'minSeparation',
      name: 'Separation',
      wanted: `at least ${expect.minSeparation} m`,
      actual: minSeparation === Infinity ? 'no other drone' : `${minSeparation.toFixed(3)} m`,
      met: minSeparation >= expect.minSeparation,
    });
  }
  if (expect.maxWait !== undefined) {
    criteria.push({
      key: 'maxWait',
      name: 'Wait',
      wanted: `at most ${expect.maxWait} s`,
      actual: `${waited.toFixed(2)} s`,
      met: waited <= expect.maxWait,
    });
  }
  return criteria;
}
