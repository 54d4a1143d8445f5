// What a campaign costs: one worker against two, the CPU time of a 50 m known-map flight, and memory as flights go by.
// Needs `npm run build` and two idle cores, and takes about five minutes: npx tsx bench/stress.ts [FLIGHTS] [MAIN.js]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { mean, median } from '../src/stress/analysis/statistics.js';

const [flights = '100', main = 'dist/cli/main.js'] = process.argv.slice(2);

interface Attempt {
  cpuMs: number;
  rssMb: number;
  mainRssMb: number;
}

function campaign(workers: number): { seconds: number; attempts: Attempt[] } {
  const out = mkdtempSync(join(tmpdir(), 'bench-stress-'));
  try {
    const flags = ['--seeds', flights, '--workers', String(workers), '--min-success', '0', '--out', out];
    const began = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [main, 'stress', 'forest', ...flags], { encoding: 'utf8' });
    const seconds = (performance.now() - began) / 1000;
    if (status !== 0) throw new Error(stderr);
    const lines = readFileSync(join(out, 'workers.jsonl'), 'utf8').trim().split('\n');
    return { seconds, attempts: lines.map((line) => JSON.parse(line)) };
  } finally {
    rmSync(out, { recursive: true });
  }
}

// In this order, so that a machine that speeds up or slows down favours neither.
const [one, two, twoAgain, oneAgain] = [1, 2, 2, 1].map(campaign);
const [alone, paired] = [mean([one.seconds, oneAgain.seconds]), mean([two.seconds, twoAgain.seconds])];
const cpu = one.attempts.map(({ cpuMs }) => cpuMs / 1000);
const byQuarter = (key: keyof Attempt): string =>
  [0, 1, 2, 3]
    .map((i) => one.attempts.slice((i * cpu.length) / 4, ((i + 1) * cpu.length) / 4))
    .map((part) => median(part.map((attempt) => attempt[key])).toFixed(0))
    .join(', ');

console.log(`${flights} flights of the level "forest" (50 m, known map); ${cpus()[0].model}, Node ${process.version}`);
console.log(`Whole command: one worker ${alone.toFixed(1)} s, two workers ${paired.toFixed(1)} s`);
console.log(`Throughput of two against one: ${(alone / paired).toFixed(2)}×`);
console.log(
  `CPU time a flight, all threads, with set-up: mean ${mean(cpu).toFixed(2)} s, worst ${Math.max(...cpu).toFixed(2)} s`,
);
console.log(`The first flight, with the start of its process: ${cpu[0].toFixed(2)} s`);
console.log(
  `Resident memory by quarter of the campaign, MB: worker ${byQuarter('rssMb')}; main ${byQuarter('mainRssMb')}`,
);
