import { fieldError, parseWith } from '../../world/input/schema-message.js';
import { createFlight as createOurFlight, type FlightOptions } from '../flight.js';
import { commandedBy } from '../outside/commanded.js';
import { commandLogSchema } from '../outside/commands.js';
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

export interface ReplayOptions extends Pick<FlightOptions, 'havok' | 'backend' | 'planner' | 'controller'> {
  /** For a planner that needs more than its factory. */
  createFlight?: typeof createOurFlight;
  /** The record's name in messages. */
  source?: string;
}

/** What makes an episode's drone follow its recorded commands again. */
function commandsOf({ commands, level, hashes }: FlightRecord, source: string): Partial<FlightOptions> {
  if (commands === undefined) return {};
  const log = parseWith(commandLogSchema, commands, source, ['commands']);
  if (level.drones) throw fieldError(source, ['commands'], 'are for one drone, and the level is a swarm');
  if (log.length === 0 && hashes.length > 1) throw fieldError(source, ['commands'], 'has none for the first tick');
  return commandedBy(log, level);
}

/** Flies a record's level, seed, inputs and commands again, until its last tick or the first that differs. */
export async function replay(record: FlightRecord, given: ReplayOptions): Promise<Replay> {
  const { createFlight = createOurFlight, source = 'record', ...options } = given;
  const { level, seed, inputs, hashes, flownWith, phases } = record;
  const flight = await createFlight(level, {
    ...commandsOf(record, source),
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
  try {
    while (agrees() && flight.snapshot.tick < last) flight.step();
  } finally {
    flight.dispose();
  }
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
