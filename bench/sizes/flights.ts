import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { printTable } from '../table.js';
import { costOf, HEADINGS, inFolder, MAIN, scalingRow } from './run.js';

const GROUND = [{ type: 'ground', z: 0 }];

/** To and fro in a wood until the time is up. */
const patrol = (seconds: number): object => ({
  bounds: { min: [-7, -27, 0], max: [7, 27, 3.5] },
  start: { position: [0, -25, 1.5] },
  goals: Array.from({ length: 100 }, (_, i) => ({ position: [0, i % 2 ? -25 : 25, 1.5] })),
  forest: { density: 0.05 },
  timeout: seconds,
  expect: { outcome: 'timeout' },
});

/** Two lines swap their places, 40 m apart. */
const swarm = (count: number): object => ({
  bounds: { min: [-1.5 * count, -22, 0], max: [1.5 * count, 22, 5] },
  drones: Array.from({ length: count }, (_, i) => {
    const [x, y] = [2 * (i - count / 2), i % 2 ? 20 : -20];
    return { start: { position: [x, y, 2] }, goals: [{ position: [x, -y, 2] }] };
  }),
  obstacles: GROUND,
  limits: { velocity: 2.2 },
  radio: { range: 20 },
});

/** The level's file, and beside it the record of its flight. */
function flown(name: string, level: object): { level: string; record: string } {
  const files = { level: inFolder(`${name}.json`), record: inFolder(`${name}.record.json`) };
  writeFileSync(files.level, JSON.stringify({ version: 1, ...level }));
  if (!existsSync(files.record)) costOf(['fly', files.level, '--record', files.record]);
  return files;
}

export function benchExports(): void {
  const patrols = [60, 600].map((seconds) => flown(`patrol-${seconds}`, patrol(seconds)));
  const swarms = [20, 200].map((count) => flown(`swarm-${count}`, swarm(count)));
  const out = inFolder('exported');
  const row = (name: string, format: string, sources: string[]): string[] => {
    const costs = sources.map((source) => {
      rmSync(out, { recursive: true, force: true });
      return costOf(['export', source, '--format', format, '--out', `${out}/flight`]);
    });
    return scalingRow(`${name}, ${format}`, costs, 400);
  };
  const rows = Object.entries({ '1 minute': patrols, '20 drones': swarms }).flatMap(([name, flights]) => [
    ...['level', 'csv', 'tum', 'crazyswarm', 'mcap'].map((format) =>
      row(
        name,
        format,
        flights.map(({ record }) => record),
      ),
    ),
    row(
      `${name}, flown first`,
      'mcap',
      flights.map(({ level }) => level),
    ),
  ]);
  rmSync(out, { recursive: true });
  printTable('Exports of records', HEADINGS, rows);
}

export function benchRecord(): void {
  const record = JSON.parse(readFileSync(flown('patrol-1', patrol(1)).record, 'utf8'));
  const rows = ['{}', '[]', '0', '{"tick":-1,"time":0,"type":"push"}'].map((event) => {
    const text = JSON.stringify({ ...record, events: 'here' }).replace(
      '"here"',
      `[${Array(Math.round(9e6 / (event.length + 1))).fill(event)}]`,
    );
    const zipped = gzipSync(text);
    writeFileSync(inFolder('bad.json.gz'), zipped);
    const { seconds, megabytes } = costOf(['replay', inFolder('bad.json.gz')], [2]);
    const verdict = seconds < 2 && megabytes < 300 ? 'met' : 'MISSED';
    return [`\`${event}\``, (zipped.length / 1e3).toFixed(0), seconds.toFixed(2), megabytes.toFixed(0), verdict];
  });
  printTable(
    'Refusing a gzipped record that unpacks to 9 MB of bad events',
    ['each', 'kB', 's', 'MB', 'targets'],
    rows,
  );
}

/** A new command at every tick, in a slow circle. */
export async function benchLockstep(): Promise<void> {
  const child = spawn(process.execPath, [MAIN, 'lockstep'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (messages: object[]): Promise<void> => {
    child.stdin.write(messages.map((message) => `${JSON.stringify(message)}\n`).join(''));
    for (let i = 0; i < messages.length; i++) {
      const { value } = await answers.next();
      if (/"(error|result)"/.test(value)) throw new Error(value);
    }
  };
  await answers.next();
  await ask([
    {
      type: 'reset',
      level: { version: 1, ...patrol(5000), forest: undefined, obstacles: GROUND, start: { position: [0, 0, 1.5] } },
    },
  ]);
  const megabytes: string[] = [];
  for (let second = 1; second <= 4000; second++) {
    const times = Array.from({ length: 50 }, (_, i) => second + i / 50);
    await ask(times.map((time) => ({ type: 'velocity', velocity: [Math.cos(time), Math.sin(time), 0] })));
    if (second % 500 > 0) continue;
    megabytes.push((Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) * 1.024e-3).toFixed(0));
  }
  child.stdin.end();
  await once(child, 'exit');
  printTable(
    'A program in lock step',
    ['after, s', ...megabytes.map((_, i) => String(500 * (i + 1)))],
    [['MB', ...megabytes]],
  );
}
