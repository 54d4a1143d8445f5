import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildCli } from '../../tools/build/bundles.js';
import { expectedOf, framesIn, toBytes } from './exchange.js';
import { pinned, RELEASES } from './stored.js';

// The bundle must lie two folders deep.
const BUNDLE = resolve(`out/release-test-${process.pid}`);
const scratch = mkdtempSync(join(tmpdir(), 'std-trees-release-'));
beforeAll(async () => {
  for (const { release, folder } of RELEASES) cpSync(folder, join(scratch, release), { recursive: true });
  await buildCli(BUNDLE);
});
afterAll(() => [BUNDLE, scratch].forEach((path) => rmSync(path, { recursive: true, force: true })));

const MAIN = join(BUNDLE, 'main.js');
const runIn = (cwd: string, args: string | string[]) =>
  spawnSync(process.execPath, [MAIN, ...(Array.isArray(args) ? args : args.split(' '))], { cwd, encoding: 'utf8' });
const helps: Record<string, string> = {};
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe.each(RELEASES)('release $release', ({ release, stored, storedJson }) => {
  const folder = join(scratch, release);
  const run = (args: string | string[]) => runIn(folder, args);
  const written = (file: string): string => readFileSync(join(folder, file), 'utf8');

  test.each(Object.entries(storedJson('flags.json')))('%s keeps its flags and their choices', (command, flags) => {
    const entries = (helps[command] ??= run(`${command} --help`).stdout).split(/^ {2}(?=-)/m);
    for (const [flag, choices] of Object.entries(flags)) {
      const entry = entries.find((text) => text.startsWith(`${flag} `));
      expect(entry, flag).toBeDefined();
      for (const choice of choices) expect(entry).toContain(`"${choice}"`);
    }
  });

  // In order: some read what an earlier one wrote.
  test.each(storedJson('commands.json'))('$args', ({ args, status, prints }) => {
    const ran = run(args);
    expect(ran.status, ran.stderr).toBe(status);
    expect(Object.keys(jsonLines(ran.stdout)[0])).toEqual(expect.arrayContaining(prints));
  });

  test('replay puts a difference down to the release', () => {
    // Altered, so that it differs whether or not this release flies as that one did.
    const record = storedJson('record.json');
    writeFileSync(
      join(folder, 'other.json'),
      JSON.stringify({ ...record, hashes: record.hashes.with(1, '0'.repeat(16)) }),
    );
    const { status, stdout } = run('replay other.json');
    expect([status, stdout]).toEqual([1, expect.stringContaining(`flown by another release (${release};`)]);
    expect(JSON.parse(run('replay other.json --json').stdout)).toMatchObject({ same: false, recordedRelease: release });
  });

  test('a results folder is reported whole, under the release that flew it', () => {
    expect(run('report results --out whole').stdout).toContain(`flown by another release (${release};`);
    expect(jsonLines(written('whole/results.jsonl'))).toEqual(jsonLines(stored('results/results.jsonl')));
    expect(written('whole/report.html')).toContain(`release=${release}`);
    const record = readdirSync(join(folder, 'results/failures')).find((file) => file.endsWith('.record.json.gz'));
    expect(run(`render whole/failures/${record}`).status).toBe(0);
  });

  test('a results folder serves as a baseline, but takes no flights of this release', () => {
    const compared = run('stress campaign.json --out new --workers 1 --baseline results');
    expect([compared.status, compared.stdout]).toEqual([0, expect.stringContaining(`another release (${release})`)]);
    for (const args of ['stress campaign.json --out results', 'report new results --out mixed']) {
      const { status, stderr } = run(args);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`it was flown by release ${release}`)]);
    }
    expect(written('results/results.jsonl')).toBe(stored('results/results.jsonl'));
  });
});

test('protocol 1 is answered as 0.2.0 answered it', () => {
  const exchange = pinned('0.2.0').storedJson('exchange.json');
  const input = toBytes([...exchange.filter(({ send }) => send), { send: { type: 'close' } }]);
  const { status, stdout } = spawnSync(process.execPath, [MAIN, 'lockstep'], { cwd: join(scratch, '0.2.0'), input });
  expect(status).toBe(0);
  expect(framesIn(stdout)).toMatchObject(exchange.map(expectedOf));
});

test('an episode of 0.2.0 is flown again from its commands', () => {
  const { stdout, stderr } = runIn(join(scratch, '0.2.0'), 'replay episode.json --json');
  const { ticks, recordedRelease } = JSON.parse(stdout || '{}');
  // Its first five ticks are rotor speeds, which no planner has a part in.
  expect(ticks, stderr).toBeGreaterThan(5);
  expect(recordedRelease).toBe('0.2.0');
});
