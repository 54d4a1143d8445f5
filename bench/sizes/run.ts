// Runs the built command line, and gives what it cost. STD_TREES_SIM names another build, such as an earlier release.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const MAIN = resolve(process.env.STD_TREES_SIM ?? '.', 'dist/cli/main.js');
/** Flights that are slow to make stay here from run to run. */
const FOLDER = resolve('out/sizes');
mkdirSync(FOLDER, { recursive: true });
export const inFolder = (name: string): string => join(FOLDER, name);

/** Of CPU, and of resident memory at its peak. */
export interface Cost {
  seconds: number;
  megabytes: number;
}

const REPORTER = `import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

export function costOf(args: string[], statuses = [0]): Cost {
  const words = ['--import', `data:text/javascript,${encodeURIComponent(REPORTER)}`, MAIN, ...args];
  // Through a shell, since a process inherits the peak memory of the one that starts it.
  const { status, output } = spawnSync('sh', ['-c', '"$@"; exit $?', 'sh', process.execPath, ...words], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  if (!statuses.includes(status!)) throw new Error(`${args.join(' ')} ended with ${status}: ${output[2]}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(String(output[3]));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (1024 * maxRSS) / 1e6 };
}

export const HEADINGS = ['', 'usual, s', 'ten times, s', '×', 'ten times, MB', 'targets'];

/** Ten times the size may take 12 times as long. */
export function scalingRow(name: string, [usual, large]: Cost[], mostMegabytes = Infinity): string[] {
  const ratio = large.seconds / usual.seconds;
  const verdict = ratio <= 12 && large.megabytes < mostMegabytes ? 'met' : 'MISSED';
  return [
    name,
    usual.seconds.toFixed(2),
    large.seconds.toFixed(2),
    ratio.toFixed(1),
    large.megabytes.toFixed(0),
    verdict,
  ];
}
