// Whether memory stays flat: `forest` against the same on a course ten times as long, each flown as a campaign flies it
// (no trace is kept) in a process of its own. Run with `npm run build -- lib && npx tsx bench/memory.ts [known|lidar|depth]…`.
// What is held is the heap and its arrays after a full collection; at the start, that is the code and the level.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { LevelFile } from '../src/world/level-file.js';
import { printTable } from './table.js';

const LENGTHS = [50, 500];
const SENSORS = [undefined, 'lidar', 'depth'] as const;

/** Plain Node flies the built library, so that no compiler is counted. */
const FLY = `
  import { createFlight } from './dist/lib/simulation.js';
  const retained = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
  const flight = await createFlight(JSON.parse(process.argv[1]), { history: false });
  const atStart = retained();
  while (!flight.outcome) flight.step();
  const peak = 1024 * process.resourceUsage().maxRSS;
  console.log(JSON.stringify({ atStart, atEnd: retained(), peak, outcome: flight.outcome }));
`;

function fly(length: number, sensor: (typeof SENSORS)[number]): string[] {
  const forest: LevelFile = JSON.parse(readFileSync('levels/forest.json', 'utf8'));
  const level = {
    ...forest,
    bounds: { min: [-10, -27, 0], max: [10, length - 23, 4] },
    goals: [{ position: [0, length - 25, 1.5] }],
    sensor: sensor && { type: sensor },
  };
  const flags = ['--expose-gc', '--input-type=module', '--eval', FLY, JSON.stringify(level)];
  const { atStart, atEnd, peak, outcome } = JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8' }));
  return [
    sensor ?? 'known map',
    `${length} m`,
    outcome,
    ...[atStart, atEnd, peak].map((bytes) => (bytes / 1e6).toFixed(0)),
  ];
}

const asked = process.argv.slice(2);
const sensors = SENSORS.filter((sensor) => asked.length === 0 || asked.includes(sensor ?? 'known'));
printTable(
  'Memory of a flight, MB',
  ['map', 'course', 'outcome', 'held at the start', 'held at the end', 'peak resident'],
  sensors.flatMap((sensor) => LENGTHS.map((length) => fly(length, sensor))),
);
