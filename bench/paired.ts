// Flights that are compared seed by seed.
import { mean } from '../src/stress/analysis/statistics.js';

export interface Timed {
  outcome: string;
  time: number;
}

export const geometricMeanTime = (flights: Timed[]): number =>
  Math.exp(mean(flights.map(({ time }) => Math.log(time))));

/** The pairs in which both flew somewhere and arrived. */
export const arrivals = <Flown extends Timed>(pairs: Flown[][]): Flown[][] =>
  pairs.filter((pair) => pair.every(({ outcome, time }) => outcome === 'reached' && time > 0.1));

/** How much longer the second of each pair took, with two standard errors. Such as "+3.2% ± 1.1". */
export function changeOf(pairs: Timed[][]): string {
  const logs = arrivals(pairs).map(([first, second]) => Math.log(second.time / first.time));
  const middle = mean(logs);
  const error = Math.sqrt(mean(logs.map((x) => (x - middle) ** 2)) / (logs.length - 1));
  return `${middle < 0 ? '−' : '+'}${Math.abs(100 * Math.expm1(middle)).toFixed(1)}% ± ${(200 * error).toFixed(1)}`;
}
