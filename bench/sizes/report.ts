import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Random } from '../../src/math/random.js';
import { printTable } from '../table.js';
import { costOf, HEADINGS, inFolder, scalingRow, type Cost } from './run.js';

/** A few flights are flown, and their lines copied to more seeds with other figures. One in twenty fails. */
function reportCost(level: string, flights: number): Cost {
  const [flown, grown, out] = [`flown-${level}`, 'grown', 'report'].map(inFolder);
  for (const folder of [flown, grown, out]) rmSync(folder, { recursive: true, force: true });
  costOf(['stress', level, '--seeds', '1', '--sweep', 'limits.velocity=4,5', '--workers', '1', '--out', flown], [0, 1]);
  const manifest = JSON.parse(readFileSync(`${flown}/manifest.json`, 'utf8'));
  const seeds = Array.from({ length: flights / 2 }, (_, i) => i + 1);
  for (const each of manifest.cases) each.seeds = seeds;
  const random = new Random(1);
  const lines = readFileSync(`${flown}/results.jsonl`, 'utf8')
    .trim()
    .split('\n')
    .flatMap((line) =>
      seeds.map((seed) => {
        const failure = seed % 20 === 0 && {
          outcome: 'collided',
          passed: false,
          unmet: ['outcome'],
          reason: `collided after ${seed} m`,
        };
        const hash = seed.toString(16).padStart(16, '0');
        return JSON.stringify({ ...JSON.parse(line), seed, hash, time: random.between(10, 12), ...failure });
      }),
    );
  mkdirSync(`${grown}/levels`, { recursive: true });
  for (const { file } of manifest.levels)
    writeFileSync(`${grown}/levels/${file}`, readFileSync(`${flown}/levels/${file}`));
  writeFileSync(`${grown}/manifest.json`, JSON.stringify(manifest));
  writeFileSync(`${grown}/results.jsonl`, `${lines.join('\n')}\n`);
  return costOf(['report', grown, '--out', out], [1]);
}

export function benchReport(): void {
  const row = (level: string, name: string, usual: number): string[] =>
    scalingRow(
      name,
      [usual, 10 * usual].map((flights) => reportCost(level, flights)),
      400,
    );
  printTable('Reports', HEADINGS, [
    row('forest', '20,000 flights', 20_000),
    row('swarm-circle', '4,000 flights of 12 drones', 4000),
  ]);
}
