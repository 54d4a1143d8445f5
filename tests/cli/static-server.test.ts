import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serveFolder } from '../../src/cli/static-server.js';

const folder = mkdtempSync(join(tmpdir(), 'std-trees-serve-'));
let server;

beforeAll(async () => {
  mkdirSync(join(folder, 'site'));
  writeFileSync(join(folder, 'site', 'index.html'), 'page');
  writeFileSync(join(folder, 'site', 'a b.wasm'), 'wasm');
  writeFileSync(join(folder, 'site-notes.txt'), 'outside');
  symlinkSync(join(folder, 'site-notes.txt'), join(folder, 'site', 'link.txt'));
  server = await serveFolder(join(folder, 'site'), 0);
});

afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

// Unlike fetch, this sends the path as it is written.
const ask = (path, method = 'GET') =>
  new Promise((resolve, reject) => {
    const answered = async (response) =>
      resolve([response.statusCode, response.headers['content-type'], await text(response)]);
    request({ host: '127.0.0.1', port: server.address().port, path, method }, answered).on('error', reject).end();
  });

test('serves files with their types, on loopback', async () => {
  expect(server.address().address).toBe('127.0.0.1');
  expect(await ask('/?level=forest')).toEqual([200, 'text/html;charset=utf-8', 'page']);
  expect(await ask('/a%20b.wasm')).toEqual([200, 'application/wasm', 'wasm']);
  expect(await ask('/a%20b.wasm', 'HEAD')).toEqual([200, 'application/wasm', '']);
  expect((await ask('/', 'POST'))[0]).toBe(405);
});

test.each(['/missing', '/../site-notes.txt', '/%2e%2e%2fsite-notes.txt', '/link.txt', '/%', '/%00'])(
  '%s is not found',
  async (path) => {
    expect((await ask(path))[0]).toBe(404);
  },
);
