// A swarm's result in words, for the command line, reports and the page.
import type { FlightResult } from '../types.js';

const MOST_NAMED = 8;

/** Such as "drone 3", "drones 3 and 7" or "drones 1, 2, 3, 4, 5, 6, 7, 8 and 4 more". */
export function nameDrones(drones: readonly number[]): string {
  if (drones.length === 1) return `drone ${drones[0]}`;
  const named = drones.slice(0, Math.min(MOST_NAMED, drones.length - 1));
  const left = drones.length - named.length;
  return `drones ${named.join(', ')} and ${left === 1 ? drones.at(-1) : `${left} more`}`;
}

/** As much of a result as says who is to blame. */
export interface Blame {
  outcome: string;
  impactOf?: number[];
  drones?: { outcome: string }[];
}

/** The drones that brought on an outcome other than `reached`. */
export const dronesAtFault = ({ outcome, impactOf, drones = [] }: Blame): number[] =>
  outcome === 'reached' ? [] : (impactOf ?? drones.flatMap((drone, i) => (drone.outcome === outcome ? i : [])));

/** Such as "10 of 10, after 4.31 s on average". */
export function describeArrivals(drones: readonly FlightResult[]): string {
  const times = drones.flatMap(({ outcome, time }) => (outcome === 'reached' ? time : []));
  const mean = times.reduce((sum, time) => sum + time, 0) / times.length;
  return `${times.length} of ${drones.length}${times.length > 0 ? `, after ${mean.toFixed(2)} s on average` : ''}`;
}

/** Such as "0.512 m, drones 3 and 7 at 2.10 s". */
export const describeSeparation = ({ minSeparation, encounter }: FlightResult): string =>
  encounter
    ? `${minSeparation!.toFixed(3)} m, ${nameDrones(encounter.drones)} at ${encounter.time.toFixed(2)} s`
    : 'no other drone';
