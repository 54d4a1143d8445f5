import { createFlight, type FlightOptions } from '../flight.js';
import type { FlightRecord } from './record-schema.js';
import { TICK_RATE } from '../types.js';

export interface Replay {
  /** Whether every tick's hash, and the ending, are the record's. */
  same: boolean;
  /** The ticks that were compared. */
  ticks: number;
  firstDifference?: { tick: number; time: number };
  /** The new flight's and the record's, where the comparison ended. */
  hash: string;
  recordedHash: string;
}

/** Flies a record's level, seed and inputs again, until its last tick or the first that differs. */
export async function replay(
  record: FlightRecord,
  options: Pick<FlightOptions, 'havok' | 'backend' | 'planner' | 'controller'>,
): Promise<Replay> {
  const { level, seed, inputs, hashes, flownWith, phases } = record;
  const flight = await createFlight(level, {
    ...options,
    seed,
    inputs,
    keepFlying: flownWith.keepFlying,
    history: false,
  });
  const last = hashes.length - 1;
  const agrees = (): boolean => {
    const { tick, hash, outcome } = flight.snapshot;
    return hash === hashes[tick] && outcome === (tick === last ? phases.at(-1)?.outcome : undefined);
  };
  while (agrees() && flight.snapshot.tick < last) flight.step();
  flight.dispose();
  const { tick, hash } = flight.snapshot;
  const same = agrees();
  return {
    same,
    ticks: tick,
    firstDifference: same ? undefined : { tick, time: tick / TICK_RATE },
    hash,
    recordedHash: hashes[tick],
  };
}
