import type { FieldChoice, FieldStatus } from '../../babylon/worker/field-choice.js';
import { FlightClient } from '../../babylon/worker/flight-client.js';
import type { TileCounts } from '../../field/tile-store.js';
import { TICK_RATE } from '../../sim/types.js';
import type { Level } from '../../world/level.js';

/** How much of a flight is timed, s. */
export const TIMED_SECONDS = 5;

export interface FieldTiming extends FieldStatus {
  /** From opening the flight to its last timed tick. */
  ms: number;
  tiles: TileCounts;
  hash: string;
}

/** Flies the start of a level unseen, in a thread of its own: once to compile everything, and once on the clock. */
export async function timeField(field: FieldChoice, level: Level, seed: number): Promise<FieldTiming> {
  const client = new FlightClient({ field });
  const fly = async (): Promise<FieldTiming> => {
    const began = performance.now();
    const [flight] = await client.open(level, { seed });
    // A tick at a time, as on screen: a GPU's tiles come only between two requests.
    for (let tick = 0; tick < TIMED_SECONDS * TICK_RATE; tick++) await flight.step();
    const ms = performance.now() - began;
    const tiles = await flight.tileCounts();
    flight.close();
    return { ...client.field!, ms, tiles, hash: flight.snapshot.hash };
  };
  try {
    await fly();
    return await fly();
  } finally {
    client.dispose();
  }
}
