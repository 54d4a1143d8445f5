// Drones that swap places across a circle in a thin forest, a metre apart at the start.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FlightResult } from '../../src/sim/types.js';
import { runCommand, scratchFolder, type Pair } from './builds.js';
import { printFigures, printTargets, type Row } from './figures.js';

function fly(name: string, build: string, count: number): Row {
  const radius = 0.15 * count;
  const [file, side] = [join(scratchFolder(), 'circle.json'), radius + 2];
  const bounds = { min: [-side, -side, 0.5], max: [side, side, 5] };
  const swarm = { pattern: 'circle', count, radius };
  writeFileSync(file, JSON.stringify({ version: 1, bounds, forest: { density: 0.05 }, swarm }));
  const { lines, cpuSeconds, peakMb } = runCommand<FlightResult>(build, ['fly', file]);
  const { outcome, time } = lines[0];
  return [`${name}, ${count} drones: ${outcome}`, time, cpuSeconds, cpuSeconds / time, peakMb];
}

export function swarms([release, present]: Pair<string>): void {
  const [before, now, large] = [fly('0.2', release, 200), fly('now', present, 200), fly('now', present, 1000)];
  printFigures(
    'Swarms',
    [
      ['flown, s', 1],
      ['CPU, s', 1],
      ['CPU for each second', 2],
      ['peak memory, MB', 0],
    ],
    [before, now, large],
  );
  printTargets(
    ["200 drones, CPU time ÷ release 0.2's", now[2] / before[2], 0.333],
    ['1,000 ÷ 200 drones, for each second', large[3] / now[3], 6],
    ['1,000 drones, MB', large[4], 1500],
  );
}
