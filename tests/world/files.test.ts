import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readInput } from '../../src/cli/files.js';
import { writeAtomically } from '../../src/cli/output/write.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'std-trees-files-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

it('makes folders, replaces through a link, and leaves no draft', () => {
  const [file, link] = [join(folder, 'new', 'a.txt'), join(folder, 'link')];
  writeAtomically(file, 'one');
  fs.symlinkSync(file, link);
  writeAtomically(link, 'two');
  expect(Buffer.from(readInput(file)).toString()).toBe('two');
  expect(fs.readdirSync(join(folder, 'new'))).toEqual(['a.txt']);
});

it('keeps the old file when writing fails', () => {
  const file = join(folder, 'kept.txt');
  writeAtomically(file, 'old');
  expect(() => writeAtomically(file, 42)).toThrow('cannot write it');
  expect(() => writeAtomically(join(file, 'below'), 'new')).toThrow('part of the path is a file');
  expect(() => writeAtomically(folder, 'new')).toThrow('it is a folder');
  expect(fs.readFileSync(file, 'utf8')).toBe('old');
});

it('refuses a folder and a file past the limit', () => {
  const file = join(folder, 'large');
  fs.writeFileSync(file, Buffer.alloc(1_000_001));
  expect(() => readInput(file, 1_000_000)).toThrow('past the limit of 1 MB');
  expect(() => readInput(folder)).toThrow('it is a folder');
});
