import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const RELEASE_COMMIT = '3a369ca';

/** One thing of each build: release 0.2's, then the present one's. */
export type Pair<T> = [release: T, present: T];

export const mapPair = <T, U>([release, present]: Pair<T>, map: (each: T) => U): Pair<U> => [
  map(release),
  map(present),
];

const SCRATCH = mkdtempSync(join(tmpdir(), 'bench-release-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

/** A folder outside the repository that lasts as long as this process. */
export const scratchFolder = (): string => mkdtempSync(join(SCRATCH, 'run-'));

/** With this checkout's dependencies, so that only our own code differs. */
function buildRelease(): string {
  const folder = scratchFolder();
  const archive = join(folder, 'release.tar');
  execFileSync('git', ['archive', '--output', archive, RELEASE_COMMIT]);
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  execFileSync(process.execPath, ['tools/build/main.js', 'cli', 'lib'], { cwd: folder, stdio: 'pipe' });
  return folder;
}

/** The folders of the two builds. */
export function builds(release: string = buildRelease()): Pair<string> {
  return mapPair([release, '.'], (folder) => {
    const missing = ['dist/cli/main.js', 'dist/lib/planner.js'].find((file) => !existsSync(join(folder, file)));
    if (missing) throw new Error(`${join(folder, missing)} is missing: run "npm run build -- cli lib" there`);
    return resolve(folder);
  });
}

/** Measures both builds on each case. They take turns to go first, so that a drifting machine favours neither. */
export function interleave<B, C, R>(pair: Pair<B>, cases: C[], measure: (build: B, each: C) => R): Pair<R[]> {
  const results: Pair<R[]> = [[], []];
  cases.forEach((each, turn) => {
    for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) results[side].push(measure(pair[side], each));
  });
  return results;
}

export interface Run<Line> {
  /** What the command printed, with null read as infinite. */
  lines: Line[];
  wallSeconds: number;
  /** Of all its threads, without its child processes. */
  cpuSeconds: number;
  peakMb: number;
}

const PRINT_USAGE = `data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;

/** A command in a fresh process, as a user would run it. */
export function runCommand<Line>(build: string, words: (string | number)[]): Run<Line> {
  const command = ['--import', PRINT_USAGE, join(build, 'dist/cli/main.js'), ...words.map(String), '--json'];
  const began = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: Infinity });
  const wallSeconds = (performance.now() - began) / 1000;
  if (!stdout) throw new Error(stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.slice(stderr.lastIndexOf('{"userCPUTime"')));
  return {
    lines: jsonLines(stdout),
    wallSeconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMb: usage.maxRSS / 1000,
  };
}

export const jsonLines = <Line>(text: string): Line[] =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line, (_, value) => value ?? Infinity));
