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

type Figures = Pick<FlightResult, 'outcome' | 'time' | 'minClearance' | 'waited'>;

export function verdict(expect: Expectation, { outcome, time, minClearance, waited }: Figures): Criterion[] {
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
