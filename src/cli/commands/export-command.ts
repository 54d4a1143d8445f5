import { Option, type Command } from 'commander';
import { writeCrazyswarm } from '../../formats/flights/crazyswarm.js';
import { writeTum } from '../../formats/flights/tum.js';
import { isRecord, readRecord, recordSnapshots, recordTrace, type FlightRecord } from '../../sim/record/record.js';
import { writeTraceCsv } from '../../sim/record/trace-csv.js';
import type { VehicleSample } from '../../sim/types.js';
import { expandLevel } from '../../world/expand.js';
import { InputError } from '../../world/input-error.js';
import type { Level } from '../../world/level.js';
import { readLevel } from '../../world/input/read-level.js';
import { writeLevel } from '../../world/input/write-level.js';
import { assertDistinct, readInput, writeAtomically } from '../files.js';
import { findLevel, jsonOption, seedOption, setOption } from '../level-options.js';

const FORMATS = ['level', 'crazyswarm', 'tum', 'mcap', 'csv'] as const;
type Format = (typeof FORMATS)[number];

interface Options {
  format: Format;
  out: string;
  seed: number;
  set: string[];
  json?: boolean;
}

interface Flown {
  record: FlightRecord;
  trace: readonly VehicleSample[];
}

interface Output {
  data: string | Uint8Array;
  /** What it holds, for people and for programs. */
  summary: string;
  figures: object;
  warnings: string[];
}

async function fly(level: Level, seed: number): Promise<Flown> {
  const { createFlight } = await import('../../sim/flight.js');
  const { nodeHavok } = await import('../node-havok.js');
  const flight = await createFlight(level, { seed, havok: nodeHavok });
  while (!flight.outcome) flight.step();
  return { record: flight.record(), trace: flight.trace };
}

function levelOutput(level: Level): Output {
  const { length } = level.obstacles;
  return { data: writeLevel(level), summary: `${length} obstacles`, figures: { obstacles: length }, warnings: [] };
}

async function flightOutput({ record, trace }: Flown, format: Exclude<Format, 'level'>): Promise<Output> {
  const { outcome, time, hash } = record.result;
  const output = (data: string | Uint8Array, warnings: string[] = []): Output => ({
    data,
    summary: `a flight of ${time.toFixed(2)} s that ended ${outcome}`,
    figures: { outcome, time, hash },
    warnings,
  });
  switch (format) {
    case 'csv':
      return output(writeTraceCsv(trace));
    case 'tum':
      return output(writeTum(trace));
    case 'crazyswarm': {
      const { text, warnings } = writeCrazyswarm(trace);
      return output(text, warnings);
    }
    case 'mcap': {
      const { writeMcap } = await import('../../formats/flights/mcap.js');
      return output(await writeMcap(record.level, trace, record.events, recordSnapshots(record)));
    }
  }
}

async function run(source: string, { format, out, seed, set, json }: Options, command: Command): Promise<void> {
  const file = findLevel(source);
  assertDistinct(file, out);
  const bytes = readInput(file);
  let output: Output;
  let passed = true;
  if (isRecord(bytes)) {
    const record = readRecord(bytes, source);
    if (set.length > 0 || (command.getOptionValueSource('seed') === 'cli' && seed !== record.seed)) {
      throw new InputError(`${source}: a record has been flown already, so --set and --seed cannot change it`);
    }
    output =
      format === 'level'
        ? levelOutput(record.level)
        : await flightOutput({ record, trace: recordTrace(record) }, format);
  } else if (format === 'level') {
    output = levelOutput(expandLevel(readLevel(bytes, source, set), seed));
  } else {
    const flown = await fly(readLevel(bytes, source, set), seed);
    output = await flightOutput(flown, format);
    passed = flown.record.result.passed;
  }
  writeAtomically(out, output.data);
  const { summary, figures, warnings } = output;
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(json ? JSON.stringify({ out, format, ...figures, warnings }) : `Wrote ${out}: ${summary}.`);
  if (!passed) process.exitCode = 1;
}

export function register(program: Command): void {
  program
    .command('export')
    .description('write a flight for other tools, or a level with everything generated expanded')
    .argument('<level-or-record>', "a flight record, a level file or a shipped level's name; a level is flown first")
    .addOption(new Option('--format <format>', 'what to write').choices(FORMATS).makeOptionMandatory())
    .requiredOption('--out <file>', 'the file to write')
    .addOption(seedOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .action(run);
}
