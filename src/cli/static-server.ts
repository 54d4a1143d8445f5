import { once } from 'node:events';
import { readFile, realpath } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
};

/** The file that a request names, if it lies inside `root` once dots and links are resolved. */
async function find(root: string, target: string): Promise<{ path: string; body: Buffer } | undefined> {
  try {
    const name = decodeURIComponent(target.split('?')[0]);
    const path = await realpath(join(root, name.endsWith('/') ? `${name}index.html` : name));
    return path.startsWith(root + sep) ? { path, body: await readFile(path) } : undefined;
  } catch {
    return undefined;
  }
}

async function answer(root: string, { method, url = '/' }: IncomingMessage, response: ServerResponse): Promise<void> {
  if (method !== 'GET' && method !== 'HEAD') return void response.writeHead(405, { allow: 'GET, HEAD' }).end();
  const file = await find(root, url);
  if (!file) return void response.writeHead(404, { 'content-type': TYPES['.txt'] }).end('Not found\n');
  response.writeHead(200, {
    'content-type': TYPES[extname(file.path)] ?? 'application/octet-stream',
    'content-length': file.body.length,
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
  });
  response.end(file.body);
}

/** Serves a folder's files, and nothing outside it, on the loopback address. */
export async function serveFolder(folder: string, port: number): Promise<Server> {
  const root = await realpath(folder);
  const server = createServer((request, response) => void answer(root, request, response));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
}
