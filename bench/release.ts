// The present build beside release 0.2 and GCOPTER. It needs an idle machine; the two builds take turns.
//   npm run bench:release [-- first convergence forests cold campaign memory ticks swarms] [--seeds N] [--flights 30] [--release DIR]
//   npm run bench:release -- mighty LEVEL.json
//   npm run bench:release -- ticks [--level LEVEL.json]…
// Release 0.2 is built from this repository's history, unless --release names a checkout with dist/cli and dist/lib.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { builds } from './release/builds.js';
import { cold } from './release/cold.js';
import { campaign, memory, mighty, ticks } from './release/flights.js';
import { swarms } from './release/swarms.js';
import { convergence, first, forests } from './release/warm.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string' },
    flights: { type: 'string', default: '30' },
    release: { type: 'string' },
    level: { type: 'string', multiple: true },
  },
});

function count(text: string, flag: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number of 1 or more, not "${text}"`);
  return Number(text);
}

const seeds = (usual: number): number[] =>
  Array.from({ length: options.seeds ? count(options.seeds, '--seeds') : usual }, (_, i) => i + 1);

const [mightyLevel] = positionals.includes('mighty') ? positionals.splice(positionals.indexOf('mighty') + 1, 1) : [];
if (positionals.includes('mighty') && !mightyLevel) throw new Error('mighty takes the path of the level');

const parts: Record<string, () => unknown> = {
  first: () => first(both, seeds(20)),
  convergence: () => convergence(both, seeds(10)),
  forests: () => forests(both, seeds(5)),
  cold: () => cold(both, seeds(3)),
  campaign: () => campaign(both, count(options.flights, '--flights')),
  memory: () => memory(both),
  ticks: () => ticks(both, options.level ?? []),
  swarms: () => swarms(both),
  mighty: () => mighty(both, mightyLevel, seeds(10)),
};
const names = positionals.length > 0 ? positionals : Object.keys(parts).filter((name) => name !== 'mighty');
const unknown = names.find((name) => !Object.hasOwn(parts, name));
if (unknown) throw new Error(`no part "${unknown}"; choose from ${Object.keys(parts).join(', ')}`);

const both = builds(options.release);
console.log(`${cpus()[0].model}, Node ${process.version}`);
for (const name of names) await parts[name]();
