import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildCli } from '../../tools/build/bundles.js';
import { STORED, stored, storedJson } from './stored.js';

// The bundle must lie two folders deep.
const BUNDLE = resolve(`out/release-test-${process.pid}`);
const folder = mkdtempSync(join(tmpdir(), 'std-trees-release-'));
beforeAll(async () => {
  cpSync(STORED, folder, { recursive: true });
  await buildCli(BUNDLE);
});
afterAll(() => [BUNDLE, folder].forEach((path) => rmSync(path, { recursive: true, force: true })));

const run = (args) =>
  spawnSync(process.execPath, [join(BUNDLE, 'main.js'), ...args.split(' ')], { cwd: folder, encoding: 'utf8' });
const written = (file) => readFileSync(join(folder, file), 'utf8');
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test.each(Object.entries(storedJson('flags.json')))('%s keeps its flags and their choices', (command, flags) => {
  const entries = run(`${command} --help`).stdout.split(/^ {2}(?=-)/m);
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
  // Altered, so that it differs whether or not this release flies as 0.1.0 did.
  const record = storedJson('record.json');
  writeFileSync(
    join(folder, 'other.json'),
    JSON.stringify({ ...record, hashes: record.hashes.with(1, '0'.repeat(16)) }),
  );
  const { status, stdout } = run('replay other.json');
  expect([status, stdout]).toEqual([1, expect.stringContaining('flown by another release (0.1.0;')]);
  expect(JSON.parse(run('replay other.json --json').stdout)).toMatchObject({ same: false, recordedRelease: '0.1.0' });
});

test('a results folder is reported whole, under the release that flew it', () => {
  expect(run('report results --out whole').stdout).toContain('flown by another release (0.1.0;');
  expect(jsonLines(written('whole/results.jsonl'))).toEqual(jsonLines(stored('results/results.jsonl')));
  expect(written('whole/report.html')).toContain('release=0.1.0');
  expect(run('render whole/failures/5.record.json.gz').status).toBe(0);
});

test('a results folder serves as a baseline, but takes no flights of this release', () => {
  const compared = run('stress campaign.json --out new --workers 1 --baseline results');
  expect([compared.status, compared.stdout]).toEqual([0, expect.stringContaining('another release (0.1.0)')]);
  for (const args of ['stress campaign.json --out results', 'report new results --out mixed']) {
    const { status, stderr } = run(args);
    expect([status, stderr]).toEqual([2, expect.stringContaining('it was flown by release 0.1.0')]);
  }
  expect(written('results/results.jsonl')).toBe(stored('results/results.jsonl'));
});
