import { Option, type Command } from 'commander';
import { extname } from 'node:path';
import { counted } from '../../charts/format.js';
import { writeCrazyswarm } from '../../formats/flights/crazyswarm.js';
import { writeTum } from '../../formats/flights/tum.js';
import {
  allEvents,
  droneRecords,
  isRecord,
  readRecord,
  recordSnapshots,
  recordTrace,
} from '../../sim/record/record.js';
import type { FlightRecord } from '../../sim/record/record-schema.js';
import { writeSwarmCsv, writeTraceCsv } from '../../sim/record/trace-csv.js';
import type { VehicleSample } from '../../sim/types.js';
import { expandLevel } from '../../world/expand.js';
import { InputError } from '../../world/input-error.js';
import type { Level } from '../../world/level.js';
import { readLevel } from '../../world/input/read-level.js';
import { writeLevel } from '../../world/input/write-level.js';
import { readInput } from '../files.js';
import type { Contents } from '../output/draft.js';
import { checkOutputs, writeAtomically } from '../output/write.js';
import { findLevel, jsonOption, seedOption, setOption, warnOfRange } from '../level-options.js';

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
  /** For each drone. */
  traces: readonly (readonly VehicleSample[])[];
}

interface Output {
  /** One file's contents, or for each drone of a swarm a file's. */
  data: Contents | { each: Contents[] };
  /** What it holds, for people and for programs. */
  summary: string;
  figures: object;
  warnings: string[];
}

async function fly(level: Level, seed: number): Promise<Flown> {
  warnOfRange(level);
  const { createFlight } = await import('../../sim/flight.js');
  const { nodeHavok } = await import('../node-havok.js');
  const flight = await createFlight(level, { seed, havok: nodeHavok });
  while (!flight.outcome) flight.step();
  return { record: flight.record(), traces: flight.traces };
}

function levelOutput(level: Level): Output {
  const [obstacles, drones] = [level.obstacles.length, level.drones?.length];
  const summary = `${obstacles} obstacles${drones ? ` and ${counted(drones, 'drone')}` : ''}`;
  return { data: writeLevel(level), summary, figures: { obstacles, drones }, warnings: [] };
}

async function flightOutput({ record, traces }: Flown, format: Exclude<Format, 'level'>): Promise<Output> {
  const { outcome, time, hash, drones } = record.result;
  const output = (data: Output['data'], warnings: string[] = []): Output => ({
    data,
    summary: `a flight of ${time.toFixed(2)} s that ended ${outcome}`,
    figures: { outcome, time, hash },
    warnings,
  });
  const perDrone = (each: Contents[]): Output['data'] => (drones ? { each } : each[0]);
  switch (format) {
    case 'csv':
      return output(drones ? writeSwarmCsv(traces) : writeTraceCsv(traces[0]));
    case 'tum':
      return output(perDrone(traces.map(writeTum)));
    case 'crazyswarm': {
      const written = traces.map(writeCrazyswarm);
      const warnings = written.flatMap((each, i) =>
        each.warnings.map((text) => (drones ? `drone ${i}: ${text}` : text)),
      );
      return output(perDrone(written.map(({ text }) => text)), warnings);
    }
    case 'mcap': {
      const { writeMcap } = await import('../../formats/flights/mcap.js');
      const flown = droneRecords(record).map((own, i) => ({ trace: traces[i], snapshots: recordSnapshots(own) }));
      return output(await writeMcap(record.level, flown, allEvents(record)));
    }
  }
}

/** A swarm's `flight.csv` becomes `flight-0.csv`, `flight-1.csv` and so on. Returns those names. */
function writeEach(each: Contents[], out: string, input: string): string[] {
  const ending = extname(out);
  const files = each.map((_, drone) => `${out.slice(0, out.length - ending.length)}-${drone}${ending}`);
  checkOutputs(files, [input]);
  files.forEach((file, drone) => writeAtomically(file, each[drone]));
  return files;
}

async function run(source: string, { format, out, seed, set, json }: Options, command: Command): Promise<void> {
  const file = findLevel(source);
  checkOutputs([out], [file]);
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
        : await flightOutput({ record, traces: droneRecords(record).map(recordTrace) }, format);
  } else if (format === 'level') {
    output = levelOutput(expandLevel(readLevel(bytes, source, set), seed));
  } else {
    const flown = await fly(readLevel(bytes, source, set), seed);
    output = await flightOutput(flown, format);
    passed = flown.record.result.passed;
  }
  const { data, summary, figures, warnings } = output;
  let files: string[] | undefined;
  if (typeof data === 'object' && 'each' in data) files = writeEach(data.each, out, file);
  else writeAtomically(out, data);
  const written = files && files.length > 1 ? `${files[0]} to ${files.at(-1)}` : (files?.[0] ?? out);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(json ? JSON.stringify({ out, files, format, ...figures, warnings }) : `Wrote ${written}: ${summary}.`);
  if (!passed) process.exitCode = 1;
}

export function register(program: Command): void {
  program
    .command('export')
    .description('write a flight for other tools, or a level with everything generated expanded')
    .argument('<level-or-record>', "a flight record, a level file or a shipped level's name; a level is flown first")
    .addOption(new Option('--format <format>', 'what to write').choices(FORMATS).makeOptionMandatory())
    .requiredOption('--out <file>', "the file to write; a swarm's crazyswarm and tum get NAME-0, NAME-1 and so on")
    .addOption(seedOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .action(run);
}
